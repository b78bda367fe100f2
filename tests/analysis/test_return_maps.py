"""One classifier for forcing, events, generations and delays, against closed forms and scipy."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import lv
from support import typed


def analysed(text, *, signed=False):
    return lv.analyse(typed(*text.split(";"), signed=signed))


@pytest.mark.parametrize("unit", [1e-5, 1, 1e5])
@pytest.mark.parametrize("kept", [0.9, 0.5, 0.4975, 0.49659, 0.49])
def test_a_pulsed_harvest_near_its_limit(kept, unit):
    """The multiplier is e^-0.7 / kept, which is 1 at 0.496585."""
    text = f"N' = {0.7 / unit} N (1 - N/40); every {unit}: N = {kept} N; N(0) = 9"
    outcome, growth = analysed(text).outcome, math.exp(0.7)
    after = 40 * (kept * growth - 1) / (growth - 1)
    if after < 0:
        assert outcome.rest == (0,)
    else:
        assert (outcome.kind, outcome.cycle.period) == ("forced cycle", pytest.approx(unit))
        assert outcome.cycle.points == (pytest.approx((after,), rel=1e-3),)


def test_an_epidemic_that_follows_the_seasons_only_after_centuries():
    contact = "900 (1 + 0.03 cos(2 pi t)) S I"
    text = f"S' = 0.01 - {contact} - 0.01 S; I' = {contact} - 60 I; S(0) = 0.07; I(0) = 2e-4"
    cycle = analysed(text).outcome.cycle

    def rates(t, y):
        force = 900 * (1 + 0.03 * np.cos(math.tau * t))
        return 0.01 - force * y[0] * np.exp(y[1]) - 0.01 * y[0], force * y[0] - 60

    times = np.linspace(700, 701, 400)
    run = solve_ivp(rates, (0, 701), (0.07, math.log(2e-4)), "DOP853", times, rtol=1e-9, atol=1e-11)
    assert (cycle.period, cycle.highs[1]) == pytest.approx((1, np.exp(run.y[1].max())), rel=1e-4)


@pytest.mark.parametrize(
    ("text", "kind", "period"),
    [
        ("N' = N (if(mod(t, 12) < 5, 0.6, -0.2) - N/50)", "forced cycle", 12),
        ("x' = 1 - x + abs(sin(t))", "forced cycle", math.pi),
        ("x' = 1 - x + sin(pi t); every 3: x = x/2", "forced cycle", 6),
        ("N(t+1) = 2 N/(1 + N/(9 + sin(2 pi t/5)))", "forced cycle", 5),
        ("N(t+1) = 2 N/(1 + N/(9 + sin(t)))", "quasi-periodic", None),
        ("x' = 1 - x + sin(t); every 3: x = x/2", "quasi-periodic", None),
        ("x' = x (1 - y); y' = y (x - 1 - step(t - 900)); x(0) = 2.001", "neutral cycle", ...),
        ("x(t+1) = (1 + x)/y; y(t+1) = x; x(0) = 2; y(0) = 5", "neutral cycle", 5),
        ("x' = 2 - x; when x > 1.5: x = 0.5; x(0) = 0", "limit cycle", math.log(3)),
        ("x(t+1) = 3.56994 x (1 - x); x(0) = 0.3", "limit cycle", 256),
    ],
)
def test_each_kind_of_section(text, kind, period):
    analysis = analysed(text)
    assert analysis.outcome.kind == kind
    assert period is ... or analysis.period == pytest.approx(period)


@pytest.mark.parametrize(("r", "kind"), [(1.999, "equilibrium"), (2.05, "quasi-periodic")])
def test_a_slowly_fading_rotation_is_no_torus(r, kind):
    assert (
        analysed(f"x(t+1) = {r} x (1 - y); y(t+1) = x; x(0) = 0.4; y(0) = 0.3").outcome.kind == kind
    )


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("x(t+1) = 3.9 x (1 - x); z(t+1) = z (0.3 + x); x(0) = 0.3", "chaos"),
        ("x' = 2 - x + sin(t) + sin(sqrt(3) t); z' = z (x - 2.1)", "quasi-periodic"),
        ("x' = x (1 - x(t - 2)); z' = z (x - 1.1); x(0) = 0.5", "limit cycle"),
    ],
)
def test_a_species_that_dies_out_beside_one_that_keeps_moving_is_named(text, kind):
    analysis = analysed(text)
    assert (analysis.outcome.kind, analysis.outcome.lost) == (kind, (1,))
    assert analysis.sentence.endswith("Dying out along the way: z.")


def test_leaps_along_a_slow_spiral_do_not_change_a_total():
    stages = "X' = I - 0.05 X; Y' = 0.05 (X - Y); Z' = 0.05 (Y - Z)"
    text = (
        f"S' = 0.05 Z - 3 S I; I' = 3 S I - I; {stages}; I(0) = 0.01; X(0) = 0; Y(0) = 0; Z(0) = 0"
    )
    outcome = analysed(text).outcome
    assert sum(outcome.rest or outcome.cycle.start) == pytest.approx(1.01, rel=1e-5)


@pytest.mark.parametrize("start", [1.7, 2, 2.6])
def test_rounding_makes_no_cycle_of_a_loop_that_attracts(start):
    text = f"x' = y; y' = x - x^3 - y (y^2/2 - x^2/2 + x^4/4); x(0) = {start}; y(0) = 0"
    assert analysed(text, signed=True).outcome.kind == "heteroclinic cycle"


def test_a_spiral_far_from_zero_is_no_cycle():
    rest = analysed("x' = y; y' = 900 - x - 0.3 y; x(0) = 899", signed=True).outcome.rest
    assert rest == pytest.approx((900, 0))
