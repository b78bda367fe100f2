import pytest

import lv
from lv.equations.printing import to_text
from lv.equations.reader import read_equations
from lv.equations.tokens import EquationError
from lv.state.links import from_link, to_link
from support import typed


def rates(text):
    return {name: to_text(rate) for name, rate in read_equations(text.split("\n")).rates.items()}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("infection: S -> I: b S I / M  # a note", {"S": "-b*S*I/M", "I": "b*S*I/M"}),
        ("-> N: m\nN ->: d N", {"N": "m - d*N"}),
        ("∅ → N: m; N --> 0: dN", {"N": "m - d*N"}),
        ("2P -> Q: k; Q -> P + P: j", {"P": "-2*k + 2*j", "Q": "k - j"}),
        ("prey births: N -> 2*N: r N\nN ->: r N^2/K", {"N": "r*N*(1 - N/K)"}),
        ("P' = -P\nN + P -> P: a N P\nN' = N", {"P": "-P", "N": "N - a*N*P"}),
        ("A <-> B: k (A - B)", {"A": "-k*(A - B)", "B": "k*(A - B)"}),
        ("-> N: t > 5 ? a : b", {"N": "if((t > 5), a, b)"}),
        ("N(t+1) = N\nN -> M: m N", {"N": "N - m*N", "M": "M + m*N"}),
        ("N' = -N\nat 3: N -> 5", {"N": "-N"}),
    ],
)
def test_flows_add_to_the_rates(text, expected):
    assert list(rates(text).items()) == list(expected.items())


@pytest.mark.parametrize(
    ("call", "meaning"),
    [
        ("RandNormal(a, 2)", "normal(a, 2)"),
        ("rnorm(1, a, 2)", "normal(a, 2)"),
        ("rand(1, 1)", "uniform(0, 1)"),
        ("randn(1, 1)", "normal(0, 1)"),
        ("randn()", "normal(0, 1)"),
        ("Rand(a, 2)", "uniform(a, 2)"),
        ("RandPoisson(a)", "poisson(a)"),
        ("RandBinomial(N, a)", "binomial(N, a)"),
        ("rbinom(1, N, a)", "binomial(N, a)"),
        ("RandBoolean(a)", "binomial(1, a)"),
        ("RandLognormal(a, 2)", "lognormal(a, 2)"),
        ("rlnorm(1, 0, 0)", "lognormal(1, 0)"),
        ("normal N + uniform", "normal*N + uniform"),
    ],
)
def test_draws_have_other_spellings_and_may_be_names(call, meaning):
    assert to_text(typed(f"N(t+1) = {call}").system.with_draws[0]) == meaning


def test_analysis_has_each_draws_mean():
    text = "b ~ uniform(p, q)\nN(t+1) = binomial(N, b) + poisson(lognormal(m, s))"
    assert rates(text) == {"N": "N*((p + q)/2) + m"}
    assert set(typed(text).values) == {"p", "q", "m", "s"}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("S -> I", "Write a flow"),
        ("S -> I, b*S*I", "Write a flow"),
        ("S -> I -> R: 0.1 S", "Write a flow"),
        ("r ~ beta(2, 3)\nN' = r", "one of these draws"),
        ("S -> I:", "Write a flow"),
        ("S I -> R: k", "Write a flow"),
        ("0.5 S -> I: k", "whole number"),
        ("-> 1e9 S: k", "1,000,000"),
        ("N -> N: b N", "changes nothing"),
        ("t -> N: 1", "is taken"),
        ("N' = normal(1, 2) N", "every instant"),
        ("r = normal(1, 2)\nN -> 2 N: r N", "every instant"),
        ("r ~ normal(N, 2)\nN' = r N", "only on numbers"),
        ("N' = N\nN(0) = poisson(9)", "start cannot be drawn"),
        ("N' = N\nN0 ~ poisson(9)", "start cannot be drawn"),
        ("N' = N\nwhen uniform(0, 1) < 0.1: N = 1", "after the colon"),
        ("N(t+1) = rnorm(50, 1, 2)", r"normal\(mean, sd\)"),
        ("B = normal(N, 1)\nN(t+1) = delay(B, 1)", "cannot be delayed"),
    ],
)
def test_mistakes_are_named(text, words):
    with pytest.raises(EquationError, match=words):
        read_equations(text.split("\n"))


def test_a_link_keeps_an_added_event_with_its_draw():
    scenario = lv.scenario("growth", events=["every 1: N = binomial(N, 0.9)"])
    again = from_link(to_link(scenario)).scenario
    assert again.problem == scenario.problem
    assert lv.run(again, 5).final == lv.run(scenario, 5).final
    assert lv.run(again.with_setting("seed", "2"), 5).final != lv.run(scenario, 5).final
