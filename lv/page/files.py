"""Updates that open scenario, model and lesson files, and that gather a class's sheets."""

from collections.abc import Iterable
from dataclasses import replace

from lv.i18n import _
from lv.lessons.library import Library
from lv.models.model import Model
from lv.page.panels import NO_LESSON, open_panel
from lv.page.simulator import load, open_model
from lv.page.state import State
from lv.state.files import settings_in
from lv.state.links import from_settings


def open_scenario(state: State, text: str, name: str) -> State:
    """Load a scenario file, as far as it can be read."""
    from lv.page.editor import with_stored_code  # loaded on first use

    settings, model = settings_in(text, name)
    scenario, problems = from_settings(settings, model)
    if problems:
        heading = _("Part of this file could not be read. The rest is shown.")
        state = state.saying(heading, *problems[:6], problem=True)
    return with_stored_code(load(state, scenario), settings, scenario)


def open_own(state: State, text: str, name: str) -> State:
    """Add a model or lesson file to the user's own, and open it."""
    library = state.library.copy()
    opened, state = library.add(text, name), replace(state, library=library)
    if isinstance(opened, Model):
        return open_model(state, opened)
    return open_panel(state, "lessons").with_page(NO_LESSON | {"lesson": opened.id, "step": "1"})


def _removed(state: State) -> State:
    return state.saying(_("The files were removed. Undo brings them back."))


def forget_own(state: State) -> State:
    """Remove the user's own files, and the lessons that came by link."""
    return _removed(replace(state, library=Library(), linked={}))


def add_sheets(state: State, files: Iterable[tuple[str, bytes]]) -> State:
    """Add to the sheets that are being marked. A file that is there already is passed over."""
    from lv.lessons.submissions import check_amount  # loaded on first use

    sheets = tuple(dict.fromkeys((*state.sheets, *files)))
    check_amount(len(sheets))
    return replace(open_panel(state, "collect"), sheets=sheets)


def drop_sheets(state: State) -> State:
    """Start collecting afresh."""
    return _removed(replace(state, sheets=()))
