"""A model's expressions as code that kernels can call, in WebAssembly and in Python.

Both are made from the tree alone: its whitelisted operations, its numbers, and the places of its
names. No typed character is in either. They give NaN where an expression has no value.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache, partial
from typing import Any

from lv.compiler import encoding as wasm
from lv.compiler.encoding import F64, FLOAT_OPS, FORMULA, WORD, Function, Signature, const, leb
from lv.dynamics.system import System
from lv.equations import codegen
from lv.equations.tree import COMPARISONS, PI, TIME, TWO, Expr, in_order
from lv.kernels import elementary, language, switches
from lv.kernels.language import Formula, Vector

# The operations that are kernels of their own. The others are single instructions.
LIBRARY: dict[str, Callable[..., float]] = {
    **{name: getattr(elementary, name) for name in ("exp", "ln", "log10", "sign")},
    **{name: getattr(elementary, name) for name in ("sin", "cos", "tan", "atan")},
    **{name: getattr(elementary, name) for name in ("sinh", "cosh", "tanh")},
    **{
        op: getattr(switches, codegen.CALLS[op]) for op in (*COMPARISONS, "floor", "mod", "impulse")
    },
    "step": switches.heaviside,
    "if": switches.choose,
    "and": elementary.minimum,
    "or": elementary.maximum,
    "^": elementary.power,
    "min": elementary.minimum,
    "max": elementary.maximum,
}
IMPORTS = {f.__name__: Signature(F64 * f.__code__.co_argcount, F64) for f in LIBRARY.values()}
_IN_PYTHON = LIBRARY | {"/": elementary.divide, "abs": abs, "sqrt": language.sqrt}
_TIME, _STATE, _VALUES, _RESULTS, _FIRST_VARIABLE = range(5)


def _entry(argument: int, index: int) -> bytes:
    return wasm.GET + leb(argument) + wasm.load(F64, WORD * index)


class Formulas:
    """Expressions in a system's names. Calling it runs the Python form, as a kernel's `Formula`.

    A `repeated` one works through many states that lie end to end, and lays their results likewise.
    Their number, which is at least 1, comes after the parameters' values.
    """

    def __init__(self, system: System, exprs: Sequence[Expr], *, repeated: bool = False) -> None:
        self._system, self._exprs, self._repeated = system, exprs, repeated

    def __call__(self, time: float, state: Vector, values: Vector, results: Vector) -> None:
        self.python(time, state, values, results)

    def __deepcopy__(self, _memo: object) -> "Formulas":
        return self

    def _place(self, name: str) -> tuple[int, int]:
        """Which argument holds a species or a parameter, and where."""
        species, parameters = self._system.species, self._system.parameters
        return (
            (_STATE, species.index(name)) if name in species else (_VALUES, parameters.index(name))
        )

    @cached_property
    def python(self) -> Formula:
        """The form for plain kernels."""
        used = {name for expr in self._exprs for name in expr.names} - {PI, TIME}
        names = {name: "a{}[{}]".format(*self._place(name)) for name in used} | {TIME: "a0"}
        calls = {op: function.__name__ for op, function in _IN_PYTHON.items()}
        results = codegen.numbered("r", len(self._exprs))
        lines = codegen.assignments(results, self._exprs, names, calls)
        lines += [f"a3[{i}] = {result}" for i, result in enumerate(results)]
        library = {function.__name__: function for function in _IN_PYTHON.values()}
        once: Formula = codegen.define("a0, a1, a2, a3", lines or ["pass"], library)
        return partial(self._repeat, once) if self._repeated else once

    def _repeat(
        self, once: Formula, time: float, states: Any, values: Vector, results: Any
    ) -> None:
        states, results = memoryview(states), memoryview(results)
        for k in range(int(values[len(self._system.parameters)])):
            once(time, states[k * self._system.size :], values, results[k * len(self._exprs) :])

    @cached_property
    def webassembly(self) -> bytes:
        """The form for compiled kernels: a module that exports `formula`."""
        variables, first, each = self._instructions()
        size = self._system.size
        loads = (_entry(_STATE, i) + wasm.SET + leb(_FIRST_VARIABLE + i) for i in range(size))
        body = b"".join(loads) + each
        if self._repeated:
            body = first + self._looped(body, leb(_FIRST_VARIABLE + len(variables)))
        function = Function(FORMULA, variables + F64, body)
        return wasm.module([function], {"formula": len(IMPORTS)}, IMPORTS)

    def _instructions(self) -> tuple[bytes, bytes, bytes]:
        """The types of the local variables, the work done once, and that done for each state.

        The first of those variables hold the state.
        """

        def get(number: int) -> bytes:
            return wasm.GET + leb(_FIRST_VARIABLE + number)

        size = self._system.size
        numbers = {node: size + i for node, i in in_order(self._exprs).items()}
        first, each = list[bytes](), list[bytes]()
        for node, i in numbers.items():
            once = self._repeated and node.names.isdisjoint(self._system.species)
            code = first if once else each
            op, args = node.op, [numbers[arg] for arg in node.args]
            if op == "^" and node.args[1] == TWO:
                op, args = "*", args[:1] * 2
            code += map(get, args)
            if op in LIBRARY:
                code.append(wasm.CALL + leb(list(IMPORTS).index(LIBRARY[op].__name__)))
            elif args:
                code.append(FLOAT_OPS[op])
            elif node.name in {"", PI}:
                code.append(const(F64, math.pi if node.name else node.value))
            elif node.name == TIME:
                code.append(wasm.GET + leb(_TIME))
            else:
                argument, place = self._place(node.name)
                code.append(get(place) if argument == _STATE else _entry(argument, place))
            if op == "/":  # as elementary.divide
                code += (
                    const(F64, math.nan),
                    get(args[1]),
                    const(F64, 0),
                    FLOAT_OPS["!="],
                    wasm.SELECT,
                )
            code.append(wasm.SET + leb(_FIRST_VARIABLE + i))
        for i, expr in enumerate(self._exprs):
            each += wasm.GET + leb(_RESULTS), get(numbers[expr]), wasm.store(F64, WORD * i)
        return F64 * (size + len(numbers)), b"".join(first), b"".join(each)

    def _looped(self, body: bytes, counter: bytes) -> bytes:
        count = _entry(_VALUES, len(self._system.parameters))
        for pointer, stride in ((_STATE, self._system.size), (_RESULTS, len(self._exprs))):
            onward = const(wasm.I32, WORD * stride) + wasm.I32_ADD
            body += wasm.GET + leb(pointer) + onward + wasm.SET + leb(pointer)
        body += wasm.GET + counter + const(F64, 1) + FLOAT_OPS["-"] + wasm.SET + counter
        again = wasm.GET + counter + const(F64, 0) + FLOAT_OPS[">"] + wasm.BR_IF + leb(0)
        return count + wasm.SET + counter + wasm.LOOP + body + again + wasm.END


formulas = lru_cache(maxsize=128)(Formulas)
