"""The compiled kernels in a WebAssembly engine, with the formulas that a record needs bound."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from time import perf_counter
from typing import Any
from weakref import WeakKeyDictionary

from lv.compiler.encoding import FORMULA_SLOTS
from lv.compiler.formulas import IMPORTS, Formulas
from lv.compiler.fusion import Compiled
from lv.compiler.records import Image


@dataclass(eq=False)
class _Loaded:
    functions: list[Any]  # the formula, and then each fused kernel or None
    seconds: float = 0.0  # that kernels have spent with it


def _slot(formula: int, form: int) -> int:
    """The place in the kernels' table of a formula: alone in form 0, and else fused in a kernel."""
    return formula + form * FORMULA_SLOTS


class Machine(ABC):
    """An instance of the kernels' module, for one thread at a time."""

    # Seconds of work after which rates are fused. That takes about as long under wasmtime, and a
    # frame in a browser. It changes no result.
    patience = 0.05

    def __init__(self, compiled: Compiled) -> None:
        self._compiled = compiled
        self._loaded: WeakKeyDictionary[Formulas, _Loaded] = WeakKeyDictionary()
        self._bound: list[Formulas] = []
        self._unfused: dict[Formulas, _Loaded] = {}  # among those that are bound
        self._table: dict[int, Any] = {}

    @abstractmethod
    def _instantiate(
        self, code: bytes, imports: Collection[str], names: Sequence[str]
    ) -> list[Any]:
        """The named functions of a module that imports from the kernels."""

    @abstractmethod
    def _set_slot(self, slot: int, function: Any) -> None:
        """Put a function, or None, in the kernels' table."""

    @abstractmethod
    def _call(self, name: str, data: bytearray, end: int) -> None:
        """Run a kernel on a copy of the data, with memory up to an address, and copy it back."""

    def run(self, name: str, image: Image, budget: int) -> bool:
        """Call a kernel on the record that an image holds, and bring the image up to date."""
        if image.formulas and image.formulas != self._bound:
            self._bind(image.formulas)
        for rates, loaded in self._unfused.items():
            if loaded.seconds >= self.patience:
                self._fuse(rates)
                self._bind(image.formulas)
                break
        began = perf_counter()
        self._call(name, image.data, image.allow(budget))
        for loaded in self._unfused.values():
            loaded.seconds += perf_counter() - began
        return image.finished

    def table_for(self, formulas: Sequence[Formulas]) -> list[tuple[bytes, list[tuple[str, int]]]]:
        """For another instance: the modules of these formulas, fused, and each export's slot."""
        table, hot = [], self._compiled.hot
        for first, formula in enumerate(formulas):
            table.append((formula.webassembly, [("formula", first)]))
            if formula.size in self._compiled.templates:
                slots = [(name, _slot(first, form)) for form, name in enumerate(hot, 1)]
                table.append((self._compiled.fused(formula), slots))
        return table

    def _fuse(self, rates: Formulas) -> None:
        code, (_module, hot, imports, _templates) = self._compiled.fused(rates), self._compiled
        self._loaded[rates].functions[1:] = self._instantiate(code, imports, hot)

    def _bind(self, formulas: Sequence[Formulas]) -> None:
        self._bound, self._unfused = [], {}
        for first, formula in enumerate(formulas):
            if not (loaded := self._loaded.get(formula)):
                alone = self._instantiate(formula.webassembly, IMPORTS, ["formula"])
                loaded = self._loaded[formula] = _Loaded(alone + [None] * len(self._compiled.hot))
            for form, function in enumerate(loaded.functions):
                if self._table.get(slot := _slot(first, form)) is not function:
                    self._set_slot(slot, function)
                    self._table[slot] = function
            if loaded.functions[-1] is None and formula.size in self._compiled.templates:
                self._unfused[formula] = loaded
        self._bound = list(formulas)
