"""Ordinary differential equations."""

from lv.dynamics.stability import Equilibrium, jacobian_at, kind_of, spectrum
from lv.dynamics.system import Family, State, System
from lv.equations.tree import Expr


class Continuous(System):
    """Each equation gives a variable's rate of change."""

    @property
    def changes(self) -> tuple[Expr, ...]:
        return self.equations

    @property
    def methods(self) -> tuple[Family, ...]:
        """Splitting needs two species, each with a per-capita rate set by the other."""
        pairs = zip(self.species, self.per_capita, strict=True)
        separable = all(rate is not None and name not in rate.names for name, rate in pairs)
        if self.size == 2 and separable and self.autonomous and not self.signed:
            return *super().methods, "splitting"
        return super().methods

    def linearise(self, state: State, values: State) -> Equilibrium:
        matrix = jacobian_at(self, state, values)
        eigenvalues = spectrum(matrix)
        return Equilibrium(state, matrix, eigenvalues, kind_of(eigenvalues))
