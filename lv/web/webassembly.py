"""Compiled kernels in the browser's own WebAssembly engine, for the page and the worker alike."""

from functools import cache, lru_cache, partial
from importlib import resources
from typing import Any
from weakref import WeakKeyDictionary

from js import Object, Uint8Array, WebAssembly
from pyodide.ffi import JsException, to_js

from lv.compiler.encoding import FORMULA_SLOTS, IMAGE_ADDRESS, PAGE
from lv.compiler.formulas import Formulas
from lv.compiler.records import Image

# Read on import, so that the snapshot holds it and the start opens no archive.
_KERNELS = (resources.files("lv.compiler") / "kernels.wasm").read_bytes()


def _exports(code: bytes, imports: Any) -> Any:
    return WebAssembly.Instance.new(WebAssembly.Module.new(to_js(code)), imports).exports


class Host:
    """A `Machine` for the module that the build compiled."""

    def __init__(self) -> None:
        self._imports = Object.new()
        try:
            self._imports.kernels = self._kernels = _exports(_KERNELS, self._imports)
        except JsException as error:  # Chrome before 115 compiles only 4 KB on a page's own thread
            raise OSError(str(error)) from error
        self._grow(0)
        self._kernel = cache(partial(getattr, self._kernels))
        self._set_slot = self._kernels.table.set
        self._functions: WeakKeyDictionary[Formulas, Any] = WeakKeyDictionary()
        self._bound: list[Formulas] = []

    def _grow(self, pages: int) -> None:
        self._bytes = (self._kernels.memory.grow(pages) + pages) * PAGE
        # Each look-up in JavaScript makes a proxy, which takes longer than a short call.
        memory = Uint8Array.new(self._kernels.memory.buffer, IMAGE_ADDRESS)
        self._window = lru_cache(maxsize=16)(memory.subarray)

    def run(self, name: str, image: Image, budget: int) -> bool:
        """Call a kernel on the record that an image holds, and bring the image up to date."""
        if image.formulas != self._bound:
            for slot, formula in enumerate(image.formulas):
                if formula not in self._functions:
                    exports = _exports(formula.webassembly, self._imports)
                    self._functions[formula] = [getattr(exports, n) for n in formula.entries]
                for form, function in enumerate(self._functions[formula]):
                    self._set_slot(slot + form * FORMULA_SLOTS, function)
            self._bound = list(image.formulas)
        if (short := image.allow(budget) - self._bytes) > 0:
            self._grow(short // PAGE + 1)
        window = self._window(0, len(image.data))
        window.assign(image.data)
        self._kernel(name)()
        window.assign_to(image.data)
        return image.finished
