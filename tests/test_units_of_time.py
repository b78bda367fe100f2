"""Random models, with time stretched or squeezed up to a millionfold, against scipy."""

import itertools
import random

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import lv

NAMES, END, COUNT = "xyz", 6.0, 24


class Community:
    """Species that compete and eat each other, perhaps with seasons, a pulse and a cull."""

    def __init__(self, seed):
        draw = random.Random(seed)
        self.unit = float(f"{10 ** draw.uniform(-6, 6):.3g}")  # of time
        self.names = NAMES[: draw.randint(1, 3)]
        self.start = [round(draw.uniform(0.2, 2), 2) for _name in self.names]
        self.cull = draw.choice([None, round(draw.uniform(0.7, 0.99), 2)])
        self.pulse = round(draw.uniform(1, 5), 2)
        self.rates = [self._rate(draw, name) for name in self.names]

    def _rate(self, draw, own):
        def number(low, high):
            return f"{draw.uniform(low, high):.2f}"

        terms = [f"{number(0.3, 3)}*{own}", f"-{number(0.3, 2)}*{own}**2"]
        eaten = "{}*{own}*{other}/(1 + {}*{other})"
        others = self.names.replace(own, "")
        terms += [eaten.format(number(-1.5, 1), number(0.5, 2), own=own, other=x) for x in others]
        extras = (
            "",
            f"{number(0.1, 1)} - {number(0.5, 20)}*{own}",
            f"{number(0.1, 1)}*{own}*sin({number(1, 9)}*T)",
            f"{number(100, 900)}*(T > {self.pulse})*(T < {self.pulse} + 0.002)",
        )
        return " + ".join(filter(None, [*terms, draw.choice(extras)]))

    def scenario(self):
        scaled = (rate.replace("T", f"(t/{self.unit})") for rate in self.rates)
        lines = [f"{x}' = ({rate})/{self.unit}" for x, rate in zip(self.names, scaled, strict=True)]
        lines += [f"every {1.3 * self.unit}: x = {self.cull} x"] * bool(self.cull)
        return lv.scenario(equations=lines, start=dict(zip(self.names, self.start, strict=True)))

    def right(self):
        """The state at the end, by scipy, in the model's own time and piece by piece."""
        code = compile(f"[{', '.join(self.rates)}]", "rates", "eval")
        culls, state = [1.3 * k for k in range(1, 5)], np.array(self.start)
        for a, b in itertools.pairwise(sorted({0, self.pulse, self.pulse + 0.002, *culls, END})):

            def rates(t, x, a=a, b=b):
                inside = min(max(t, a + 1e-12), b - 1e-12)
                return eval(code, dict(zip(self.names, x, strict=True), T=inside, sin=np.sin))

            state = solve_ivp(rates, (a, b), state, "LSODA", rtol=1e-11, atol=1e-14).y[:, -1]
            state[0] *= self.cull if self.cull and b in culls else 1
        return state


@pytest.fixture(params=range(COUNT))
def case(request):
    model = Community(request.param)
    return model.scenario(), END * model.unit, model.right(), model


def test_a_run_agrees_with_scipy(case):
    scenario, until, right, model = case
    assert lv.run(scenario, until).final == pytest.approx(right, rel=1e-6)
    assert 0.05 < scenario.view.horizon / model.unit < 1000


def test_the_means_of_ensembles_agree_at_large_numbers(case):
    scenario, until, right, model = case
    births = scenario.with_setting("size", "1e9")
    sigma = 1e-4 / model.unit**0.5
    noise = scenario.with_setting("chance", "noise").with_setting("sigma", f"{sigma:.3g}")
    for chance in (births, noise):
        means = [means[-1] for means in lv.ensemble(chance, 5, until).means]
        assert means == pytest.approx(right, rel=5e-3)


def test_the_means_of_landscapes_agree_at_large_numbers(case):
    scenario, until, right, model = case
    scenario = scenario.with_setting("dt", str(until / 3))  # the fewer rows, the harder the test
    assert lv.space(scenario, until, grid="3x3").final == pytest.approx(right, rel=1e-3)
    settings = {"grid": "2x2", "crowd": 1e4, "move": dict.fromkeys(model.names, 1 / model.unit)}
    for mixing in (0, 1):
        animals = lv.space(scenario, until, mode="individuals", mixing=mixing, **settings)
        # Births and deaths spread a count by up to twice its square root; this is four times that.
        assert np.all(np.abs(animals.final - right) < 8 * np.sqrt(right / 4e4))


def test_rates_that_balance_but_for_rounding_keep_the_usual_span():
    balanced = lv.scenario(equations=["N' = (b - d - h) N"], values={"b": 0.3, "d": 0.1, "h": 0.2})
    assert balanced.view.horizon == 80


def test_a_lone_concentration_is_not_one_molecule():
    assert lv.scenario(equations=["C' = -C"], start={"C": 1e-6}).chance.size == 1e8
