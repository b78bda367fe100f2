"""The cells of the exported script that deal with events and delays."""

from collections.abc import Mapping

from lv.dynamics.generations import Generations
from lv.dynamics.problem import Problem
from lv.equations.events import Event
from lv.web.panels.python_source import source

PAST = '''\
past = []  # for each step: its two times, and the state and the rates at each


def delayed(column, t, lag, present):
    """A variable as it was a lag ago, by a cubic through the step that holds that time."""
    if lag == 0 or t <= lag:
        return present if lag == 0 else start[column]
    k = bisect.bisect(past, t - lag, key=lambda piece: piece[0])
    t0, t1, x0, x1, f0, f1 = past[max(k - 1, 0)]
    s, h = (t - lag - t0) / (t1 - t0), t1 - t0
    bend = (1 - 2 * s) * (x1 - x0) + (s - 1) * h * f0 + s * h * f1
    return ((1 - s) * x0 + s * x1 + s * (s - 1) * bend)[column]'''

_FIRE = '''\
def fire(t, state):
    """Apply the events that are due, and those whose condition has turned true."""
    for _ in range(1000):
        for entry in conditions:
            entry[2] = entry[2] and entry[0](t, state)
        turned = [entry for entry in conditions if entry[0](t, state) and not entry[2]]
        if agenda and agenda[0][0] <= t + TINY:
            state = clamp(state, agenda.pop(0)[2](t, state))
        elif turned:
            turned[0][2] = True
            state = clamp(state, turned[0][1](t, state))
        else:
            return state
    raise RuntimeError("The events fire without end.")'''

_LOCATE = """\
        waiting = [holds for holds, _, held in conditions if not held]
        if any(holds(stop, new) for holds in waiting):  # find when, by halving
            low = t
            while stop - low > 4 * TINY:
                middle = (low + stop) / 2
                trial = step(t, state, middle - t)
                if any(holds(middle, trial) for holds in waiting):
                    stop, new = middle, trial
                else:
                    low = middle
"""


def _event(k: int, event: Event, problem: Problem, names: Mapping[str, str]) -> list[str]:
    """The function that applies an event, and for "when" the one that tests its condition."""
    species = ", ".join(names[name] for name in problem.system.species) + ","
    targets, values = zip(*event.changes, strict=True)
    shared = [names[name] for name in targets if name in problem.system.parameters]
    body = [f"global {', '.join(shared)}"] * bool(shared) + [
        f"{species} = state",
        f"{', '.join(map(names.__getitem__, targets))} = "
        + ", ".join(source(value, names) for value in values),
        f"return np.array([{species[:-1]}], float)",
    ]
    cells = [f"def event_{k}(t, state):\n    " + "\n    ".join(body)]
    if event.kind == "when":
        test = f"    {species} = state\n    return {source(event.trigger, names)} > 0"
        cells.append(f"def holds_{k}(t, state):\n{test}")
    return cells


def _schedule(problem: Problem, names: Mapping[str, str]) -> str:
    lines = ["agenda, conditions = [], []"]
    for k, event in enumerate(problem.events, 1):
        trigger = source(event.trigger, names)
        if event.kind == "when":
            lines.append(f"conditions.append([holds_{k}, event_{k}, holds_{k}(0, start)])")
        elif event.kind == "at":
            lines.append(f"agenda.append(({trigger}, {k}, event_{k}))")
        else:
            first = source(event.first, names) if event.first else trigger
            last = f"min({source(event.last, names)}, steps * dt)" if event.last else "steps * dt"
            times = f"np.arange({first}, {last} + 1e-9, {trigger})"
            lines.append(f"agenda += [(t, {k}, event_{k}) for t in {times}]")
    return "\n".join([*lines, "agenda.sort(key=lambda entry: (round(entry[0], 9), entry[1]))"])


def _advance(problem: Problem, names: Mapping[str, str]) -> str:
    events, delays = problem.events, problem.system.delays
    lags = ", ".join(dict.fromkeys(source(delay.args[1], names) for delay in delays))
    ends = ["end", *["*(entry[0] for entry in agenda[:1])"] * bool(events)]
    lines = ["def advance(t, state, end):", "    while t < end - 4 * TINY:"]
    if delays:
        lines = [
            "stops = [0.0]  # jumps, whose echoes one and two lags later end a step too",
            "",
            *lines,
        ]
        lines.append(f"        lags = [lag for lag in [{lags}] if lag]")
        lines.append(
            "        echoes = [s + a + b for s in stops for a in lags for b in [0, *lags]]"
        )
        ends += ["*(t + lag for lag in lags)", "*(s for s in echoes if s > t + 4 * TINY)"]
    lines.append(f"        stop = min([{', '.join(ends)}])")
    lines.append("        new = step(t + TINY, state, stop - t - 2 * TINY)")
    lines += [_LOCATE.rstrip()] * any(event.kind == "when" for event in events)
    lines.append("        new = clamp(state, new)")
    if delays:
        slopes = "rates(t + TINY, state), rates(stop - TINY, new)"
        lines.append(f"        past.append((t, stop, state, new, {slopes}))")
    lines.append("        t, state = stop, " + ("fire(stop, new)" if events else "new"))
    if delays and events:
        recent = "[s for s in stops if s > t - 2 * max(lags, default=0)]"
        lines.append(f"        if state is not new:\n            stops[:] = {recent} + [t]")
    return "\n".join([*lines, "    return state"])


def interruption_cells(problem: Problem, names: Mapping[str, str]) -> list[str]:
    """Cells that define `fire`, if there are events, and `advance`, which takes a whole step."""
    lost = f"(new < {problem.threshold!r}) & (new < state)" if problem.threshold else ""
    kept = f"np.where({lost}, 0, np.maximum(new, 0))" if lost else "np.maximum(new, 0)"
    cells = [
        "TINY = 1e-11  # keeps a step on its own side of a jump",
        f"def clamp(state, new):\n    return {'new' if problem.system.signed else kept}",
    ]
    for k, event in enumerate(problem.events, 1):
        cells += _event(k, event, problem, names)
    cells += [_schedule(problem, names), _FIRE] * bool(problem.events)
    if isinstance(problem.system, Generations):
        body = "fire(end, clamp(state, next_generation(t, state)))"
        return [*cells, f"def advance(t, state, end):\n    return {body}"]
    return [*cells, _advance(problem, names)]
