"""Compiled kernels in the browser's own WebAssembly engine, for the page and the worker alike."""

from collections.abc import Sequence
from importlib import resources
from typing import Any

from js import Object, Uint8Array, WebAssembly, globalThis
from pyodide.ffi import JsException, to_js

from lv.compiler.encoding import IMAGE_ADDRESS, PAGE
from lv.compiler.machine import Machine
from lv.compiler.records import Image
from lv.jobs import Job, Progress

# Read on import, so that the snapshot holds it and the start opens no archive.
_KERNELS = (resources.files("lv.compiler") / "kernels.bin").read_bytes()
_TO_THE_END = 2**60  # a helper's budget, since nothing waits for it


def _exports(code: bytes, imports: Any) -> Any:
    return WebAssembly.Instance.new(WebAssembly.Module.new(to_js(code)), imports).exports


class Host(Machine):
    """The module that the build compiled."""

    def __init__(self) -> None:
        super().__init__()
        self._imports = Object.new()
        try:
            self._imports.kernels = self._kernels = _exports(_KERNELS, self._imports)
        except JsException as error:  # Chrome before 115 compiles only 4 KB on a page's own thread
            raise OSError(str(error)) from error
        self._grow(0)
        self._helpers: Any = getattr(globalThis, "lvHelpers", None)  # only a worker has them
        self.cores: int = self._helpers.cores if self._helpers else 1

    def run_all(self, name: str, images: Sequence[Image], length: int, threads: int) -> Job[None]:
        """Run a kernel to its end on images that have the same formulas, with helpers.

        It never waits for them, but takes over what they have not yet sent back. So a helper that
        is slow, dead or unheard changes nothing but the time.
        """
        helpers, waiting = self._helpers, list(reversed(images))
        lent: dict[Image, Any] = {}
        formulas = [formula.webassembly for formula in images[0].formulas]
        program = to_js([_KERNELS, formulas, name, IMAGE_ADDRESS])
        helpers.hire(threads - 1)
        while waiting or lent:
            while len(waiting) > 1 and helpers.free:
                end = (image := waiting.pop(0)).allow(_TO_THE_END)
                lent[image] = helpers.send(program, to_js(image.data), end)
            if waiting and self.run(name, waiting[-1], length):
                waiting.pop()
            elif not waiting and self.run(name, next(reversed(lent)), length):
                lent.popitem()
            yield Progress(1 - (len(waiting) + len(lent)) / len(images))
            for image in [image for image, task in lent.items() if task.record]:
                lent.pop(image).record.assign_to(image.data)

    def _grow(self, pages: int) -> None:
        self._bytes = (self._kernels.memory.grow(pages) + pages) * PAGE
        self._memory = Uint8Array.new(self._kernels.memory.buffer, IMAGE_ADDRESS)

    def _instantiate(self, code: bytes) -> Any:
        return _exports(code, self._imports).formula

    def _set_slot(self, slot: int, function: Any) -> None:
        self._kernels.table.set(slot, function)

    def _call(self, name: str, data: bytearray, end: int) -> None:
        if end > self._bytes:
            self._grow((end - self._bytes) // PAGE + 1)
        window = self._memory.subarray(0, len(data))
        window.assign(data)
        getattr(self._kernels, name)()
        window.assign_to(data)
