"""What analysis says of random models, against scipy and against itself in other units.

Set LV_RANDOM_MODELS to try more of them.
"""

import functools
import itertools
import os
import random
import re
import warnings

import numpy as np
import pytest
from scipy.integrate import LSODA
from scipy.optimize import fsolve

import lv
from lv.analysis.ecology import doomed
from lv.analysis.outcome import results
from lv.analysis.outcome.classification import attractor_of, classify
from lv.experiments.diagram import bifurcation_diagram
from lv.jobs import finish
from lv.state.ranges import ParameterRange

COUNT = int(os.environ.get("LV_RANDOM_MODELS", "30"))
# A long first lap, a species that fades, an ill-conditioned polynomial, and a triple root.
HARD = (320, 1335, 1515, 3155)


@functools.lru_cache
def _code(rates):
    return compile(f"[{rates}]".replace("^", "**"), "rates", "eval")


class Model:
    """Polynomial and saturating rates of one to three variables, as text and as a function."""

    def __init__(self, seed):
        draw = random.Random(seed)
        self.names, self.signed = "xyz"[: draw.randint(1, 3)], draw.random() < 0.3
        self.start = [round(draw.uniform(0.1, 2), 2) for _name in self.names]
        self.chain = draw.random() < 0.25
        self.rates = [self._rate(draw, name) for name in self.names]
        self.units = [10.0 ** draw.randint(-6, 6) for _unit in range(len(self.names) + 1)]

    def field(self, state, rates=None):
        named = dict(zip(self.names, state, strict=True))
        return np.array(eval(_code(", ".join(rates or self.rates)), named))

    def _rate(self, draw, name):
        def term():
            a, b = draw.choice(self.names), draw.choice(self.names)
            shape = draw.choice([a, a, f"{a}*{b}", f"{a}^2/(1+{a}^2)", f"{a}/(0.5+{b}^2)", "1"])
            return f"{draw.uniform(-2, 2):+.3f}*{shape}"

        terms = "".join(term() for _term in range(draw.randint(2, 3)))
        if self.chain and len(self.names) > 1:
            return self._link(draw, self.names.index(name))
        if draw.random() < 0.1:  # with nothing to hold it back
            return terms if self.signed else f"{name}*({terms})"
        if self.signed:
            return f"{terms}-{draw.uniform(0.1, 1):.3f}*{name}^3"
        if draw.random() < 0.75:
            return f"{name}*({draw.uniform(-1, 2):.3f}{terms}-{draw.uniform(0.1, 1):.3f}*{name}^2)"
        return f"{terms.replace('-', '+')}-{draw.uniform(0.5, 3):.3f}*{name}^2"

    def _link(self, draw, k):
        """One level of a food chain, or one variable of an oscillator: both tend to cycle."""
        names, a, b, c = self.names, *(f"{draw.uniform(0.2, 2):.3f}" for _value in range(3))
        own, below, above = names[k], names[k - 1], names[(k + 1) % len(names)]
        if self.signed:
            return f"{'-+'[k % 2]}{a}*{above}+{b}*{own}-{c}*{own}^3"
        eaten = f"-{a}*{above}/(0.2+{own})" * (k + 1 < len(names))
        fed = f"{b}*{below}/(0.2+{below})-0.3*{c}" if k else f"{b}-0.5*{c}*{own}"
        return f"{own}*({fed}{eaten})"

    def run(self, start, until, **options):
        """The states by scipy, and whether it stopped. It uses logarithms where it can."""
        logs = np.array(
            [
                not self.signed and rate.startswith(name)
                for name, rate in zip(self.names, self.rates, strict=True)
            ]
        ) & (np.array(start) > 0)
        bare = [rate[2:] if log else rate for rate, log in zip(self.rates, logs, strict=True)]

        def plain(u):
            return np.where(logs, np.exp(np.minimum(u, 25)), u)

        solver = LSODA(
            lambda _t, u: self.field(plain(u), bare),
            0,
            np.where(logs, np.log(np.where(logs, start, 1)), start),
            until,
            **{"rtol": 1e-10, "atol": np.where(logs, 1e-10, 1e-40)} | options,
        )
        rows = [np.array(start)]
        with warnings.catch_warnings(action="ignore"):
            while solver.status == "running" and abs(rows[-1]).max() < 1e8:
                solver.step()
                rows.append(plain(solver.y))
                # Around a zero, rounding in the rates can be more than that tolerance allows.
                if len(rows) > 200_000 and "atol" not in options:
                    return self.run(start, until, atol=1e-13, **options)
        return np.array(rows), solver.status != "finished"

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


def check_equilibria(model, analysis):
    found, remarks = analysis.equilibria, " ".join(analysis.as_dict()["remarks"])
    for point in found.points:
        state = np.array(point.state)
        assert abs(model.field(state)).max() < 1e-8 * (1 + abs(state).max()) ** 3
        reals = np.linalg.eigvals(model.jacobian(state)).real
        if abs(reals).min() > 1e-6 * (1 + abs(reals).max()) and not found.totals:
            kind = "stable" if reals.max() < 0 else "unstable" if reals.min() > 0 else "saddle"
            assert point.kind.split()[0] == kind
        if side := analysis.stability(point):
            below, above = (model.field(state + step)[0] for step in (-1e-3, 1e-3))
            assert (above < 0) == (side in {"stable", "stable from above"})
            assert not state[0] or (below > 0) == (side in {"stable", "stable from below"})
    for state in found.continuum:
        assert abs(model.field(np.array(state))).max() < 1e-8 * (1 + max(map(abs, state))) ** 3
    for root in model.roots() if not (found.continuum or found.totals) else ():
        if found.exhaustive or (found.within and (abs(root) <= found.within).all()):
            assert any(np.allclose(root, point.state, atol=1e-7) for point in found.points)
        assert root.min() < 1e-9 or "There is no equilibrium with every" not in remarks
    states = 10 ** np.random.default_rng(0).uniform(-3, 3, (200, len(model.names)))
    for i in doomed(analysis.scenario.problem):
        assert max(model.field(state)[i] for state in states) < 0
        assert not any(point.state[i] for point in found.points)
        assert not (analysis.outcome.rest or states[0] * 0)[i]


def check_outcome(model, analysis):
    found, outcome = analysis.equilibria, analysis.outcome
    if outcome.rest and not isinstance(outcome, results.HeldAtZero):
        assert found.continuum or any(np.allclose(outcome.rest, e.state) for e in found.points)
        stable = outcome.near and outcome.near.stable
        until = 60 / -outcome.near.eigenvalues[0].real + 300 if stable else 1e9
        if stable and not any(z.imag for z in outcome.near.eigenvalues):
            until *= 1e3  # it may linger on the way, and steps are long once it has arrived
        slow_spiral = outcome.near and any(
            abs(z.imag) * until > 3e3 for z in outcome.near.eigenvalues
        )
        if not slow_spiral:
            end = model.run(model.start, until)[0][-1]
            assert end == pytest.approx(outcome.rest, rel=1e-3, abs=1e-4 if stable else 0.02)
    elif cycle := outcome.cycle:
        swing = max(np.subtract(cycle.highs, cycle.lows))
        lap = model.run(cycle.start, cycle.period, max_step=cycle.period / 300)[0]
        assert lap[-1] == pytest.approx(cycle.start, abs=2e-3 * swing)
        assert lap.max(0) == pytest.approx(cycle.highs, abs=0.02 * swing)
        assert lap.min(0) == pytest.approx(cycle.lows, abs=0.02 * swing)
        # The run from the start comes to this cycle and no other.
        gaps = [
            abs(model.run(model.start, laps * cycle.period, rtol=1e-8)[0][-1] - lap).max(1).min()
            for laps in (3, 30)
        ]
        assert gaps[1] < max(0.05 * swing, gaps[0])
    elif outcome.kind == "unbounded":
        until = 2 * outcome.stop.time if outcome.stop else outcome.until
        rows, status = model.run(model.start, until, rtol=1e-7)
        assert status or abs(rows).max() > 2 * max(model.start)


@pytest.mark.parametrize("seed", [*range(COUNT), *HARD])
def test_no_claim_is_false(seed):
    model = Model(seed)
    analysis = lv.analyse(model.scenario())
    check_equilibria(model, analysis)
    check_outcome(model, analysis)
    cell = finish(classify(analysis.scenario.problem))
    shown = attractor_of(cell.kind, cell.present, signed=model.signed).kind
    said = {"equilibrium": "steady", "unbounded": "unbounded", "undecided": shown}
    assert shown in {"undecided", said.get(analysis.outcome.kind, "oscillating")}


@pytest.mark.parametrize("seed", range(COUNT // 5))
def test_branches_are_whole_and_bifurcations_are_real(seed):
    model = Model(seed)
    rates, first = model.rates, re.search(r"\d\.\d{3}", model.rates[0])[0]
    lines = [f"{name}' = {rate}" for name, rate in zip(model.names, rates, strict=True)]
    scenario = lv.scenario(
        equations=[lines[0].replace(first, "p", 1), *lines[1:]], signed=model.signed
    )
    job = bifurcation_diagram(scenario, ParameterRange("p", 0.05, 3, 2))
    diagram = next(progress.partial for progress in job if progress and progress.partial)

    def at(value):
        model.rates = [rates[0].replace(first, f"({value!r})", 1), *rates[1:]]
        return model

    for kind, value, state in diagram.bifurcations:
        values = np.linalg.eigvals(at(value).jacobian(np.array(state)))
        nearest = min(values, key=lambda z: abs(z.real))
        assert abs(model.field(np.array(state))).max() < 1e-4 * (1 + max(map(abs, state))) ** 3
        assert abs(nearest.real) < 2e-3 * (1 + abs(values).max())
        assert kind != "hopf" or nearest.imag
    for value in (0.31, 1.27, 2.83):
        spanning = [b for b in diagram.branches if b[0].value < value < b[-1].value]
        drawn = [
            [
                np.interp(value, [p.value for p in b], [p.state[i] for p in b])
                for i in range(len(rates))
            ]
            for b in spanning
        ]
        for root in at(value).roots():
            assert any(np.allclose(root, state, rtol=0.02, atol=0.02) for state in drawn)
        found = lv.analyse(model.scenario()).equilibria
        assert (
            len(drawn) == len(found.points)
            or found.continuum
            or not (found.exhaustive or found.within)
        )


@pytest.mark.parametrize("seed", [*range(COUNT), *HARD])
def test_units_change_no_verdict(seed):
    model = Model(seed)
    plain, scaled = lv.analyse(model.scenario()), lv.analyse(model.scenario(model.units))
    assert scaled.outcome.kind == plain.outcome.kind
    assert doomed(scaled.scenario.problem) == doomed(plain.scenario.problem)
    kinds = [sorted(point.kind for point in a.equilibria.points) for a in (plain, scaled)]
    assert kinds[0] == kinds[1]
