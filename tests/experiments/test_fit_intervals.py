"""Intervals and warnings when errors differ in size, or a start is held at a count."""

import numpy as np
import pytest

import lv
from benchmarks.coverage import CASES, LOGISTIC, Case, measured, percent
from lv.experiments.fitting import profiles
from support import typed
from table_files import read

HELD = CASES["logistic, Poisson, start held at the count"]
TIMES = np.arange(21.0)


def table(**columns):
    rows = zip(*columns.values(), strict=True)
    return read("\n".join([",".join(columns), *(",".join(map(str, row)) for row in rows)]))


def width(result, name):
    return np.ptp(result.intervals[name])


def says(result, words):
    return any(words in warning for warning in result.warnings)


@pytest.mark.parametrize(
    "name",
    [
        "decay, 10% noise",
        "growth, Poisson",
        "logistic, 10% noise",
        "logistic, Poisson, start held at the count",
        "logistic, noise of one size",
    ],
)
def test_intervals_cover_the_truth_and_are_not_much_too_wide(name):
    """A true 95% falls below 34 of 40 once in 300 times."""
    for unknown in measured(CASES[name], range(40), resamples=79):
        assert unknown.covered >= 34, unknown
        assert unknown.width < 2, unknown


def test_a_start_that_is_not_a_count_is_taken_as_exact():
    counted, known = (HELD._replace(start=start).fitted(1) for start in ("first count", "truth"))
    assert counted.scenario.start != known.scenario.start
    assert width(known, "r") < width(counted, "r") / 2


def test_a_first_count_that_is_far_off_is_named_and_not_taken_for_streaks():
    counts = np.random.default_rng(0).poisson(1000 / (1 + 99 * np.exp(-TIMES / 2)))
    counts[0] = 4
    result = lv.fit(LOGISTIC.with_start("N", 4), table(t=TIMES, N=counts), fix_start=True)
    low, high = result.intervals["r"]
    assert low < 0.5 < 0.55 < high == result.scenario.values["r"]
    (warning,) = result.warnings
    assert "held at a count" in warning


def test_exact_data_with_a_held_start_have_no_warnings():
    result = Case(LOGISTIC, 20, 21, percent(0), start="first count").fitted(0, resamples=40)
    assert result.intervals["r"] == pytest.approx((0.5, 0.5), 1e-4)
    assert not result.warnings


def test_a_curve_through_every_count_gets_no_interval():
    data = table(t=[0, 8, 16], N=[10, 370, 950])
    result = lv.fit(LOGISTIC, data, fix_start=True, resamples=40)
    assert not result.intervals
    assert says(result, "No interval is given for r, K")


def test_a_scarce_species_is_judged_by_its_own_noise():
    x, y = np.exp(-TIMES / 5) * np.random.default_rng(0).normal(1, 0.1, (2, 21)) * [[1e7], [10]]
    result = lv.fit(typed("x' = -a x", "y' = -b y"), table(t=TIMES, x=x, y=y), resamples=79)
    assert not says(result, "does not depend")
    assert 0.1 < result.intervals["b"][0] < 0.2 < result.intervals["b"][1] < 0.4


def test_streaks_widen_the_intervals():
    """The same errors give a narrower interval when they are shuffled."""
    times, model = np.arange(60.0), typed("x' = a")
    errors = np.sin(times / 2)
    streaky, shuffled = (
        lv.fit(model, table(t=times, x=50 + times + e))
        for e in (errors, np.random.default_rng(0).permutation(errors))
    )
    assert says(streaky, "streaks")
    assert not shuffled.warnings
    assert width(streaky, "a") > 1.3 * width(shuffled, "a")


def test_an_interval_that_could_not_be_checked_is_not_given(monkeypatch):
    monkeypatch.setattr(profiles, "_BUDGET", 1)
    result = CASES["logistic, 10% noise"].fitted(0, resamples=40)
    assert not result.intervals
    assert says(result, "r, K, the start of N: the check would take too long")
