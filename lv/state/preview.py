"""The whole run at a glance, quick enough to follow a slider."""

from array import array
from dataclasses import dataclass, replace

from lv.solvers.events import Events
from lv.solvers.factory import make_solver
from lv.solvers.trajectory import steps_to_reach
from lv.state.history import Extent
from lv.state.scenario import Scenario

# Past this many steps, drawing them costs too much, and `accurate` looks the same and stands in ...
_OWN_STEPS = {"rk4": 3_000, "rk2": 8_000, "symplectic": 8_000, "euler": 20_000, "accurate": 0}
# ... which holds only where the steps are small.
_SMALL_STEP = 0.1
# For `accurate`: the tolerance, the number of even points, and the most steps between points.
_CAREFUL, _HURRIED = (1e-8, 1_000, 2), (1e-5, 200, 1)
_WORK = 20_000  # the most rows that are worth drawing


@dataclass(frozen=True, eq=False)
class Preview:
    """Rows of t and the state up to the horizon, or as far as bounded work gets."""

    rows: "array[float]"
    extent: Extent
    events: Events
    undisturbed: "Preview | None" = None  # the same without the scenario's events, if it has any


def preview(scenario: Scenario, *, hurried: bool = False) -> Preview:
    """Run a scenario to its horizon; if `hurried`, only as exactly as the eye can follow a drag."""
    problem, horizon = scenario.problem, scenario.view.horizon
    rows = array("d", (0.0, *problem.start))
    steps = steps_to_reach(horizon, scenario.dt)
    coarse = scenario.dt > _SMALL_STEP and scenario.method != "accurate"
    stand_in = steps > _OWN_STEPS[scenario.method] or (hurried and scenario.method == "rk4")
    if coarse or not stand_in or problem.system.discrete:
        solver = make_solver(problem, scenario.method, scenario.dt, jumps=True)
    else:
        tolerance, steps, detail = _HURRIED if hurried else _CAREFUL
        solver = make_solver(
            problem, dt=horizon / steps, tolerance=tolerance, detail=detail, jumps=True
        )
    rows.extend((0.0, *solver.state) * (solver.state != problem.start))  # an event at t = 0
    rows += solver.advance(steps, _WORK)
    found = _of_rows(rows, problem.system.size, solver.events)
    if not scenario.events:
        return found
    return replace(found, undisturbed=preview(scenario.with_events(()), hurried=hurried))


def around_start(scenario: Scenario) -> Preview:
    """A stand-in that tells nothing of the run: the start, and twice the start."""
    start = scenario.problem.start
    rows = array("d", [0.0, *start, 0.0, *(2 * x for x in start)])
    return _of_rows(rows, len(start), Events())


def _of_rows(rows: "array[float]", size: int, events: Events) -> Preview:
    extent = Extent(size)
    extent.include(rows)
    return Preview(rows, extent, events)
