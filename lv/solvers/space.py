"""A scenario's landscape settings, and the words for them in a link."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from lv.equations.names import canonical
from lv.equations.numbers import MAX_MAGNITUDE, read_choice, read_in_range, read_whole
from lv.equations.printing import exact
from lv.errors import LvError
from lv.i18n import N_, _

MODES = {"individuals": N_("Individuals"), "density": N_("Densities")}
# These two are in the order of the kernels' constants.
LAYOUTS = {
    "uniform": N_("Even"),
    "ruffled": N_("Nearly even"),
    "spot": N_("The last species in the middle"),
    "edge": N_("The last species at the left"),
}
BOUNDARIES = {"wrap": N_("Wrap"), "closed": N_("Closed"), "hostile": N_("Hostile")}
TERRAINS = ("open", "barrier", "reserve")
REMOVE, RELEASE = "remove", "add."  # the second comes before a species' name
MAX_SIDE, MAX_VALUES = 4_000, 2_000_000  # patches; patches times species, at 16 MB for each copy
USUAL_MOVE = 1.0
MAX_RADIUS = 40
MAX_STROKES, _MAX_POINTS, _MAX_LENGTH = 300, 3_000, 40_000  # in all: they must fit in a link
_MAX_GRIDS = 8  # that strokes were painted on, since each makes the terrain finer to work out

Grid = tuple[int, int]  # a width and a height, in patches


class Stroke(NamedTuple):
    """A line painted through some patches, which acts at its time."""

    brush: str  # one of TERRAINS, REMOVE, or RELEASE and a species
    time: float
    radius: int
    points: tuple[tuple[int, int], ...]
    grid: Grid | None = None  # that it was painted on, if the map now has another

    @property
    def text(self) -> str:
        """The stroke in a link: brush, time, radius, each point's column and row, and any grid."""
        numbers = (self.time, self.radius, *(x for point in self.points for x in point))
        grid = ["{}x{}".format(*self.grid)] if self.grid else []
        return ",".join((self.brush, *map(exact, numbers), *grid))

    @staticmethod
    def read(text: str, species: Sequence[str]) -> "Stroke":
        """The stroke that a text stands for."""
        brush, *numbers = text.split(",")
        read_choice(brush, "paint", (*TERRAINS, REMOVE, *(RELEASE + name for name in species)))
        grid = _read_grid(numbers.pop(), 1) if numbers and "x" in numbers[-1] else None
        if len(numbers) < 4 or len(numbers) % 2:
            raise LvError(_("paint takes a brush, a time, a radius, and pairs of column and row."))
        places = [read_whole(x, "paint", 0, MAX_SIDE) for x in numbers[2:]]
        time = read_in_range(numbers[0], "paint", 0, MAX_MAGNITUDE)
        radius = read_whole(numbers[1], "paint", 0, MAX_RADIUS)
        points = tuple(zip(places[::2], places[1::2], strict=True))
        return Stroke(brush, time, radius, points, grid)


@dataclass(frozen=True)
class Space:
    """Whether the model is on a map, as individuals or as densities, and what the map is like."""

    mode: str = "off"
    grid: Grid = (64, 64)
    layout: str = "uniform"
    boundary: str = "closed"
    mixing: float = 0.0  # for individuals: from each patch on its own to the map as one
    crowd: float = 1.0  # individuals in a patch, for one unit of population
    reserve: str = ""  # the species that reserves keep out, or the parameter that is zero in them
    moves: tuple[tuple[str, float], ...] = ()  # diffusion coefficients that are not the usual one
    strokes: tuple[Stroke, ...] = ()

    @property
    def on(self) -> bool:
        """Whether there is a landscape."""
        return self.mode != "off"

    def move(self, species: str) -> float:
        """A species' diffusion coefficient."""
        return dict(self.moves).get(species, USUAL_MOVE)

    def with_setting(
        self, key: str, text: str, species: Sequence[str], parameters: Sequence[str]
    ) -> "Space":
        """A copy with one setting read from text: one of `settings`, or another `paint`."""
        if key.startswith("move."):
            name = read_choice(canonical(key[5:]), "move", species)
            moves = dict(self.moves) | {name: read_in_range(text, key, 0, _MOST_MOVEMENT)}
            return replace(
                self, moves=tuple(sorted(m for m in moves.items() if m[1] != USUAL_MOVE))
            )
        if key == "paint":
            return self.with_strokes([*self.strokes, Stroke.read(text, species)] if text else [])
        if key == "grid":
            return self.with_grid(_read_grid(text, len(species)))
        if key == "mixing":
            return replace(self, mixing=read_in_range(text, key, 0, 1))
        if key == "crowd":
            return replace(self, crowd=read_in_range(text, key, 1e-15, MAX_MAGNITUDE))
        choices: Mapping[str, Sequence[str]] = {
            "space": ("off", *MODES),
            "layout": tuple(LAYOUTS),
            "boundary": tuple(BOUNDARIES),
            "reserve": (*species, *parameters),
        }
        word = "" if key == "reserve" and not text else read_choice(text, key, choices[key])
        return replace(self, **{"mode" if key == "space" else key: word})  # type: ignore[arg-type]

    def with_grid(self, grid: Grid) -> "Space":
        """On another grid. Each stroke remembers its own, and so keeps its place on the map."""
        painted_on = ((stroke, stroke.grid or self.grid) for stroke in self.strokes)
        strokes = (each._replace(grid=None if own == grid else own) for each, own in painted_on)
        return replace(self, grid=grid, strokes=tuple(strokes))

    def with_strokes(self, strokes: Sequence[Stroke]) -> "Space":
        """This landscape with these strokes in place of its own."""
        lines = (line for stroke in strokes for line in pairwise(stroke.points))
        if (
            len(strokes) > MAX_STROKES
            or len({stroke.grid or self.grid for stroke in strokes}) > _MAX_GRIDS
            or sum(len(stroke.points) for stroke in strokes) > _MAX_POINTS
            or sum(max(abs(a - x), abs(b - y)) for (x, y), (a, b) in lines) > _MAX_LENGTH
        ):
            raise LvError(_("The map cannot hold more painting. Undo some, or clear the map."))
        return replace(self, strokes=tuple(strokes))

    def settings(self, species: Sequence[str] = ()) -> dict[str, str]:
        """Every setting but the strokes, as text."""
        words = {"space": self.mode, "grid": "{}x{}".format(*self.grid), "layout": self.layout}
        words |= {"boundary": self.boundary, "reserve": self.reserve}
        numbers = {"mixing": self.mixing, "crowd": self.crowd}
        numbers |= {f"move.{name}": self.move(name) for name in species}
        return words | {key: exact(x) for key, x in numbers.items()}


_MOST_MOVEMENT = 1e15  # D, which shortens every step
KEYS = (*Space().settings(), "paint")  # and move.SPECIES


def _read_grid(text: str, species: int) -> Grid:
    sides = text.lower().replace("×", "x").split("x")
    if len(sides) != 2 or not all(side.strip().isdecimal() for side in sides):
        raise LvError(_("The grid must be a width and a height in patches, such as 64x48."))
    width, height = (int(side.strip()[:12]) for side in sides)
    if not (
        0 < width <= MAX_SIDE and 0 < height <= MAX_SIDE and width * height * species <= MAX_VALUES
    ):
        problem = _(
            "For this model a grid can have {n:,} patches, and from 1 to {side:,} on a side. Use "
            "another grid."
        )
        raise LvError(problem.format(n=MAX_VALUES // species, side=MAX_SIDE))
    return width, height
