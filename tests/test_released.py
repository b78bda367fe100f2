"""What was released must go on working. The sample was written by running this file at 2d8e2a2."""

import contextlib
import dataclasses
import inspect
import io
import json
import re
from collections.abc import Mapping
from pathlib import Path

import pytest

import lv
from lv.cli import main
from lv.page.panels import TAB_OF
from lv.state.links import PAGE_KEYS, changeable, from_link
from lv.state.playback import Playback

SAMPLE = Path(__file__).parent / "samples" / "released.json"
RELEASED_WORDS = set(re.findall(r"\w+", SAMPLE.read_text()))
COMMANDS = ("serve", "build", "models", "run", "analyse", "plot", "sweep", "ensemble", "fit")
JSON_COMMANDS = (
    "analyse classic",
    "analyse competition",
    "analyse four-competitors",
    "sweep holling --preset stable --vary K=1:20:3",
    "sweep competition --vary alpha12=0:2:2 --vary alpha21=0:2:2",
    "ensemble classic --runs 3 --until 1",
    "fit dynamic --data hare-lynx --resamples 40 --fix m --fix K",
)
SEEDED_LINKS = (
    "chance=births&seed=11",
    "chance=births&seed=3&size=400",
    "chance=births&seed=999999999&size=1e7",
    "chance=births&seed=0&threshold=8",
    "model=sir&chance=births&seed=5",
    "model=holling&preset=limit-cycle&chance=births&seed=2&size=30",
    "eq=x' = x (1 - x/50) - 9&start.x=20&size=1&chance=births&seed=8",
)


def attributes(value, path, seen):
    """The path of every public attribute that can be reached from a value."""
    if type(value).__module__.startswith("lv."):
        key = type(value), path.rpartition(".")[2]
        if key in seen:
            return
        seen.add(key)
        fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
        for name in sorted({*dir(value), *(field.name for field in fields)}):
            # A new attribute could lead to an old value first, and so hide its released path.
            if not name.startswith("_") and (__name__ == "__main__" or name in RELEASED_WORDS):
                yield f"{path}.{name}"
                yield from attributes(getattr(value, name), f"{path}.{name}", seen)
    elif isinstance(value, list | tuple | Mapping):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from attributes(item, f"{path}[]", seen)


def python_names():
    holling, table = lv.scenario("holling", preset="stable"), lv.read_table("hare-lynx")
    results = {
        "catalogue": lv.catalogue(),
        "scenario": holling,
        "run": lv.run(lv.scenario(equations=["x' = x^2"])),
        "analyse cycle": lv.analyse(lv.scenario("classic")),
        "analyse competition": lv.analyse(lv.scenario("competition")),
        "analyse chaos": lv.analyse(lv.scenario("four-competitors")).outcome,
        "diagram": lv.sweep(holling, ("K", 1, 20, 3)),
        "map": lv.sweep(holling, ("K", 1, 20, 2), ("h", 0, 0.2, 2)),
        "ensemble": lv.ensemble(holling, 3, 1),
        "table": table,
        "fit": lv.fit(lv.scenario("classic"), table, resamples=0),
        "reading": holling.model.reading(holling.choices),
    }
    names = [path for key, value in results.items() for path in attributes(value, key, set())]
    for name in lv.__all__:
        names.append(name)
        if inspect.isfunction(function := getattr(lv, name)):
            arguments = enumerate(inspect.signature(function).parameters.values())
            names += [f"{name}({a.name}, {'named' if a.kind > 2 else i})" for i, a in arguments]
    return names


def printed(line):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
        main(line.split())
    return out.getvalue()


def flags():
    return [
        f"{command} {flag}"
        for command in COMMANDS
        for flag in re.findall(r"^  (--[\w-]+)", printed(f"{command} --help"), re.MULTILINE)
    ]


def keys(value, path):
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            yield from keys(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from keys(item, f"{path}[]")


def json_keys():
    return [
        key
        for line in JSON_COMMANDS
        for key in keys(json.loads(printed(f"{line} --json")), " ".join(line.split()[:2]))
    ]


def link_keys():
    scenarios = map(lv.Scenario.of, lv.catalogue())
    own = [f"{s.model.id} {key}" for s in scenarios for key in changeable(s)]
    presets = [f"{m.id} preset={preset.id}" for m in lv.catalogue() for preset in m.presets]
    return [*own, *presets, *PAGE_KEYS, *(f"tool={name}" for name in TAB_OF)]


def noisy_rows(link):
    """Every hundredth row of the noisy run that the page plays."""
    playback = Playback(from_link(f"{link}&unbounded=1").scenario)
    while playback.stepper.steps < 600 or playback.noise_is_behind:
        playback.advance(600 - playback.stepper.steps)
    history = playback.stochastic_history
    starts = range(0, len(history.rows), 100 * history.width)
    return [x for start in starts for x in history.rows[start : start + history.width]]


NAMES = {"python": python_names, "flags": flags, "json": json_keys, "links": link_keys}


@pytest.mark.parametrize("kind", NAMES)
def test_every_released_name_is_still_there(kind):
    released = set(json.loads(SAMPLE.read_text())[kind])
    assert len(released) > 50
    assert not released - set(NAMES[kind]())


@pytest.mark.parametrize("link", SEEDED_LINKS)
def test_a_link_with_a_seed_plays_the_released_run(link):
    released = json.loads(SAMPLE.read_text())["seeded"][link]
    assert noisy_rows(link) == pytest.approx(released, rel=1e-9)


if __name__ == "__main__":
    sample = {kind: sorted(set(names())) for kind, names in NAMES.items()}
    sample["seeded"] = {link: noisy_rows(link) for link in SEEDED_LINKS}
    SAMPLE.write_text(json.dumps(sample, separators=(",", ":")).replace('","', '",\n"') + "\n")
