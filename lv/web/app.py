"""The frame loop, and the wiring that every component of the page shares."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from js import document, lvBridge, window
from pyodide.ffi import create_proxy

from lv.errors import LvError
from lv.i18n import _
from lv.lessons.library import Library
from lv.web import own_files, storage
from lv.web.dom import Element, Listeners, Region, by_id, find_all
from lv.web.rehearsal import rehearse
from lv.web.scheduler import Scheduler
from lv.web.session import Session
from lv.web.settings import SettingControls
from lv.web.templates.markup import Html, h, join
from lv.web.templates.terms import definition
from lv.web.templates.widgets import button
from lv.web.worker import Worker

# Seconds of a 16.7 ms frame that background jobs may take; drawing needs the rest.
_SLICE_PLAYING, _SLICE_PAUSED = 0.006, 0.012
# Actions that would show the run which a lesson has asked the student to predict.
_REVEALING = {"play", "step", "run-to", "pin", "save-figure", "save-csv"}


class Component:
    """A piece of the page that the frame loop keeps in step with the session."""

    follows_drags = False  # whether it is rendered while a slider is held, too

    def render(self) -> None:
        """Catch up after something other than time has changed."""

    def animate(self) -> None:
        """Catch up with the run."""


class App:
    """Events change the session and ask for a frame; the frame steps the run and draws."""

    def __init__(self, session: Session, page: dict[str, str]) -> None:
        self.session = session
        self.page = page  # the link's settings that are not the scenario's
        self.root = by_id("app")
        self.components: list[Component] = []
        self.actions: dict[str, Callable[[Element], None]] = {
            "dismiss": lambda _button: None,
            "define": lambda button: self.show_dialog(*definition(button.value)),
            "close-dialog": lambda _button: by_id("dialog").close(),
        }
        self.open_panel: Callable[[str], Any] = lambda _name: None  # the switcher puts in its own
        self.library = own_files.follow(Library())
        self.listeners = Listeners()
        self.worker = Worker(self.invalidate, self.say)
        self._settings = SettingControls(self)
        self._request_frame = lvBridge.frameRequester(create_proxy(self.frame))
        self._requested = False
        self._changed = True
        self._message = Html()
        self._spare_time = Scheduler()  # for work that ends when the user first does something
        self._spare_time.start("rehearsal", rehearse(), lambda _nothing: None)
        self.wire(self.root, self.listeners)
        self._banner = self.region("message")
        self.listeners.on(document, "pointerdown", self._close_popovers)
        self.listeners.on(document, "keydown", self._close_popovers)
        self.listeners.on(window, "storage", storage.on_change("files", self._follow_files))

    def _follow_files(self) -> None:
        own_files.follow(self.library)
        self.invalidate()

    def _close_popovers(self, event: Any) -> None:
        if event.type == "pointerdown" or getattr(event, "key", "") == "Escape":
            for popover in find_all(self.root, ".popover[open]"):
                inside = popover.contains(event.target)
                popover.open = inside and event.type == "pointerdown"
                if inside and not popover.open:
                    popover.firstElementChild.focus()

    def region(self, element_id: str) -> Region:
        """An element whose controls are wired each time it is rebuilt."""
        return Region(element_id, self.wire)

    def wire(self, root: Element, listeners: Listeners) -> None:
        """Listen to the controls inside an element."""
        self._settings.wire(root, listeners)
        for control in find_all(root, "[data-do]"):
            listeners.on(
                control, "click" if control.tagName in {"BUTTON", "A"} else "change", self._act
            )

    def _act(self, event: Any) -> None:
        control = event.currentTarget
        if control.tagName == "A":  # the address holds the scenario, so it must not be followed
            event.preventDefault()
        with self.reporting():
            if self.session.concealed and control.dataset.do in _REVEALING:
                raise LvError(_("Make your prediction first."))
            self.actions[control.dataset.do](control)

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Run what the user asked for: show its complaint, if it has one, and redraw."""
        self._message = Html()
        self._spare_time.cancel("rehearsal")
        try:
            yield None
        except LvError as error:
            self.say(str(error))
        finally:
            self.invalidate()

    def say(self, *sentences: str, problem: bool = True) -> None:
        """Show a message until the user does something else."""
        text = h("div", (h("p", sentence) for sentence in sentences))
        self._message = h("div.problem" if problem else "div", text, button(_("Close"), "dismiss"))
        self.invalidate()

    def show_dialog(self, title: str, content: Html) -> None:
        """Show something to read, over the page."""
        by_id("dialog-title").textContent = title
        by_id("dialog-body").innerHTML = content
        by_id("dialog").showModal()

    def invalidate(self) -> None:
        """Ask for a frame in which every component is rendered."""
        self._changed = True
        self.request_frame()

    def request_frame(self) -> None:
        """Ask for one frame."""
        if not self._requested:
            self._requested = True
            self._request_frame()

    def frame(self, now_ms: float) -> None:
        """Step, work and draw. It asks for another frame only while there is more to do."""
        self._requested = False
        session = self.session
        playback = session.playback
        if playback.needs_frames:
            playback.frame(now_ms)
            self._changed |= not playback.needs_frames
        self._changed |= session.study()
        # A frame that answers the user comes first; jobs get the following ones.
        if not self._changed and session.jobs.busy:
            self._changed = session.jobs.run(_SLICE_PLAYING if playback.playing else _SLICE_PAUSED)
            session.study()  # a finished job may lead to another
        elif not (self._changed or playback.needs_frames):
            self._spare_time.run(_SLICE_PAUSED)
        if rendering := self._changed:
            self._changed = False
            for component in self.components:
                if component.follows_drags or not session.draft:
                    component.render()
                    self._changed |= session.study()  # a lesson may have loaded its step
            self._banner.fill(join(self._message))
        for component in self.components:
            component.animate()
        if rendering:  # after the charts, whose text would make the browser lay out these too
            self._settings.sync()
        if playback.needs_frames or session.jobs.busy or self._spare_time.busy:
            self.request_frame()
