"""Compiled kernels on CPython, under wasmtime."""

import hashlib
import marshal
import os
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import wasmtime

from lv.compiler.encoding import IMAGE_ADDRESS, PAGE
from lv.compiler.fusion import Compiled
from lv.compiler.machine import Machine
from lv.compiler.records import Image
from lv.jobs import Job, Progress

# A store frees nothing until it is dropped, so it is replaced once it holds this many modules.
_MODULES_IN_A_STORE = 500


def _kernels(engine: wasmtime.Engine) -> tuple[Compiled, wasmtime.Module]:
    """lv.kernels as machine code. Compiling takes about a second, so it is kept, as bytecode is."""
    here = Path(__file__).parent
    sources = sorted([*here.glob("*.py"), *(here.parent / "kernels").glob("*.py")])
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).digest()
    kept = here / "__pycache__" / "kernels.bin"
    # wasmtime itself refuses code from another version or another kind of processor.
    with suppress(OSError, EOFError, ValueError, wasmtime.WasmtimeError):
        if (data := kept.read_bytes()).startswith(digest):
            parts, native = marshal.loads(data.removeprefix(digest))
            return Compiled(*parts), wasmtime.Module.deserialize(engine, native)
    from lv.compiler.linker import NATIVE, all_kernels  # slow to import, and seldom needed

    compiled = all_kernels(NATIVE)
    module = wasmtime.Module(engine, compiled.module)
    with suppress(OSError):
        kept.parent.mkdir(exist_ok=True)
        unfinished = kept.with_suffix(f".{os.getpid()}")
        unfinished.write_bytes(digest + marshal.dumps((tuple(compiled), module.serialize())))
        unfinished.replace(kept)
    return compiled, module


class Store(Machine):
    """The kernels and their formulas in one of wasmtime's stores."""

    def __init__(
        self,
        store: wasmtime.Store,
        compiled: Compiled,
        module: wasmtime.Module,
        to_native: Callable[[bytes], wasmtime.Module],
    ) -> None:
        super().__init__(compiled)
        self._store, self._to_native, self.modules = store, to_native, 0
        self._exports: Any = wasmtime.Instance(store, module, []).exports(store)
        self._grow(0)

    def _grow(self, pages: int) -> None:
        memory = self._exports["memory"]
        memory.grow(self._store, pages)
        self._memory = memoryview(memory.get_buffer_ptr(self._store)).cast("B")

    def _instantiate(
        self, code: bytes, imports: Collection[str], names: Sequence[str]
    ) -> list[Any]:
        given = [self._exports[name] for name in (*imports, "memory")]
        exports = wasmtime.Instance(self._store, self._to_native(code), given).exports(self._store)
        self.modules += 1
        return [exports[name] for name in names]

    def _set_slot(self, slot: int, function: Any) -> None:
        self._exports["table"].set(self._store, slot, function)

    def _call(self, name: str, data: bytearray, end: int) -> None:
        if end > len(self._memory):
            self._grow((end - len(self._memory)) // PAGE + 1)
        window = self._memory[IMAGE_ADDRESS : IMAGE_ADDRESS + len(data)]
        window[:] = data
        self._exports[name](self._store)
        data[:] = window


class Host:
    """Runs compiled kernels, by default lv's own. Threads run side by side, in a store each."""

    def __init__(self, compiled: Compiled | None = None) -> None:
        config = wasmtime.Config()
        config.parallel_compilation = False  # its threads would deadlock a forked process
        self._engine = wasmtime.Engine(config)
        self._to_native = native = lru_cache(maxsize=32)(partial(wasmtime.Module, self._engine))
        self._kernels = (compiled, native(compiled.module)) if compiled else _kernels(self._engine)
        self._idle: list[Store] = []
        self.cores = os.cpu_count() or 1

    def run(self, name: str, image: Image, budget: int) -> bool:
        """Call a kernel on the record that an image holds, and bring the image up to date."""
        try:
            store = self._idle.pop()
        except IndexError:
            store = Store(wasmtime.Store(self._engine), *self._kernels, self._to_native)
        finished = store.run(name, image, budget)
        if store.modules < _MODULES_IN_A_STORE:
            self._idle.append(store)
        return finished

    def run_all(self, name: str, images: Sequence[Image], length: int, threads: int) -> Job[None]:
        """Run a kernel to its end on each image, in threads: wasmtime lets go of Python's lock."""
        from concurrent.futures import ThreadPoolExecutor  # slow to import, and only maps need it

        left = images
        with ThreadPoolExecutor(threads) as pool:
            while left:
                finished = pool.map(lambda image: self.run(name, image, length), left)
                left = [image for image, done in zip(left, finished, strict=True) if not done]
                yield Progress(1 - len(left) / len(images))
