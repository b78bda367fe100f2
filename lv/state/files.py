"""Scenario files. The format is described in docs/links.md."""

import json

from lv.errors import LvError
from lv.i18n import _
from lv.models import in_catalogue
from lv.models.files import read_model
from lv.models.model import Model
from lv.state.links import (
    MAX_SETTINGS,
    Loaded,
    Settings,
    changeable,
    event_settings,
    from_settings,
    settings_of,
)
from lv.state.scenario import Scenario

FORMAT = 1  # the version of the format that this release writes, and the newest that it reads


def scenario_file(scenario: Scenario) -> str:
    """A scenario as JSON: a link's settings, and the model's file if it is not in the catalogue."""
    content: dict[str, object] = {"format": FORMAT, "settings": settings_of(scenario)}
    if scenario.model.source and not in_catalogue(scenario.model):
        events = event_settings(scenario, Scenario.of(scenario.model, scenario.preset.id))
        changes = [*changeable(scenario).items(), *events]
        content["settings"] = [("preset", scenario.preset.id), *changes]
        content["model_file"] = scenario.model.source
    return json.dumps(content, ensure_ascii=False, indent=1) + "\n"


def read_scenario_file(text: str, place: str) -> Loaded:
    """The scenario in a file's text, as far as it can be read. `place` names the file in errors."""
    return from_settings(*settings_in(text, place))


def settings_in(text: str, place: str) -> tuple[Settings, Model | None]:
    """The settings in a scenario file, and its model if it has that model's file."""
    try:
        content = json.loads(text)
    except (ValueError, RecursionError):
        content = None
    match content:
        case {"format": int(version)} if version > FORMAT:
            raise LvError(f"{place}: " + _("This release reads format {n}. Update lv.", n=FORMAT))
        case {"format": 1, "settings": list(pairs)} if len(pairs) <= MAX_SETTINGS:
            source = content.get("model_file", "")
            if isinstance(source, str) and all(isinstance(p, list) and len(p) == 2 for p in pairs):
                model = read_model(source, f"{place}, model_file") if source else None
                return [(str(key), str(value)) for key, value in pairs], model
    raise LvError(_("{place} is not a scenario file. Open one that lv saved.", place=place))
