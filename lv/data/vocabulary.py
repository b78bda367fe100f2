"""What the words in a column's name say about it, in English and Spanish."""

import re
import unicodedata

PLANT, PREY, PREDATOR = range(3)


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


YEARS = _set("year yr ano anio anno annee jahr")
MONTHS = _set("month mes")
DAYS = _set("day dia jour tag")
_TIMES = (YEARS | MONTHS | DAYS) | _set(
    "time tiempo temps zeit date datetime timestamp fecha datum week semana hour hora hr minute"
    " minuto second segundo generation generacion step paso"
)
_LABELS = _set("species especie sp spp taxon organism organismo animal variable")
_UNITS = _set(
    "thousand million hundred mil millon individual individuo ind count number numero pelt piel"
    " cell celula unit unidad kg g mg ml l ha km2 m2 d h min s yr"
)
_EXTRAS = _set(
    "id index indice row fila replicate replica rep site sitio plot parcela sample muestra total"
    " sum suma sd se sem std error temp temperature temperatura rain rainfall lluvia ph latitude"
    " longitude lat lon unnamed"
)
_LEVELS = {
    PLANT: _set(
        "plant planta carrot zanahoria grass hierba pasto alga algae phytoplankton fitoplancton"
        " chlorella vegetation vegetacion clover trebol kelp willow sauce producer productor"
    ),
    PREY: _set(
        "prey presa hare liebre lepus rabbit conejo moose alce deer ciervo venado elk caribou"
        " sheep oveja mouse mice raton vole topillo lemming squirrel ardilla zebra cebra gazelle"
        " gacela wildebeest aphid pulgon paramecium paramecia paramecio daphnia rotifer rotifero"
        " zooplankton zooplancton sardine sardina herbivore herbivoro host huesped hospedador"
    ),
    PREDATOR: _set(
        "predator depredador predador lynx lince wolf wolves lobo fox zorro coyote owl buho hawk"
        " halcon eagle aguila lion leon puma cougar bobcat stoat armino weasel comadreja shark"
        " tiburon orca ladybird ladybug mariquita didinium didinio carnivore carnivoro parasitoid"
        " parasitoide"
    ),
}


def words(name: str) -> list[str]:
    """The words and numbers of a name, in lower case and without accents."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", plain).casefold())


def forms(word: str) -> set[str]:
    """A word, and what its singular might be."""
    return {word} | {word.removesuffix(end) for end in ("s", "es") if len(word) > len(end) + 1}


def among(word: str, known: frozenset[str]) -> bool:
    """Whether a word or its singular is one of those known."""
    return not known.isdisjoint(forms(word))


def is_time(name: str) -> bool:
    """Whether a name is like “Year”, “t (s)” or “hare_time”, and not “Catch per day”."""
    bare = re.sub(r"[(\[].*", "", name)
    found = [word for word in words(bare) if not word.isdigit()]
    if not found or "/" in bare.replace("ate/", "") or {"per", "por"} & set(found):
        return False
    return found[0] == "t" == found[-1] or among(found[0], _TIMES) or among(found[-1], _TIMES)


def is_label(name: str) -> bool:
    """Whether a column of this name says which species each row counts."""
    return any(among(word, _LABELS) for word in words(name))


def is_unit(name: str) -> bool:
    """Whether a cell above the numbers looks more like a unit than a name."""
    if name.startswith(("(", "[", "#", "%")):
        return True
    return level(name) is None and ("/" in name or any(among(w, _UNITS) for w in words(name)))


def is_extra(name: str) -> bool:
    """Whether a column of this name is unlikely to be a population."""
    found = set(words(name))
    if level(name) is not None:
        return bool(found & {"sd", "se", "sem", "std", "error"})
    return bool(found & _EXTRAS) or is_time(name)


def level(name: str) -> int | None:
    """The trophic level (PLANT, PREY or PREDATOR) of the organism named, if it is well known."""
    found = {k for word in words(name) for k, known in _LEVELS.items() if among(word, known)}
    return found.pop() if len(found) == 1 else None
