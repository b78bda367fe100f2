"""Branches of equilibria along a parameter, and the points where they change."""

from typing import NamedTuple

from lv.dynamics.system import State


class BranchPoint(NamedTuple):
    """An equilibrium at one value of the parameter."""

    value: float
    state: State
    stability: str  # "stable", "unstable" or "neutral"


class Bifurcation(NamedTuple):
    """A value of the parameter at which equilibria meet or change their stability, and where."""

    kind: str  # hopf, transcritical, fold, pitchfork, period-doubling or neimark-sacker
    value: float
    state: State
