"""Obtain the runtime, then build and serve the static site. Never shipped to the browser."""

from lv.site.files import site_files
from lv.site.folder import check_folder, write_folder
from lv.site.server import SiteServer

__all__ = ["SiteServer", "check_folder", "site_files", "write_folder"]
