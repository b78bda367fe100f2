"""Find series that are stacked in the same columns, such as several runs or sites, and pick one."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import groupby

from lv.errors import LvError
from lv.i18n import _
from lv.tables.cells import listed, shown
from lv.tables.dataset import Choice
from lv.tables.layout import Column
from lv.tables.values import Kind
from lv.tables.vocabulary import is_group, is_replicate, level

ALL = "all"  # the answer that pools them
_SHORTEST = 3  # times in a series that no column's name vouches for; fewer may be chance

Moment = tuple[float | None, str]  # a row's time, and in long form its species


@dataclass(frozen=True)
class Stack:
    """The series to which each row belongs, and the columns that say so, if any do."""

    members: list[str]
    columns: list[Column]

    @property
    def name(self) -> str:
        """What tells the series apart; empty if only the time does, by starting again."""
        return " / ".join(column.name for column in self.columns if column.header)

    @property
    def are_replicates(self) -> bool:
        """Whether the series repeat one experiment, and so belong in one fit."""
        return bool(self.columns) and all(is_replicate(c.header) for c in self.columns)


@dataclass(frozen=True)
class Pick:
    """The series that was taken, the others, and a note. It is a `guess` if nobody chose."""

    taken: str
    choice: Choice
    note: str
    guess: bool


def pick(
    name: str, members: Sequence[str], wanted: str, default: str = "", *, can_pool: bool = True
) -> Pick:
    """Take the `wanted` one of the `members`, or else the `default`, or else the first."""
    answers = {member: f"{name} {member}".strip() for member in members if member}
    count = len(answers)
    if can_pool:
        answers[ALL] = _("All, pooled")
    loose = (answer for answer in answers if answer.casefold() == wanted.strip().casefold())
    taken = wanted if wanted in answers else next(loose, "")
    if wanted and not taken:
        problem = _("There is no series “{name}”. Choose from: {choices}.")
        raise LvError(problem.format(name=shown(wanted), choices=listed([*answers])))
    taken = taken or default or next(iter(answers))
    if name:
        found = _("{count} series are stacked, told apart by “{name}”.", count=count, name=name)
    else:
        found = _("{count} series are stacked, as the time starts again.", count=count)
    used = _("All are pooled.") if taken == ALL else _("Only “{name}” is used.", name=taken)
    return Pick(taken, Choice("series", (*answers.items(),), taken), f"{found} {used}", not wanted)


def find_stack(candidates: list[Column], moments: list[Moment]) -> Stack | None:
    """The stack in a table, if there is one. `candidates` are the columns that might label it."""
    timed = [i for i, (time, _species) in enumerate(moments) if time is not None]
    times = [moments[i] for i in timed]
    blocks = _restarts(times)
    if not blocks and len(set(times)) == len(times):
        return None
    labels = {
        column.name: _labels(column, timed)
        for column in candidates
        if level(column.header) is None and 1 < len(set(column.cells)) <= len(timed) / 2 + 1
    }
    candidates = [column for column in candidates if column.name in labels]
    keys = _keys(candidates, labels, times)
    if not keys:
        if not blocks:
            return None
        keys = [c for c in candidates if _same_groups(labels[c.name], blocks)][:1]
        if not keys:
            # Without a label, times that never recur may be two visits to one population.
            numbers = dict(zip(timed, map(str, blocks), strict=True))
            members = [numbers.get(i, "") for i in range(len(moments))]
            return Stack(members, []) if len(set(times)) < len(times) else None
    # Replicates stay together within each treatment.
    naming = [column for column in keys if not is_replicate(column.header)] or keys
    joined = map(" / ".join, zip(*(labels[column.name] for column in naming), strict=True))
    names = dict(zip(timed, joined, strict=True))
    return Stack([names.get(i, "") for i in range(len(moments))], naming)


def _labels(column: Column, rows: list[int]) -> list[str]:
    """A column's text in some rows. A label that heads a block, as merged cells do, fills it."""
    texts = [shown(column.cells[i]) for i in rows]
    if texts and texts[0] and 2 * texts.count("") > len(texts):
        for i in range(1, len(texts)):
            texts[i] = texts[i] or texts[i - 1]
    return [text or "–" for text in texts]


def _keys(
    candidates: list[Column], labels: dict[str, list[str]], times: list[Moment]
) -> list[Column]:
    """The columns that tell apart rows of the same time. Those named like “site” come first."""
    keys: list[Column] = []
    seen: list[Hashable] = list(times)
    for column in sorted(candidates, key=lambda c: (not is_group(c.header), len(set(c.cells)))):
        own = labels[column.name]
        repeats = len(seen) - len(set(seen))
        gain = len(set(zip(seen, own, strict=True))) - len(set(seen))
        groups: dict[str, set[float | None]] = {}
        for label, (time, _species) in zip(own, times, strict=True):
            groups.setdefault(label, set()).add(time)
        shortest = min(map(len, groups.values()), default=0)
        if is_group(column.header):
            telling = gain > 0 and max(map(len, groups.values()), default=0) > 1
        elif min(shortest, gain) < _SHORTEST:
            telling = False
        else:
            # Small counts tell rows apart by chance, so a label must also show a design.
            in_blocks = sum(1 for _block in groupby(own)) == len(groups) <= gain / 2 + 1
            complete = column.holds is Kind.WORD and gain == repeats
            telling = in_blocks or complete or _take_turns(own, times)
        if telling:
            keys.append(column)
            seen = list(zip(seen, own, strict=True))
    return [column for column in candidates if column in keys]


def _take_turns(labels: list[str], times: list[Moment]) -> bool:
    """Whether the labels come in the same order at each time, but for series that have ended."""
    turns: dict[Moment, list[str]] = {}
    for label, time in zip(labels, times, strict=True):
        turns.setdefault(time, []).append(label)
    fullest = max(turns.values(), key=len)
    return all(turn == [x for x in fullest if x in turn] for turn in turns.values())


def _restarts(times: list[Moment]) -> list[int]:
    """Each row's block, from 1, if time runs several times over one range; or else nothing."""
    blocks = []
    runs: dict[str, list[list[float]]] = {}
    for time, species in times:
        own = runs.setdefault(species, [])
        if not own or (time or 0.0) < own[-1][-1]:
            own.append([])
        own[-1].append(time or 0.0)
        blocks.append(len(own))
    sound = all(
        len(set(run)) >= _SHORTEST and run[0] < own[0][-1] and own[0][0] < run[-1]
        for own in runs.values()
        for run in own
    )
    return blocks if sound and len(set(blocks)) > 1 else []


def _same_groups(labels: list[str], blocks: list[int]) -> bool:
    return len(set(zip(labels, blocks, strict=True))) == len(set(labels)) == len(set(blocks))
