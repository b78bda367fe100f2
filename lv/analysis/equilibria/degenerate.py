"""Whether an equilibrium of one variable attracts, when its eigenvalue is zero.

The first derivative that does not vanish gives the rate's sign on each side (Taylor's theorem).
"""

from lv.analysis.signs import sign_at
from lv.dynamics.continuous import Continuous
from lv.dynamics.problem import Problem
from lv.dynamics.stability import Equilibrium
from lv.equations.algebra import derivative
from lv.equations.tree import is_smooth
from lv.i18n import N_

_HIGHEST_ORDER, _MAX_SIZE = 7, 3_000  # derivatives swell quickly; the size is in nodes
_BLUR = 1e-4  # about the fourth root of the rounding error
# By whether runs come closer from below and from above.
_NAMES = {
    (True, True): "stable",
    (False, False): "unstable",
    (False, True): "stable from above",
    (True, False): "stable from below",
}
SENTENCES = {
    "stable": N_("Stable, though runs close in ever more slowly."),
    "unstable": N_("Unstable, though runs leave slowly at first."),
    "stable from above": N_("Half-stable: stable from above, collapses from below."),
    "stable from below": N_("Half-stable: stable from below, runs away from above."),
}


def flat_stability(problem: Problem, point: Equilibrium) -> str | None:
    """One of the keys of `SENTENCES`, or None where this test does not apply or cannot tell."""
    system = problem.system
    if point.eigenvalues != [0] or system.size != 1 or not isinstance(system, Continuous):
        return None
    (name,), (rate,), (x,) = system.species, system.changes, point.state
    if not is_smooth(rate):
        return None  # a corner or a jump may lie here, which derivatives cannot see
    slope, values = derivative(rate, name), problem.named_values | {name: x}
    for order in range(2, _HIGHEST_ORDER + 1):
        slope = derivative(slope, name)
        sign = sign_at(slope, values) if slope.size < _MAX_SIZE else None
        if sign is None:
            return None
        # A multiple root is found only roughly, so a sign that changes next to it is a zero.
        nearby = {sign_at(slope, values | {name: x * (1 + side * _BLUR)}) for side in (-1, 1)}
        if sign and nearby == {sign}:
            above = sign < 0
            below = above == (order % 2 == 1)
            return _NAMES[below if x or system.signed else above, above]
    return None
