"""Compiles the kernels into one WebAssembly module, which imports nothing."""

import ast
import importlib
import inspect
import pkgutil
import struct
from collections.abc import Callable, Iterable
from functools import cache
from types import ModuleType
from typing import Any, NamedTuple

from lv import kernels
from lv.compiler import encoding as wasm
from lv.compiler.encoding import (
    FORMULA,
    FORMULA_SLOTS,
    I32,
    I64,
    IMAGE_ADDRESS,
    WORD,
    Function,
    Signature,
    const,
    leb,
)
from lv.compiler.expressions import KernelError
from lv.compiler.formulas import LIBRARY
from lv.compiler.fusion import Compiled
from lv.compiler.records import is_record, layout
from lv.compiler.statements import translate
from lv.kernels.language import fields

_HOT_INLINED = 3000  # bytes; the functions that a hot loop calls on every pass are all shorter


class Expansion(NamedTuple):
    """How much size to trade for speed. It changes no result."""

    inlined: int  # functions of fewer bytes are written out wherever they are called
    sizes: tuple[int, ...]  # the numbers of variables for which each hot kernel has a template


# Browsers download the module, and inline by themselves. wasmtime does neither.
BROWSER, NATIVE = Expansion(0, (2,)), Expansion(700, (1, 2, 3, 4))


@cache
def _definitions(module: ModuleType) -> dict[str, ast.FunctionDef]:
    body = ast.parse(inspect.getsource(module)).body
    return {node.name: node for node in body if isinstance(node, ast.FunctionDef)}


class _Linker:
    def __init__(self, expansion: Expansion) -> None:
        self._inlined = expansion.inlined
        self.templates = _Templates(self, expansion.sizes)
        self.functions: list[Function] = []
        self.data = bytearray()
        self._indices: dict[Callable[..., Any], int | None] = {}
        self._addresses: dict[int, int] = {}

    def index(self, function: Callable[..., Any]) -> int:
        if function not in self._indices:
            self._indices[function] = None
            definition = _definitions(inspect.getmodule(function))[function.__name__]
            compiled = translate(function, definition, self)[0]
            if hasattr(function, "hot"):
                detour = self.templates.add(function, definition)
                compiled = compiled._replace(code=detour + compiled.code)
            self.functions.append(compiled)
            self._indices[function] = len(self.functions) - 1
        if (index := self._indices[function]) is None:
            raise KernelError(f"{function.__name__} is recursive")
        return index

    def definition(self, function: Callable[..., Any], *, hot: bool) -> ast.FunctionDef | None:
        short = len(self.functions[self.index(function)].code) < (
            _HOT_INLINED if hot else self._inlined
        )
        return _definitions(inspect.getmodule(function))[function.__name__] if short else None

    def address(self, table: tuple[Any, ...]) -> int:
        if id(table) not in self._addresses:
            if table and isinstance(table[0], tuple):
                entries = struct.pack(f"<{len(table)}q", *map(self.address, table))
            else:
                entries = struct.pack(f"<{len(table)}d", *table)
            self.data += struct.pack("<q", len(table))
            self._addresses[id(table)] = len(self.data)
            self.data += entries
            if len(self.data) > IMAGE_ADDRESS:
                raise KernelError("the constant tables are too large")
        return self._addresses[id(table)]

    def entry(self, kernel: Callable[..., Any]) -> int:
        """A way in for an `Image`. With no arguments and no result, a call costs the host least."""
        image = const(I32, IMAGE_ADDRESS)
        arguments = const(I32, IMAGE_ADDRESS + WORD) + image + wasm.load(I64, 0)
        result = arguments + wasm.CALL + leb(self.index(kernel)) + wasm.EXTEND
        self.functions.append(
            Function(Signature(b"", b""), b"", image + result + wasm.store(I64, 0))
        )
        return len(self.functions) - 1


class _Templates:
    """The linker for the hot kernels' templates, which import what they do not write out."""

    def __init__(self, linker: _Linker, sizes: tuple[int, ...]) -> None:
        self._linker, self.definition, self.address = linker, linker.definition, linker.address
        self.imports = list(dict.fromkeys(LIBRARY.values()))  # first, as formulas expect
        self.hot: dict[str, Signature] = {}
        self.by_size: dict[int, list[Any]] = {size: [] for size in sizes}

    def index(self, function: Callable[..., Any]) -> int:
        self.imports += [function] * (function not in self.imports)
        return self.imports.index(function)

    def add(self, function: Callable[..., Any], definition: ast.FunctionDef) -> bytes:
        """Make a kernel's templates. Gives the code that turns to a fused copy, if one is bound."""
        made = [translate(function, definition, self, size) for size in self.by_size]
        (path, *others) = set().union(*(paths for _template, paths in made)) or {None}
        if path is None or others:
            raise KernelError(f"{function.__name__} is hot, so it must call one formula by name")
        for listed, ((signature, *rest), _paths) in zip(self.by_size.values(), made, strict=True):
            listed.append((tuple(signature), *rest))
        self.hot[function.__name__], number = signature, len(self.hot) + 1
        record, offset = next(iter(inspect.get_annotations(function).values())), 0
        for name in map(str, path):
            record, offset = fields(record)[name].kind, offset + layout(record)[0][name]
        slot = wasm.GET + leb(0) + wasm.load(I32, offset)
        slot += const(I32, number * FORMULA_SLOTS) + wasm.I32_ADD
        arguments = b"".join(wasm.GET + leb(i) for i in range(len(signature.arguments)))
        call = arguments + slot + wasm.CALL_INDIRECT + leb(number) + leb(0) + wasm.RETURN
        unbound = slot + wasm.TABLE_GET + wasm.IS_NULL
        return wasm.BLOCK + unbound + wasm.BR_IF + leb(0) + call + wasm.END


def link(functions: Iterable[Callable[..., Any]], expansion: Expansion = BROWSER) -> Compiled:
    """A module that exports the functions of the form `kernel(record, budget) -> bool`.

    It holds all that they call, and exports the functions that formulas and templates need too.
    """
    linker = _Linker(expansion)
    exports, templates = {}, linker.templates
    for function in functions:
        (_name, first), *others = inspect.get_annotations(function).items()
        if is_record(first) and others == [("budget", int), ("return", bool)]:
            exports[f"{function.__module__}.{function.__name__}"] = linker.entry(function)
    called = {function.__name__: linker.index(function) for function in templates.imports}
    if len(called) < len(templates.imports):
        raise KernelError("two functions that hot kernels call have the same name")
    tabled = [FORMULA, *templates.hot.values()]
    module = wasm.module(linker.functions, exports | called, data=bytes(linker.data), tabled=tabled)
    imports = {name: (*linker.functions[i].signature,) for name, i in called.items()}
    return Compiled(module, list(templates.hot), imports, templates.by_size)


def all_kernels(expansion: Expansion = BROWSER) -> Compiled:
    """All of lv.kernels, compiled."""
    names = sorted(found.name for found in pkgutil.iter_modules(kernels.__path__, "lv.kernels."))
    modules = map(importlib.import_module, names)
    return link((getattr(m, name) for m in modules for name in _definitions(m)), expansion)
