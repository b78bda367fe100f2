"""The Dormand-Prince 5(4) pair with dense output, unrolled into a generator for each system.

The coefficients are those of Dormand and Prince (1980); the dense output is Shampine's (1986).
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from lv.equations.codegen import assignments, define, indented, numbered, packed, weighted
from lv.equations.system import System
from lv.solvers.events import SIZE_LIMIT

NODES = (0.0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1.0, 1.0)
STAGES = (
    (),
    (1 / 5,),
    (3 / 40, 9 / 40),
    (44 / 45, -56 / 15, 32 / 9),
    (19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729),
    (9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656),
    (35 / 384, 0.0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84),
)
ERROR = (71 / 57600, 0.0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40)
DENSE = (
    -12715105075 / 11282082432,
    0.0,
    87487479700 / 32700410799,
    -10690763975 / 1880347072,
    701980252875 / 199316789632,
    -1453857185 / 822651844,
    69997945 / 29380423,
)
SAFETY, MIN_SHRINK, MAX_GROWTH = 0.9, 0.2, 5.0
SMALLEST_STEP = 1e-200
# Steps shrink to meet the size limit and the extinction threshold this closely.
EVENT_PRECISION = 1e-5
# A variable on a linear scale is held to the tolerance down to this share of its peak.
SMALL_SHARE = 1e-3

# How each variable is carried.
LOG, FLOORED, FREE, ABSENT = "log", "floored", "free", "absent"


def _value(mode: str, carried: str) -> str:
    if mode == FLOORED:
        return f"({carried} if {carried} > 0.0 else 0.0)"
    return f"exp({carried})" if mode == LOG else carried


def _slopes(system: System, modes: tuple[str, ...], stage: int) -> list[str]:
    """Statements that find one stage's slopes k at the carried values v."""
    live = [i for i, mode in enumerate(modes) if mode != ABSENT]
    rates = [(modes[i] == LOG and system.per_capita[i]) or system.rates[i] for i in live]
    names = system.identifiers("y", f"(t + {NODES[stage]!r} * h)")
    lines = [f"y{i} = {_value(modes[i], f'v{i}')}" for i in live]
    lines += assignments([f"k{stage}_{i}" for i in live], rates, names)
    for i in live:
        if modes[i] == FLOORED:
            lines.append(f"held{i} = v{i} <= 0.0 and k{stage}_{i} < 0.0")
            lines.append(f"if held{i}: k{stage}_{i} = 0.0")
    return lines


def _stages_of(i: int) -> list[str]:
    return [f"k{stage}_{i}" for stage in range(len(STAGES))]


def _attempt(system: System, modes: tuple[str, ...], live: list[int]) -> list[str]:
    """Statements that try a step of size h from u to v, and estimate its error."""
    lines = []
    for stage in range(1, len(STAGES)):
        lines += [f"v{i} = u{i} + h * {weighted(STAGES[stage], _stages_of(i))}" for i in live]
        lines += _slopes(system, modes, stage)
    for i in live:
        scale = "" if modes[i] == LOG else f" / (abs(u{i}) + {SMALL_SHARE!r} * peak{i})"
        lines.append(f"e{i} = h * {weighted(ERROR, _stages_of(i))}{scale}")
    squares = " + ".join(f"e{i} * e{i}" for i in live) or "0.0"
    return [*lines, f"error = sqrt({squares}) / tolerance"]


def _sampling(modes: tuple[str, ...], live: list[int]) -> list[str]:
    """Statements that add a row for each wanted time inside the accepted step."""
    prepare, values = [], ["0.0"] * len(modes)
    for i in live:
        prepare += [
            f"a{i} = v{i} - u{i}",
            f"b{i} = h * k0_{i} - a{i}",
            f"c{i} = a{i} - h * k6_{i} - b{i}",
            f"d{i} = h * {weighted(DENSE, _stages_of(i))}",
        ]
        values[i] = _value(modes[i], f"w{i}")
    sample = [
        "share = (wanted - t) / h",
        "rest = 1.0 - share",
        *(
            f"w{i} = u{i} + share * (a{i} + rest * (b{i} + share * (c{i} + rest * d{i})))"
            for i in live
        ),
        f"rows += {packed(['wanted', *values])}",
        "unplotted = 0",
        "reached += 1",
        "if reached == count:",
        "    times, count, rows, work, detail = yield reached, end, None",
        "    reached = 0",
        "wanted = times[reached]",
    ]
    return ["if wanted <= end:", *indented([*prepare, "while wanted <= end:", *indented(sample)])]


def _commit(modes: tuple[str, ...], live: list[int]) -> list[str]:
    """Statements that move to the end of the accepted step."""
    state = packed(numbered("y", len(modes)))
    lines = []
    for i in live:
        lines.append(f"u{i} = {f'y{i}' if modes[i] == FLOORED else f'v{i}'}; k0_{i} = k6_{i}")
        lines.append(f"x{i} = y{i}")
        if modes[i] != LOG:
            lines.append(f"if abs(y{i}) > peak{i}: peak{i} = abs(y{i})")
        if modes[i] == FLOORED:
            lines.append(f"if held{i}: clamped.setdefault({i}, end)")
        if modes[i] != FREE:
            lines.append(
                f"if y{i} < threshold and k0_{i} < 0.0: return reached, end, {state}, work"
            )
    return [
        *lines,
        "unplotted += 1",
        "if unplotted >= detail and end > t:",
        f"    rows += {packed(['end', *numbered('y', len(modes))])}",
        "    unplotted = 0",
        "t = end",
    ]


@lru_cache(maxsize=64)
def kernel(system: System, modes: tuple[str, ...]) -> Callable[..., Any]:
    """A generator function that integrates for as long as it is sent requests.

    A request is (times, count, rows, work, detail). The answer is (times reached, t, cause of a
    stop or None). The generator returns (times reached, t, state, work left) when a population
    falls below the threshold.
    """
    live = [i for i, mode in enumerate(modes) if mode != ABSENT]
    setup = system.unpacking()
    for i, mode in enumerate(modes):
        setup.append(f"y{i} = x{i}; u{i} = v{i} = {f'ln(x{i})' if mode == LOG else f'x{i}'}")
        setup.append(f"peak{i} = abs(x{i}) or typical")
    too_large = " or ".join(f"abs(y{i}) > {SIZE_LIMIT!r}" for i in live) or "False"
    cutoff = f"{1 - EVENT_PRECISION!r} * threshold"
    overshot = " or ".join(f"y{i} < {cutoff} < threshold <= x{i}" for i in live) or "False"
    loop = [
        "if work <= 0:",
        "    times, count, rows, work, detail = yield reached, t, None",
        "    reached = 0; wanted = times[0]",
        "work -= 1; credit -= 1",
        f"if credit < 0 or h < {SMALLEST_STEP!r}: yield reached, t, cause",
        "try:",
        *indented(_attempt(system, modes, live)),
        "except MATH_ERRORS:",
        f"    h *= {MIN_SHRINK!r}; cause = 'undefined'",
        "    continue",
        f"factor = {SAFETY!r} * (error + 1e-10) ** -0.2",
        "if not error <= 1.0:",
        f"    h *= factor if factor > {MIN_SHRINK!r} else {MIN_SHRINK!r}",
        "    continue",
        f"if {too_large}:",
        f"    if h < {EVENT_PRECISION!r} * t: yield reached, t, 'overflow'",
        f"    h *= {MIN_SHRINK!r}",
        "    continue",
        f"if threshold and ({overshot}):",
        f"    h *= {MIN_SHRINK!r}",
        "    continue",
        "end = t + h",
        "if end > t: cause = 'stiff'",
        *_sampling(modes, live),
        *_commit(modes, live),
        "credit += h * refill",
        "if credit > reserve: credit = reserve",
        f"h *= factor if factor < {MAX_GROWTH!r} else {MAX_GROWTH!r}",
    ]
    return define(
        "t, h, state, values, tolerance, typical, threshold, clamped, reserve, refill",
        [
            *setup,
            *_slopes(system, modes, 0),
            "times, count, rows, work, detail = yield",
            "reached = unplotted = 0; wanted = times[0]; credit = reserve; cause = 'stiff'",
            "while True:",
            *indented(loop),
        ],
    )
