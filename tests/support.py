"""Shorthand for tests, and the models written out again by hand as an independent reference."""

import numpy as np
from scipy.integrate import solve_ivp

import lv
from lv.state.links import from_link

PRESETS = [(model.id, preset.id) for model in lv.catalogue() for preset in model.presets]


def linked(fragment):
    scenario, problems = from_link(fragment)
    assert not problems
    return scenario


def typed(*equations, start=None, signed=False, **values):
    return lv.scenario(equations=equations, start=start, signed=signed, values=values)


def classic(alpha, beta, gamma, delta, start, **options):
    values = {"alpha": alpha, "beta": beta, "gamma": gamma, "delta": delta}
    return lv.scenario(
        "classic", values=values, start=dict(zip("NP", start, strict=True)), **options
    )


def _classic(n, p, *, alpha, beta, gamma, delta, K=np.inf, m=0, e1=0, e2=0):
    return n * (alpha * (1 - n / K) - beta * p - e1), p * (delta * n - gamma - m * p - e2)


def _competition(x, y, *, r1, r2, K1, K2, alpha12, alpha21):
    return r1 * x * (1 - (x + alpha12 * y) / K1), r2 * y * (1 - (y + alpha21 * x) / K2)


def _holling(n, p, *, growth, response, r, K, theta, a, h, f, q):
    crowding = {"exponential": 0, "logistic": n / K, "theta": abs(n / K) ** theta}[growth]
    met = a * n * n if response == "3" else a * n
    eaten = met if response == "1" else met / (1 + h * met)
    return r * n * (1 - crowding) - eaten * p, f * eaten * p - q * p


RATES = {"classic": _classic, "dynamic": _classic, "competition": _competition, "holling": _holling}


def reference_rates(scenario):
    rates = RATES[scenario.model.id]
    return lambda _t, state: np.array(rates(*state, **scenario.values, **scenario.choices))


def reference_run(scenario, times):
    span, start = (0, times[-1]), scenario.problem.start
    rates = reference_rates(scenario)
    return solve_ivp(rates, span, start, "DOP853", t_eval=times, rtol=1e-12, atol=1e-30).y.T
