"""Let a clone with nothing installed import the pure-Python libraries that the site pins."""

from importlib.machinery import ModuleSpec, PathFinder

from lv.site.cache import open_cache
from lv.site.pins import LIBRARIES
from lv.site.pypi import pinned_wheel


def library_spec(name: str) -> ModuleSpec | None:
    """How to import one of the LIBRARIES from its wheel in the cache, downloaded if need be."""
    with open_cache() as cache:
        pinned_wheel(cache, LIBRARIES[name])
        return PathFinder.find_spec(name, [str(cache.path_of(LIBRARIES[name]))])
