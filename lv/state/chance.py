"""The chance in a scenario, and the words for it in a link."""

from dataclasses import dataclass, replace

from lv.equations.numbers import read_in_range, read_whole
from lv.equations.printing import exact
from lv.errors import LvError
from lv.i18n import N_, _

KINDS = {"off": N_("None"), "births": N_("Births and deaths"), "noise": N_("Environment")}
MAX_SEED = 999_999_999
# Individuals in one unit, for scaled models.
SCALED_SIZE = 1000.0


@dataclass(frozen=True)
class Chance:
    """What kind of chance there is, and how much."""

    kind: str = "off"
    sigma: float = 0.1  # the strength of environmental noise
    size: float = 1.0  # individuals in one unit of population
    seed: int = 1

    def with_setting(self, key: str, text: str) -> "Chance":
        """With one of `settings` read from text."""
        if key == "sigma":
            return replace(self, sigma=read_in_range(text, key, 0, 5))
        if key == "size":
            return replace(self, size=read_in_range(text, key, 0.001, 1e9))
        if key == "seed":
            return replace(self, seed=read_whole(text, key, 0, MAX_SEED))
        if text not in KINDS:
            raise LvError(
                _("{name} must be one of: {choices}.", name=key, choices=", ".join(KINDS))
            )
        return replace(self, kind=text)

    def settings(self) -> dict[str, str]:
        """Every setting as text."""
        return {
            "chance": self.kind,
            "sigma": exact(self.sigma),
            "size": exact(self.size),
            "seed": str(self.seed),
        }
