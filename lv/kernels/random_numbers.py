"""Random numbers, drawn as Python's `random` module draws them.

The generator is the Mersenne Twister of Matsumoto and Nishimura (1998), whose constants these are.
"""

from math import tau
from typing import Annotated

from lv.kernels.elementary import exp, ln, turned_sine
from lv.kernels.language import Integers, Record, Vector, nearest, sqrt
from lv.kernels.switches import floor

WORDS = 624
_ULP = 2.0**-53
_POISSON_LIMIT = 100.0  # above this mean, a rounded normal number stands in for a Poisson one
_MOST_COUNTED = 2_000  # by when the chance of any smaller mean has underflowed
_WHOLE = 1e-12  # of a count: any less from a whole number is rounding, as in 0.1 * 30


class Random(Record):
    """The generator's words, how many of them are used, and a normal number left over."""

    words: Annotated[Integers, lambda _size: WORDS]
    used: int
    spare: float
    has_spare: bool


def copy_random(source: Random, target: Random) -> None:
    """Make one generator give what another is about to."""
    for i in range(WORDS):
        target.words[i] = source.words[i]
    target.used, target.spare, target.has_spare = source.used, source.spare, source.has_spare


def next_word(random: Random) -> int:
    """32 random bits."""
    words = random.words
    if random.used == WORDS:
        for i in range(WORDS):
            y = (words[i] & 0x80000000) | (words[i + 1 if i + 1 < WORDS else 0] & 0x7FFFFFFF)
            words[i] = words[i + 397 if i < 227 else i - 227] ^ (y >> 1) ^ ((y & 1) * 0x9908B0DF)
        random.used = 0
    y = words[random.used]
    random.used += 1
    y ^= y >> 11
    y ^= (y << 7) & 0x9D2C5680
    y ^= (y << 15) & 0xEFC60000
    return y ^ (y >> 18)


def uniform(random: Random) -> float:
    """A number from 0 up to 1, with 53 random bits."""
    return (((next_word(random) >> 5) << 26) + (next_word(random) >> 6)) * _ULP


def normal(random: Random) -> float:
    """A standard normal number. The method of Box and Muller (1958) makes them in pairs."""
    random.has_spare = not random.has_spare
    if not random.has_spare:
        return random.spare
    angle = uniform(random) * tau
    radius = sqrt(-2 * ln(1 - uniform(random)))
    # With no branch in them, these two share nearly all their work once compiled.
    sine, cosine = turned_sine(angle, 0), turned_sine(angle, 1)
    random.spare = sine * radius
    return cosine * radius


def poisson(random: Random, mean: float) -> float:
    """A Poisson count, by inverting its distribution."""
    if mean > _POISSON_LIMIT:
        return max(nearest(mean + normal(random) * sqrt(mean)), 0.0)
    count, chance = 0.0, exp(-mean)
    left = uniform(random) - chance
    for _count in range(_MOST_COUNTED):
        if left <= 0 or not chance:
            break
        count += 1
        chance *= mean / count
        left -= chance
    return count


def round_at_random(random: Random, counts: Vector, species: int) -> None:
    """Make each count whole, up or down with the chances that keep its mean.

    `counts` holds one patch's species after another's. Fractions are settled in pairs, species by
    species, so a total that was whole is kept: the pivotal method of Deville and Tillé (1998).
    """
    held, share = -1, 0.0  # the one count that is still to be settled, and its fraction
    for i in range(species):
        for patch in range(len(counts) // species):
            k = patch * species + i
            if abs(counts[k] - nearest(counts[k])) <= _WHOLE * counts[k]:
                counts[k] = nearest(counts[k])
                continue
            rest, counts[k] = counts[k] - floor(counts[k]), floor(counts[k])
            both, draw = share + rest, uniform(random)
            if both < 1:  # one of the two is rounded down, and the other takes its fraction
                held, share = held if draw * both < share else k, both
            elif draw * (2 - both) < 1 - rest:
                counts[held] += 1
                held, share = k, both - 1
            else:
                counts[k] += 1
                share = both - 1
    if held >= 0 and uniform(random) < share:
        counts[held] += 1
