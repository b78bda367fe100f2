"""A system's rates as a tape for interval bounds, with the nodes that time can move."""

from array import array
from functools import lru_cache

from lv.equations.system import System
from lv.equations.tree import TIME
from lv.solvers.tapes import Fields, tape_fields


@lru_cache(maxsize=64)
def forcing_fields(system: System) -> Fields:
    """The fields of a `Forcing` record, or only an empty `watched` if time can hide nothing."""
    clocks = [rate.names.isdisjoint(system.species) for rate in system.velocities]
    timed = {TIME, *(name for name, clock in zip(system.species, clocks, strict=True) if clock)}
    if not any(rate.names & timed for rate in system.velocities):
        return {"watched": array("q")}
    fields, nodes = tape_fields(system, system.velocities)
    sharp = {"min", "^", "exp", "sin", "step", "floor"}
    watched = array(
        "q", (k for node, k in nodes.items() if node.names & timed and node.op in sharp)
    )
    return {**fields, "watched": watched, "streaks": watched, "clocks": array("q", clocks)}
