"""What analysis says of random models, against scipy and against itself in other units.

Set LV_RANDOM_MODELS to try more of them.
"""

import itertools
import os
import random
import warnings

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import fsolve

import lv
from lv.analysis.ecology import doomed

COUNT = int(os.environ.get("LV_RANDOM_MODELS", "30"))


class Model:
    """Polynomial and saturating rates of one to three variables, as text and as a function."""

    def __init__(self, seed):
        draw = random.Random(seed)
        self.names, self.signed = "xyz"[: draw.randint(1, 3)], draw.random() < 0.3
        self.start = [round(draw.uniform(0.1, 2), 2) for _name in self.names]
        self.rates = [self._rate(draw, name) for name in self.names]
        self.units = [10.0 ** draw.randint(-6, 6) for _unit in range(len(self.names) + 1)]
        code = compile(f"[{', '.join(self.rates)}]".replace("^", "**"), "rates", "eval")
        self.field = lambda state: np.array(eval(code, dict(zip(self.names, state, strict=True))))

    def _rate(self, draw, name):
        def term():
            a, b = draw.choice(self.names), draw.choice(self.names)
            shape = draw.choice([a, a, f"{a}*{b}", f"{a}^2/(1+{a}^2)", f"{a}/(0.5+{b}^2)", "1"])
            return f"{draw.uniform(-2, 2):+.3f}*{shape}"

        terms = "".join(term() for _term in range(draw.randint(2, 3)))
        if self.signed:
            return f"{terms}-{draw.uniform(0.1, 1):.3f}*{name}^3"
        if draw.random() < 0.75:
            return f"{name}*({draw.uniform(-1, 2):.3f}{terms}-{draw.uniform(0.1, 1):.3f}*{name}^2)"
        return f"{terms.replace('-', '+')}-{draw.uniform(0.5, 3):.3f}*{name}^2"

    def scenario(self, units=None):
        *sizes, time = units or [1.0] * (len(self.names) + 1)
        equations = []
        for name, size, rate in zip(self.names, sizes, self.rates, strict=True):
            text = rate
            for other, unit in zip(self.names, sizes, strict=True):
                text = text.replace(other, f"({other}/{unit:f})") if units else text
            equations.append(f"{name}' = {size / time:.12f}*({text})")
        start = {n: x * size for n, x, size in zip(self.names, self.start, sizes, strict=True)}
        return lv.scenario(equations=equations, signed=self.signed, start=start)

    def jacobian(self, state):
        return np.array([self.field(state + 1e-20j * e).imag * 1e20 for e in np.eye(len(state))]).T

    def roots(self):
        guesses = (-3, -0.7, 0.2, 1.5) if self.signed else (0, 0.3, 1.2, 6)
        for guess in itertools.product(guesses, repeat=len(self.names)):
            with warnings.catch_warnings(action="ignore"):
                root = fsolve(self.field, guess, fprime=self.jacobian, xtol=1e-13)
            feasible = self.signed or root.min() > -1e-12
            is_root = feasible and abs(self.field(root)).max() < 1e-12
            if is_root and np.linalg.svd(self.jacobian(root))[1][-1] > 1e-3:
                yield root


@pytest.mark.parametrize("seed", range(COUNT))
def test_no_claim_is_false(seed):
    model = Model(seed)
    analysis = lv.analyse(model.scenario())
    found, outcome = analysis.equilibria, analysis.outcome
    for point in found.points:
        state = np.array(point.state)
        assert abs(model.field(state)).max() < 1e-8 * (1 + abs(state).max()) ** 3
        reals = np.linalg.eigvals(model.jacobian(state)).real
        if abs(reals).min() > 1e-6 * (1 + abs(reals).max()) and not found.totals:
            kind = "stable" if reals.max() < 0 else "unstable" if reals.min() > 0 else "saddle"
            assert point.kind.split()[0] == kind
    for root in model.roots() if not (found.continuum or found.totals) else ():
        if found.exhaustive or (found.within and (abs(root) <= found.within).all()):
            assert any(np.allclose(root, point.state, atol=1e-7) for point in found.points)
    states = 10 ** np.random.default_rng(seed).uniform(-3, 3, (200, len(model.names)))
    for i in doomed(analysis.scenario.problem):
        assert max(model.field(state)[i] for state in states) < 0
    if outcome.near and outcome.kind == "equilibrium" and outcome.near.stable:
        until = 60 / -outcome.near.eigenvalues[0].real + 300
        run = solve_ivp(
            lambda _t, x: model.field(x), (0, until), model.start, "LSODA", rtol=1e-9, atol=1e-40
        )
        assert run.y[:, -1] == pytest.approx(outcome.rest, rel=1e-3, abs=1e-4)


@pytest.mark.parametrize("seed", range(COUNT))
def test_units_change_no_verdict(seed):
    model = Model(seed)
    plain, scaled = lv.analyse(model.scenario()), lv.analyse(model.scenario(model.units))
    assert scaled.outcome.kind == plain.outcome.kind
    assert doomed(scaled.scenario.problem) == doomed(plain.scenario.problem)
    kinds = [sorted(point.kind for point in a.equilibria.points) for a in (plain, scaled)]
    assert kinds[0] == kinds[1]
