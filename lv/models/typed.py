"""Models made from equations alone."""

from collections.abc import Sequence

from lv.equations.reader import read_equations
from lv.i18n import N_
from lv.models.model import TYPED_ID, Model, Preset, Quantity, Sign


def typed_model(lines: Sequence[str], *, signed: bool = False) -> Model:
    """A model from typed lines. Every value and start that the lines do not give is 1."""
    parsed = read_equations(lines)
    sign: Sign = "any" if signed else "non-negative"
    species = tuple(Quantity(n, "", parsed.start.get(n, 1.0), sign=sign) for n in parsed.rates)
    values = {name: parsed.values.get(name, 1.0) for name in parsed.parameters}
    parameters = tuple(Quantity(name, "", value, sign="any") for name, value in values.items())
    for quantity in (*species, *parameters):
        quantity.read(quantity.default)
    return Model(
        id=TYPED_ID,
        name=N_("Your equations"),
        summary="",
        equations=tuple(line.strip() for line in lines if line.strip()),
        species=species,
        parameters=parameters,
        presets=(Preset("default", N_("Defaults")),),
        signed=signed,
    )
