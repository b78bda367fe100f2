"""The compiled kernels in a WebAssembly engine, with the formulas that a record needs bound."""

from abc import ABC, abstractmethod
from typing import Any
from weakref import WeakKeyDictionary

from lv.compiler.formulas import Formulas
from lv.compiler.records import Image


class Machine(ABC):
    """An instance of the kernels' module, for one thread at a time."""

    def __init__(self) -> None:
        self._functions: WeakKeyDictionary[Formulas, Any] = WeakKeyDictionary()
        self._table: dict[int, Formulas] = {}

    @abstractmethod
    def _instantiate(self, code: bytes) -> Any:
        """The function `formula` of a module that imports from the kernels."""

    @abstractmethod
    def _set_slot(self, slot: int, function: Any) -> None:
        """Put a function in the kernels' table."""

    @abstractmethod
    def _call(self, name: str, data: bytearray, end: int) -> None:
        """Run a kernel on a copy of the data, with memory up to an address, and copy it back."""

    def run(self, name: str, image: Image, budget: int) -> bool:
        """Call a kernel on the record that an image holds, and bring the image up to date."""
        for slot, formula in enumerate(image.formulas):
            if self._table.get(slot) is not formula:
                if formula not in self._functions:
                    self._functions[formula] = self._instantiate(formula.webassembly)
                self._set_slot(slot, self._functions[formula])
                self._table[slot] = formula
        self._call(name, image.data, image.allow(budget))
        return image.finished
