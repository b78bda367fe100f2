"""Plain warnings about a fit."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lv.equations.names import pretty
from lv.equations.numbers import short
from lv.experiments.arrays import Array
from lv.experiments.fitting.marquardt import Estimate
from lv.experiments.fitting.residuals import POOR, r_squared, streaky
from lv.experiments.fitting.target import Target
from lv.experiments.fitting.unknowns import Unknowns
from lv.i18n import _

Mask = NDArray[np.bool_]

_FAR = 300.0  # times the natural size
_EXACT_TIE, _NEAR_TIE = 1e4, 15.0  # how many times the others multiply an unknown's error


class Diagnosis(NamedTuple):
    """The warnings, and the unknowns for which a bootstrap would give a false interval."""

    warnings: tuple[str, ...]
    undetermined: frozenset[str]


def diagnose(target: Target, unknowns: Unknowns, best: Estimate, jacobian: Array) -> Diagnosis:
    """From the residuals and the Jacobian at the best fit."""
    point, shares = best.point, np.abs(unknowns.values(best.point)) / unknowns.natural
    freedom = len(target.values) - len(point)
    noise = np.sqrt(max(best.cost, 1e4 * target.negligible) / freedom)
    effects = np.linalg.norm(jacobian, axis=0)
    at_zero = ~unknowns.any_sign & (point <= unknowns.low)
    idle = ~at_zero & (effects < 1e-3 * noise)

    live = ~(at_zero | idle)
    inflation = np.ones(len(point))
    if live.any():
        _left, strengths, right = np.linalg.svd(jacobian[:, live] / effects[live], False)
        # The floor keeps rounding in an exact tie from spreading to unknowns outside it.
        inflation[live] = np.linalg.norm(right.T / np.maximum(strengths, 1e-6), axis=1)
    # Errors of coordinates are roughly relative; one at zero is judged by its natural size.
    vague = noise * inflation > effects * np.where(unknowns.positive | (shares > 0.3), 1, 4)
    endless = ~at_zero & (
        ((shares > _FAR) & vague) | (np.abs(point) >= unknowns.high) & (shares > 1)
    )
    at_zero |= unknowns.positive & (shares < 1 / _FAR) & (effects < 0.01 * noise)
    idle &= ~(endless | at_zero)
    exact = inflation > _EXACT_TIE
    tied = exact | (vague & (inflation > _NEAR_TIE))
    if tied.sum() < 2:
        tied[:] = False

    def named(which: Mask) -> str:
        pairs = zip(unknowns.names, unknowns.is_start, which, strict=True)
        return ", ".join(
            _("the start of {name}", name=pretty(name)) if is_start else pretty(name)
            for name, is_start, chosen in pairs
            if chosen
        )

    findings = [
        (
            tied,
            _(
                "These cannot be told apart: {names}. Other values fit about as well. Fix one of "
                "them, or add data."
            ),
        ),
        (
            endless,
            _(
                "The data set no upper limit to {names}: the fit runs off toward infinity. A "
                "simpler model may do as well."
            ),
        ),
        (idle, _("The fit does not depend on {names}, so the data cannot give a value.")),
        (
            at_zero,
            _(
                "The fit puts {names} at zero, the lowest value allowed. A simpler model may do "
                "as well."
            ),
        ),
        (
            vague & ~(tied | endless | idle | at_zero),
            _("The data say little about {names}. Very different values fit about as well."),
        ),
    ]
    warnings = _about_residuals(target, unknowns, best)
    warnings += [text.format(names=named(which)) for which, text in findings if which.any()]
    if not best.settled:
        warnings.append(
            _(
                "The search reached its limit while the fit was still improving. Fix some "
                "parameters, or use fewer rows."
            )
        )
    undetermined = exact | endless | idle | (at_zero & unknowns.positive)
    return Diagnosis(tuple(warnings), frozenset(np.array(unknowns.names)[undetermined].tolist()))


def _about_residuals(target: Target, unknowns: Unknowns, best: Estimate) -> list[str]:
    species = [pretty(name) for name in unknowns.scenario.system.species]
    poor = _("The fit to {name} is poor (R² = {value}). Check the columns, or try another model.")
    warnings = [
        poor.format(name=species[i], value=short(round(value, 2)))
        for i, value in r_squared(target, best.predicted).items()
        if value < POOR
    ]
    if streaks := streaky(target, best.predicted):
        text = _(
            "The residuals of {names} run in streaks above and below the curve. The model misses "
            "a pattern, so the intervals are probably too narrow."
        )
        warnings.append(text.format(names=", ".join(species[i] for i in streaks)))
    return warnings
