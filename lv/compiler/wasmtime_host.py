"""Compiled kernels on CPython, under wasmtime."""

import hashlib
import os
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import wasmtime

from lv.compiler.encoding import FORMULA_SLOTS, IMAGE_ADDRESS, PAGE
from lv.compiler.formulas import IMPORTS, Formulas
from lv.compiler.records import Image

# A store frees nothing until it is dropped, so it is replaced once it holds this many formulas.
_FORMULAS_IN_A_STORE = 500


def _kernels(engine: wasmtime.Engine) -> wasmtime.Module:
    """lv.kernels as machine code. Compiling takes about a second, so it is kept, as bytecode is."""
    here = Path(__file__).parent
    sources = sorted([*here.glob("*.py"), *(here.parent / "kernels").glob("*.py")])
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).digest()
    kept = here / "__pycache__" / "kernels.bin"
    # wasmtime itself refuses code from another version or another kind of processor.
    with suppress(OSError, wasmtime.WasmtimeError):
        if (data := kept.read_bytes()).startswith(digest):
            return wasmtime.Module.deserialize(engine, data.removeprefix(digest))
    from lv.compiler.linker import NATIVE, kernel_module  # slow to import, and seldom needed

    module = wasmtime.Module(engine, kernel_module(NATIVE))
    with suppress(OSError):
        kept.parent.mkdir(exist_ok=True)
        unfinished = kept.with_suffix(f".{os.getpid()}")
        unfinished.write_bytes(digest + module.serialize())
        unfinished.replace(kept)
    return module


class Host:
    """A `Machine` for a compiled module, by default that of lv.kernels."""

    def __init__(self, code: bytes | None = None) -> None:
        config = wasmtime.Config()
        config.parallel_compilation = False  # its threads would deadlock a forked process
        self._engine = wasmtime.Engine(config)
        self._module = wasmtime.Module(self._engine, code) if code else _kernels(self._engine)
        self._lock = threading.Lock()  # all threads share one memory
        self._new_store()

    def _new_store(self) -> None:
        self._store = store = wasmtime.Store(self._engine)
        exports: Any = wasmtime.Instance(store, self._module, []).exports(store)
        self._exports = exports
        self._grow(0)
        self._functions: dict[Formulas, Any] = {}
        self._bound: list[Formulas] = []

    def _grow(self, pages: int) -> None:
        memory = self._exports["memory"]
        memory.grow(self._store, pages)
        self._memory = memoryview(memory.get_buffer_ptr(self._store)).cast("B")

    def _bind(self, formulas: Sequence[Formulas]) -> None:
        if len(self._functions) > _FORMULAS_IN_A_STORE:
            self._new_store()
        store, imports = self._store, [self._exports[name] for name in (*IMPORTS, "memory")]
        for slot, formula in enumerate(formulas):
            if formula not in self._functions:
                module = wasmtime.Module(self._engine, formula.webassembly)
                instance = wasmtime.Instance(store, module, imports)
                self._functions[formula] = [instance.exports(store)[n] for n in formula.entries]
            for form, function in enumerate(self._functions[formula]):
                self._exports["table"].set(store, slot + form * FORMULA_SLOTS, function)
        self._bound = list(formulas)

    def run(self, name: str, image: Image, budget: int) -> bool:
        """Call a kernel on the record that an image holds, and bring the image up to date."""
        with self._lock:
            if image.formulas != self._bound:
                self._bind(image.formulas)
            if (short := image.allow(budget) - len(self._memory)) > 0:
                self._grow(short // PAGE + 1)
            window = self._memory[IMAGE_ADDRESS : IMAGE_ADDRESS + len(image.data)]
            window[:] = image.data
            self._exports[name](self._store)
            image.data[:] = window
        return image.finished
