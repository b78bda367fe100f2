"""Generated code on numpy arrays."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lv.equations.codegen import SCALAR_LIBRARY
from lv.equations.system import System
from lv.equations.tree import Expr

Array = NDArray[np.float64]
_RENAMED = {"ln": "log", "min": "minimum", "max": "maximum"}
ARRAY_LIBRARY = {name: getattr(np, _RENAMED.get(name, name)) for name in SCALAR_LIBRARY}


class ArrayFunction:
    """Expressions over many states at once. Where one has no value it gives NaN or infinity."""

    def __init__(self, system: System, exprs: Sequence[Expr]) -> None:
        self._function: Any = system.compile(exprs, ARRAY_LIBRARY)
        self._count = len(exprs)

    def __call__(self, time: Any, states: Array, values: Sequence[Any]) -> Array:
        """A row for each expression, from a row for each species."""
        result = np.empty((self._count, states.shape[1]))
        numbers = [np.float64(v) if isinstance(v, float) else v for v in (time, *values)]
        with np.errstate(all="ignore"):
            for row, value in zip(
                result, self._function(numbers[0], states, numbers[1:]), strict=True
            ):
                row[:] = value
        return result
