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


def _mutualism(x, y, *, r1, r2, b1, b2, H, c):
    return x * (r1 + b1 * y / (H + y) - c * x), y * (r2 + b2 * x / (H + x) - c * y)


def _food_chain(x, y, z, *, a1, b1, a2, b2, d1, d2):
    grazed, hunted = a1 * x * y / (1 + b1 * x), a2 * y * z / (1 + b2 * y)
    return x - x * x - grazed, grazed - hunted - d1 * y, hunted - d2 * z


def _cyclic(*x, a, b):
    return x * (1 - np.array(x) - a * np.roll(x, -1) - b * np.roll(x, 1))


def _four(*x, **p):
    effects = np.array([[p.get(f"a{i}{j}", 1) for j in "1234"] for i in "1234"])
    return np.array([p[f"r{i}"] for i in "1234"]) * x * (1 - effects @ x)


def _sir(s, i, _r, *, beta, gamma):
    return -beta * s * i, (beta * s - gamma) * i, gamma * i


RATES = {
    **dict.fromkeys(["classic", "dynamic", "harvest"], _classic),
    "competition": _competition,
    "holling": _holling,
    "mutualism": _mutualism,
    "food-chain": _food_chain,
    "cyclic": _cyclic,
    "four-competitors": _four,
    "sir": _sir,
}


def reference_rates(scenario):
    rates = RATES[scenario.model.id]
    return lambda _t, state: np.array(rates(*state, **scenario.values, **scenario.choices))


def reference_run(scenario, times):
    span, start = (0, times[-1]), scenario.problem.start
    rates = reference_rates(scenario)
    return solve_ivp(rates, span, start, "DOP853", t_eval=times, rtol=1e-12, atol=1e-30).y.T
