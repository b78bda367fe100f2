"""The whole site as names and bytes, whether it is then served, written out or packed."""

from lv.site.bytecode import compiled_package
from lv.site.cache import open_cache
from lv.site.notices import notices_page
from lv.site.page import index_page
from lv.site.runtime import obtain_runtime
from lv.site.sources import package_files, root_file, static_files


def site_files(wheels_from: str | None = None) -> dict[str, bytes]:
    """Set up the runtime if need be, and return every file by its path in the site."""
    own_files = package_files()
    with open_cache() as cache:
        runtime = obtain_runtime(cache, wheels_from)
        package = compiled_package(cache, runtime.pyodide, own_files)
    files = {
        **runtime.files(),
        **static_files(),
        "lv.zip": package,
        "pyscript.toml": root_file("pyscript.toml"),
        "notices.html": notices_page(runtime),
    }
    return {**files, "index.html": index_page(files)}
