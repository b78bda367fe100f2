"""A system of differential or difference equations, and the functions that are derived from it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from lv.equations import codegen
from lv.equations.algebra import derivative, factor_out, substitute
from lv.equations.lags import delays_in, undelayed, with_delays_as
from lv.equations.tree import TIME, Expr, symbol

State = tuple[float, ...]
# Takes the time, the state and the parameter values. May raise one of MATH_ERRORS.
Function = Callable[[float, Sequence[float], Sequence[float]], State]


@dataclass(frozen=True)
class System:
    """One rate for each species. Unless it is `signed`, no variable may be negative.

    Generations and delays keep their equations in `laws`. Their `rates` serve only to find
    equilibria: they are the change in one generation, or the rates with the delays left out.
    """

    species: tuple[str, ...]
    parameters: tuple[str, ...]
    rates: tuple[Expr, ...]
    signed: bool = False
    laws: tuple[Expr, ...] = ()
    discrete: bool = False  # whether the laws give each species' next generation

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """Kept, since a system is the key of many caches."""
        return hash((self.species, self.parameters, self.rates, self.signed, self.laws))

    @staticmethod
    def of(
        equations: Mapping[str, Expr], parameters: Sequence[str], *, signed: bool, discrete: bool
    ) -> "System":
        """The system of each species' rate, or if `discrete` of its next generation."""
        laws = tuple(equations.values())
        rates = tuple(
            Expr("-", law, symbol(name)) if discrete else undelayed(law)
            for name, law in equations.items()
        )
        own = laws if rates != laws else ()
        return System(tuple(equations), tuple(parameters), rates, signed, own, discrete)

    @property
    def written(self) -> tuple[Expr, ...]:
        """The right-hand sides, as the model has them."""
        return self.laws or self.rates

    @cached_property
    def delays(self) -> tuple[Expr, ...]:
        """The distinct delays in the equations."""
        return delays_in(self.laws)

    @cached_property
    def stepped(self) -> "System":
        """What a step evaluates: the written equations, with a last parameter for each delay."""
        names = {delay: symbol(f"delay {k}") for k, delay in enumerate(self.delays)}
        rates = tuple(with_delays_as(law, names.__getitem__) for law in self.laws)
        parameters = (*self.parameters, *(name.name for name in names.values()))
        return System(self.species, parameters, rates, self.signed) if rates else self

    def with_delays(self, expr: Expr) -> Expr:
        """An expression in the names of `stepped`, with the delays put back."""
        names = self.stepped.parameters[len(self.parameters) :]
        return substitute(expr, dict(zip(names, self.delays, strict=True)))

    @property
    def size(self) -> int:
        """The number of species."""
        return len(self.species)

    @cached_property
    def autonomous(self) -> bool:
        """Whether time appears in no equation."""
        return all(TIME not in rate.names for rate in self.rates)

    @cached_property
    def per_capita(self) -> tuple[Expr | None, ...]:
        """Each rate divided by its own population, where that population is a factor of it."""
        return tuple(map(factor_out, self.rates, self.species))

    @cached_property
    def logarithmic(self) -> tuple[bool, ...]:
        """For each variable, whether adaptive methods follow its logarithm."""
        return tuple(
            rate is not None and not (self.signed or self.discrete)
            for rate in self.stepped.per_capita
        )

    @cached_property
    def velocities(self) -> tuple[Expr, ...]:
        """The rate of each variable's logarithm where that is followed, and else its own rate."""
        triples = zip(self.logarithmic, self.per_capita, self.rates, strict=True)
        return tuple((log and share) or rate for log, share, rate in triples)

    @cached_property
    def separable(self) -> bool:
        """Whether there are two species, each with a per-capita rate set by the other alone."""
        pairs = zip(self.species, self.per_capita, strict=True)
        return (
            self.size == 2
            and self.autonomous
            and not (self.signed or self.laws)
            and all(rate is not None and name not in rate.names for name, rate in pairs)
        )

    def slopes(self, exprs: Sequence[Expr]) -> tuple[Expr, ...]:
        """The derivative of each expression by each species, row by row."""
        return tuple(derivative(expr, name) for expr in exprs for name in self.species)

    def identifiers(self, state: str = "x", time: str = "t") -> dict[str, str]:
        """What each name is called in generated code."""
        names = {name: f"{state}{i}" for i, name in enumerate(self.species)}
        return names | {name: f"p{i}" for i, name in enumerate(self.parameters)} | {TIME: time}

    def unpacking(self) -> list[str]:
        """Generated statements that spread `state` and `values` over local variables."""
        return [
            f"{codegen.packed(codegen.numbered('x', self.size))} = state",
            f"{codegen.packed(codegen.numbered('p', len(self.parameters)))} = values",
        ]

    def compile(self, exprs: Sequence[Expr], library: Mapping[str, Any] | None = None) -> Function:
        """A function that evaluates expressions in this system's names.

        A `library` has a function for each of `codegen.CALLS`, and `choose` for an `if`.
        """
        calls = codegen.CALLS | {"if": "choose"} if library else codegen.CALLS
        library = library or codegen.SCALAR_LIBRARY
        results = codegen.numbered("r", len(exprs))
        body = self.unpacking() + codegen.assignments(results, exprs, self.identifiers(), calls)
        return codegen.define(
            "t, state, values", [*body, f"return {codegen.packed(results)}"], library
        )

    @cached_property
    def field(self) -> Function:
        """The rates."""
        return self.compile(self.rates)

    @cached_property
    def jacobian(self) -> Function:
        """The Jacobian matrix, row by row."""
        return self.compile(self.slopes(self.rates))


@lru_cache(maxsize=128)
def compiled(system: System, exprs: tuple[Expr, ...]) -> Function:
    """`system.compile`, remembered."""
    return system.compile(exprs)
