"""When a prediction of zero is close."""

import pytest

from lv.jobs import finish
from lv.lessons.files import read_lesson
from lv.lessons.marking import run_step

DECAY = "eq=x' = -k x&method=accurate&set.k={rate}&start.x={size}&horizon={time}&dt={step}"
SPRING = "eq=x' = k y&eq=y' = -k x - c k y&signed=1&set.k={rate}&start.x={size}&start.y=0"
SPRING += "&method=accurate&horizon={time}&dt={step}"
LOGISTIC = "eq=x' = k x (1 - x/(c K))&set.k={rate}&set.K={size}&start.x={size}"
LOGISTIC += "&method=accurate&horizon={time}&dt={step}"


def result_of(link, measure):
    text = f'''format = 2
        id = "zero"
        title = "Zero"
        [[steps]]
        scenario = "{link}"
        text = "A run."
        question = "How much?"
        number = "it"
        measures = {{ it = "{measure}" }}
        answer = "It is {{it}}."
    '''
    return finish(run_step(read_lesson(text, "zero").steps[0]))


@pytest.mark.parametrize(("size", "rate"), [(80, 1), (1e-7, 1), (1e9, 1e-4), (1e-12, 1e3)])
@pytest.mark.parametrize(
    ("link", "measure", "close"),
    [
        (DECAY, "end x", True),
        (DECAY, "lowest x", True),
        (DECAY, "end x with set.k=0", False),
        (DECAY, "rate x", False),
        (DECAY, "real-part", False),
        (SPRING + "&set.c=0", "mean x", True),
        (SPRING + "&set.c=0&method=euler", "mean y", True),
        (SPRING + "&set.c=0&method=euler", "peak y", False),
        (SPRING + "&set.c=0", "period", False),
        (SPRING + "&set.c=0", "lag y", False),
        (SPRING + "&set.c=1e-6", "real-part", True),
        (SPRING + "&set.c=0.1", "real-part", False),
        (LOGISTIC + "&set.c=1.0000001", "rate x", True),
        (LOGISTIC + "&set.c=1e6", "lowest x", False),
        (LOGISTIC + "&set.c=1e-5", "rest x", False),
    ],
)
def test_zero_gets_the_same_mark_in_any_units(link, measure, close, size, rate):
    result = result_of(link.format(size=size, rate=rate, time=20 / rate, step=0.1 / rate), measure)
    assert finish(result.mark(0.0)).right == close


def test_the_student_is_told_the_value_and_why_zero_is_close():
    result = result_of(DECAY.format(size=80, rate=1, time=20, step=0.1), "end x")
    assert finish(result.mark(0.0)).sentence == (
        "Close: the run gives 1.65e−7, which is almost zero on the scale of this run."
    )
    assert not finish(result.mark(1.0)).right
