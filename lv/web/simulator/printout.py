"""The sheet that the browser prints in place of the page."""

from lv.page.state import State
from lv.web.app import Component
from lv.web.dom import by_id, set_mode
from lv.web.templates.markup import Html


def owner(state: State) -> str:
    """What a sheet stands for: a student's answers as they are now, while their lesson is open."""
    register = state.register
    student = register.present
    open_lesson = state.lesson and state.tool == "lessons" and state.lesson.id
    return repr((register.asking, student.id, student.seen, open_lesson))


def lay_out(sheet: Html, whose: str) -> None:
    """Have the browser print a sheet, for as long as that is its `owner`."""
    place = by_id("printout")
    place.innerHTML, place.dataset.owner = sheet, whose
    set_mode("printout", on=bool(sheet))


class Printout(Component):
    """Takes the sheet away once it is out of date, so that nobody prints another's."""

    def render(self) -> None:
        whose = by_id("printout").getAttribute("data-owner")
        if whose and whose != owner(self.state):
            lay_out(Html(), "")
