"""What the released user docs show must go on working. Running this file pins today's."""

import contextlib
import inspect
import io
import json
import re
from pathlib import Path

import pytest

import lv
from lv.cli import main
from lv.page.panels import TAB_OF
from lv.state.links import CONTENT_KEYS, PAGE_KEYS, changeable, from_link
from lv.state.playback import Playback

SAMPLE = Path(__file__).parent / "samples" / "released.json"
MANUAL = (Path(__file__).parents[1] / "docs" / "python.md").read_text(encoding="utf-8")
COMMANDS = ("serve", "build", "models", "run", "analyse", "plot", "sweep", "ensemble", "fit")
COMMANDS += ("space", "collect")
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


def documented():
    """Each expression in the manual's table of attributes, and the fields that it gives items."""
    table = MANUAL.partition("## Attributes")[2]
    for row in re.findall(r"^\| (`.*) \| (.*) \|$", table, re.MULTILINE):
        expressions = re.findall(r"`(.+?)`", row[0])
        yield from expressions
        for fields in re.findall(r"each with its [^;]*", row[1]):
            item = expressions[0] + ("[0][0]" if row[1].startswith("lists") else "[0]")
            yield from (f"{item}.{name}" for name in re.findall(r"`(\w+)`", fields))


def python_names():
    names = list(documented())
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
    return [*own, *presets, *PAGE_KEYS, *CONTENT_KEYS, *(f"tool={name}" for name in TAB_OF)]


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


def test_every_documented_attribute_is_there():
    holling, table = lv.scenario("holling", preset="stable"), lv.read_table("hare-lynx")
    results = {
        "model": lv.catalogue()[0],
        "scenario": holling,
        "run": lv.run(holling, 1),
        "analysis": lv.analyse(holling),
        "diagram": lv.sweep(holling, ("K", 1, 20, 3)),
        "outcomes": lv.sweep(holling, ("K", 1, 20, 2), ("h", 0, 0.2, 2)),
        "ensemble": lv.ensemble(holling, 3, 1, vary=("K", 1, 20, 2)),
        "landscape": lv.space(holling, 1, grid=(8, 8)),
        "table": table,
        "fit": lv.fit(lv.scenario("classic"), table, resamples=0),
    }
    for expression in documented():
        eval(expression, results)
    stop = lv.run(lv.scenario(equations=["x' = x^2"], start={"x": 1}), 2).events.stop
    assert (stop.cause, stop.time) == ("overflow", pytest.approx(1))


def test_the_manuals_example_runs(capsys):
    exec(re.search(r"```python\n(.*?)```", MANUAL, re.DOTALL)[1], {})
    largest, sentence = capsys.readouterr().out.splitlines()
    assert 0 < float(largest) < 25
    assert "cycle" in sentence


@pytest.mark.parametrize("link", SEEDED_LINKS)
def test_a_link_with_a_seed_plays_the_pinned_run(link):
    """If a change of method gives other runs, pin those, and say so in the changelog."""
    released = json.loads(SAMPLE.read_text())["seeded"][link]
    assert noisy_rows(link) == pytest.approx(released, rel=1e-9)


if __name__ == "__main__":
    sample = {kind: sorted(set(names())) for kind, names in NAMES.items()}
    sample["seeded"] = {link: noisy_rows(link) for link in SEEDED_LINKS}
    SAMPLE.write_text(json.dumps(sample, separators=(",", ":")).replace('","', '",\n"') + "\n")
