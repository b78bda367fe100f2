"""A typical size for every unknown, by dimensional analysis of the equations.

Beside the constraints of `equations.balance`, each rate should be near its population over the
data's time scale. Their least-squares solution changes with the units just as the parameters do.
"""

import math
from collections.abc import Mapping

import numpy as np

from lv.dynamics.system import System
from lv.equations.algebra import substitute
from lv.equations.balance import Balance, combined, constant
from lv.equations.tree import PI, TIME, ZERO, number, symbol

_FAINT = 1e-4  # the weight of a constraint that only settles what the others leave open


def typical_sizes(
    system: System, fixed: Mapping[str, float], known: Mapping[str, float], time_scale: float
) -> dict[str, float]:
    """The order of magnitude to expect of each species and each free parameter.

    `fixed` holds the parameters that are not fitted, `known` the sizes of the observed species, and
    `time_scale` the time in which they change appreciably.
    """
    names = [n for n in system.parameters + system.species if n not in fixed and n not in known]
    balance = Balance({**known, TIME: time_scale, PI: math.pi})
    numbers = {name: number(value) for name, value in fixed.items()}
    usual = constant(math.exp(np.log(list(known.values())).mean()))
    for species, rate in zip(system.species, system.changes, strict=True):
        own = balance.size(symbol(species))
        if (expr := substitute(rate, numbers)) != ZERO:
            share = combined(balance.size(expr), own, -1)
            balance.constraints.append(combined(share, constant(time_scale)))
        if species not in known:
            balance.constraints.append(combined({}, combined(own, usual, -1), _FAINT))
    rows = np.array(
        [[form.get(n, 0.0) for n in (*names, "")] for form in (*balance.constraints, {})]
    )
    logs = np.linalg.lstsq(rows[:, :-1], -rows[:, -1], rcond=1e-9)[0]
    sizes = np.exp(np.clip(logs, -200, 34))  # 1e-87 to 6e14, within what a value may be
    return {**known, **dict(zip(names, sizes.tolist(), strict=True))}
