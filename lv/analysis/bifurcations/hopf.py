"""Whether a Hopf bifurcation gives off an attracting cycle or a repelling one.

That is the sign of the first Lyapunov coefficient: Kuznetsov, Elements of Applied Bifurcation
Theory, section 5.4. The second and third derivatives are differences of the exact Jacobian.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

from lv.analysis.equilibria.search import usual_size
from lv.dynamics.matrices import dot, eigenvalues, solve, square
from lv.dynamics.problem import Problem
from lv.dynamics.system import State
from lv.equations.tree import MATH_ERRORS

_STEPS = (1e-3, 4e-3)  # of each variable's size; the two must give the same answer
_CANCELLED = 1e-4  # of its terms: a smaller coefficient may be zero, as for a vertical branch
_Vector = Sequence[Any]  # complex


def criticality(problem: Problem, state: State) -> str | None:
    """Whether a Hopf point is "supercritical" or "subcritical"; None if that cannot be told."""
    sizes = [abs(x) if abs(x) > 1e-6 * (usual := usual_size(problem)) else usual for x in state]

    def jacobian(offset: _Vector) -> list[float]:
        """The flat Jacobian at an offset from the state, with each variable in its own size."""
        moved = [x + d * size for x, d, size in zip(state, offset, sizes, strict=True)]
        rows = square(problem.system.jacobian(0.0, moved, problem.values))
        return [x * sizes[j] / sizes[i] for i, row in enumerate(rows) for j, x in enumerate(row)]

    try:
        first, second = (_coefficient(jacobian, len(state), step) for step in _STEPS)
    except MATH_ERRORS:
        return None
    if not first or not math.isclose(first, second, rel_tol=0.1):
        return None
    return "supercritical" if first < 0 else "subcritical"


def _times(flat: _Vector, vector: _Vector) -> list[complex]:
    return [dot(row, vector) for row in square(flat)]


def _resolve(matrix: Sequence[_Vector], shift: complex, right: _Vector) -> _Vector:
    """The x with (shift - matrix) x = right."""
    rows: Any = [[shift * (i == j) - x for j, x in enumerate(row)] for i, row in enumerate(matrix)]
    return solve(rows, right, tiny=0.0)[0]


def _coefficient(jacobian: Callable[[_Vector], list[float]], n: int, step: float) -> float:
    """The first Lyapunov coefficient times a positive number, or 0 if it is lost in the error."""
    centre = jacobian([0.0] * n)
    a = square(centre)
    value = min((z for z in eigenvalues(a) if z.imag > 0), key=lambda z: abs(z.real) / z.imag)
    # One step of inverse iteration gives the right and the left eigenvector.
    seed = [math.sin(i * i + 1) for i in range(n)]
    q, p = (_resolve(m, value * (1 + 1e-10), seed) for m in (a, list(zip(*a, strict=True))))
    q = [z / max(map(abs, q)) for z in q]
    p, conjugate = [z / dot(p, q) for z in p], [z.conjugate() for z in q]

    def along(re: float, im: float) -> list[tuple[float, float]]:
        """Each entry's first and second derivative along a mix of q's two parts."""
        ends = (jacobian([s * (re * z.real + im * z.imag) for z in q]) for s in (step, -step))
        triples = zip(centre, *ends, strict=True)
        return [((u - v) / (2 * step), (u + v - 2 * c) / step**2) for c, u, v in triples]

    entries = list(zip(along(1, 0), along(0, 1), along(1, 1), along(1, -1), strict=True))
    b = [complex(x[0], y[0]) for x, y, _sum, _gap in entries]  # B(q, .)
    c = [complex(x[1] - y[1], (s[1] - d[1]) / 2) for x, y, s, d in entries]  # C(q, q, .)
    steady = _resolve(a, 0j, _times(b, conjugate))
    doubled = _resolve(a, 2j * value.imag, _times(b, q))
    terms = (
        dot(p, _times(c, conjugate)),
        2 * dot(p, _times(b, steady)),
        dot(p, _times([z.conjugate() for z in b], doubled)),
    )
    error = _CANCELLED * sum(map(abs, terms)) + 1e-8 * max(map(abs, centre)) * max(map(abs, p))
    return sum(terms).real if abs(sum(terms).real) > error else 0.0
