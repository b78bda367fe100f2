"""Compiled kernels on CPython, under wasmtime."""

import hashlib
import os
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import wasmtime

from lv.compiler.encoding import IMAGE_ADDRESS, MOST_PAGES, PAGE
from lv.compiler.formulas import IMPORTS
from lv.compiler.machine import Machine
from lv.compiler.records import Image
from lv.jobs import Job, Progress

# Bytes. Unlike a browser, wasmtime inlines nothing, and calls would add half to an ensemble's time.
INLINED = 700
# A store frees nothing until it is dropped, so it is replaced once it holds this many modules.
_MODULES_IN_A_STORE = 500
# Bytes of addresses, with plenty to spare: wasmtime aborts the process if an allocation fails.
_ROOM_FOR_A_THREAD = 1_000_000_000


def _address_limit() -> int | None:
    """The bytes of addresses that `ulimit -v` allows, if it is set."""
    if sys.platform != "win32":
        import resource

        if (limit := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            return limit
    return None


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
    from lv.compiler.linker import all_kernels  # slow to import, and seldom needed

    module = wasmtime.Module(engine, all_kernels(INLINED))
    unfinished = kept.with_suffix(f".{os.getpid()}")
    with suppress(OSError):
        kept.parent.mkdir(exist_ok=True)
        try:
            unfinished.write_bytes(digest + module.serialize())
            unfinished.replace(kept)
        finally:
            unfinished.unlink(missing_ok=True)
    return module


class Store(Machine):
    """The kernels and their formulas in one of wasmtime's stores."""

    def __init__(self, engine: wasmtime.Engine, module: wasmtime.Module) -> None:
        super().__init__()
        self._store = store = wasmtime.Store(engine)
        self.modules = 0
        self._exports: Any = wasmtime.Instance(store, module, []).exports(store)
        self._grow(0)

    def close(self) -> None:
        """Free the store's memory now. It cannot be used again."""
        self._store.close()

    def _grow(self, pages: int) -> None:
        memory = self._exports["memory"]
        memory.grow(self._store, pages)
        self._memory = memoryview(memory.get_buffer_ptr(self._store)).cast("B")

    def _instantiate(self, code: bytes) -> Any:
        given = [self._exports[name] for name in (*IMPORTS, "memory")]
        module = wasmtime.Module(self._store.engine, code)
        exports = wasmtime.Instance(self._store, module, given).exports(self._store)
        self.modules += 1
        return exports["formula"]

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
    """Runs compiled kernels, by default lv's own. Threads run side by side, in a store each.

    Raises OSError if wasmtime cannot compile them here, or has no room for one store.
    """

    def __init__(self, module: bytes | None = None) -> None:
        config = wasmtime.Config()
        config.parallel_compilation = False  # its threads would deadlock a forked process
        self.cores = os.cpu_count() or 1
        if limit := _address_limit():
            if limit < _ROOM_FOR_A_THREAD:
                raise OSError("too few addresses for wasmtime")
            self.cores = min(self.cores, limit // _ROOM_FOR_A_THREAD)
            # By default a store reserves 4 GB, which spares the code from checking its indices.
            config.memory_reservation = MOST_PAGES * PAGE
        self._engine = engine = wasmtime.Engine(config)
        try:
            self._kernels = wasmtime.Module(engine, module) if module else _kernels(engine)
            self._idle = [self._new_store()]
        except wasmtime.WasmtimeError as error:
            raise OSError(str(error)) from error
        self._busy, self._freed = 0, threading.Condition()

    def _new_store(self) -> Store:
        return Store(self._engine, self._kernels)

    def _take(self) -> Store:
        """An idle store, or a new one. Where there is no room for another, threads take turns."""
        with self._freed:
            while not self._idle:
                try:
                    self._idle.append(self._new_store())
                except wasmtime.WasmtimeError as error:
                    if not self._busy:
                        raise MemoryError(str(error)) from error
                    self._freed.wait()
            self._busy += 1
            return self._idle.pop()

    def run(self, name: str, image: Image, budget: int) -> bool:
        """Call a kernel on the record that an image holds, and bring the image up to date."""
        store, reusable = self._take(), False
        try:
            finished = store.run(name, image, budget)
            reusable = store.modules < _MODULES_IN_A_STORE
        finally:
            with self._freed:
                if reusable:
                    self._idle.append(store)
                else:
                    store.close()
                self._busy -= 1
                self._freed.notify_all()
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
