"""Ties every control with `data-setting` to the scenario, both ways."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from js import lvBridge

from lv.equations.printing import exact
from lv.equations.system import State
from lv.errors import LvError
from lv.state.interventions import FROM_NOW
from lv.state.links import changeable
from lv.state.scenario import Scenario
from lv.web.dom import Element, Handler, Listeners, by_id, entered, find_all, put
from lv.web.templates.controls import range_holding

if TYPE_CHECKING:
    from lv.web.app import App

_WHOLE = {"seed", "speed"}


class SettingControls:
    """Sliders draft a scenario while they are held; every other control applies one at once."""

    def __init__(self, app: App) -> None:
        self._app = app
        self._synced: Scenario | None = None
        self._values: State = ()  # the parameters in force at that time
        self._shown: dict[str, str] = {}
        self._slid: dict[str, str] = {}  # what each slider last gave
        self._unwritten: list[tuple[Element, str]] = []  # for their boxes, in the next frame

    def wire(self, root: Element, listeners: Listeners) -> None:
        """Listen to the controls inside an element."""
        for control in find_all(root, "[data-setting]"):
            self._synced = None
            if control.type == "range":
                listeners.on(control, "input", self._slider_handler(control), lvBridge.givingValue)
                # A slider let go where it was picked up sends no change event.
                for event in ("change", "pointerup", "pointercancel"):
                    listeners.on(control, event, self._release)
            else:
                listeners.on(control, "change", self._change)

    def _slider_handler(self, slider: Element) -> Handler:
        """A slider's input handler. Look-ups are done now, since each would slow a drag."""
        key, step = slider.dataset.setting, 1.0
        box, session = by_id(f"box-{key}"), self._app.session

        def slide(value: float) -> None:
            nonlocal step
            if not session.draft:
                step = slider.step = float(
                    slider.dataset.step
                )  # it may have been freed or rescaled
            snapped = float(f"{round(value / step) * step:.12g}") or value
            self._slid[key] = text = exact(snapped)
            self._unwritten.append((box, text))
            with self._app.reporting():
                session.draft = session.with_setting(key, text)

        return slide

    def _release(self, event: Any) -> None:
        session, key = self._app.session, event.target.dataset.setting
        if draft := session.draft:
            with self._app.reporting():
                if key.startswith(FROM_NOW) and key in self._slid:
                    session.draft = None  # the run has moved on since that was made
                    session.change(key, self._slid[key])
                else:
                    session.adjust(draft)

    def _change(self, event: Any) -> None:
        control = event.target
        session = self._app.session
        key, is_switch = control.dataset.setting, control.type == "checkbox"
        with self._app.reporting():
            text = str(int(control.checked)) if is_switch else entered(control, whole=key in _WHOLE)
            try:
                session.change(key, text)
            except LvError:
                control.setAttribute("aria-invalid", "true")
                raise

    def sync(self) -> None:
        """Show the scenario's settings in the controls."""
        for box, typed in self._unwritten:
            box.value = typed
        self._unwritten.clear()
        session = self._app.session
        scenario, values = session.scenario, session.playback.stepper.values
        if (scenario is self._synced and values == self._values) or session.draft:
            return
        # Only what has changed is written, so that text being typed elsewhere is left alone.
        before, self._synced, self._values = self._shown if self._synced else {}, scenario, values
        present = zip(scenario.system.parameters, values, strict=True)
        settings = self._shown = changeable(scenario) | {FROM_NOW + n: exact(x) for n, x in present}
        for control in find_all(self._app.root, "[data-setting]"):
            key = control.dataset.setting
            text = settings.get(key)
            if text is not None and (text != before.get(key) or control.ariaInvalid):
                self._show(control, key, text)
        self._slid.clear()

    def _show(self, control: Element, key: str, text: str) -> None:
        control.removeAttribute("aria-invalid")
        kind = control.type
        if kind in {"checkbox", "radio"}:
            control.checked = text == ("1" if kind == "checkbox" else control.value)
        elif kind == "text":
            put(control, text)
        elif kind != "range":
            control.value = text
        elif text != self._slid.get(key):
            value, (low, high, step) = float(text), map(float, control.dataset.range.split())
            if key != "dt":  # beyond its usual range, a step is past what a slider should offer
                low, high, step = range_holding((low, high, step), value)
            control.min, control.max = min(low, value), max(high, value)
            control.dataset.step = step
            on_grid = value >= low and abs(value / step - round(value / step)) < 1e-9
            control.step = step if on_grid else "any"
            control.value = text
