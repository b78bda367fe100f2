"""Find the parts of a built site, whose folders are named by hashes."""

import json
import re

from lv.site.archives import unzipped, zipped
from lv.site.hosted import hosted_site


def paths(files):
    """The path of each part, by its plain name."""
    index = re.search(rb'id="loader-files">(.*?)</script>', files["index.html"])[1]
    return {name: entry["path"] for name, entry in json.loads(index)["files"].items()}


def parts(files):
    return {name: files[path] for name, path in paths(files).items()}


def with_module(files, name, source):
    """Another build, in which one Python module has this source."""
    earlier = parts(files)
    package = unzipped(earlier["lv.zip"]) | {name: source.encode()}
    package.pop(name + "c", None)
    del earlier["snapshot.bin"]  # it holds the module as it was
    return rebuilt(files, earlier | {"lv.zip": zipped(package)})


def rebuilt(files, new_parts):
    return hosted_site(new_parts) | {"service-worker.js": files["service-worker.js"]}
