"""Play, Step and the resets, and the numbers that follow the run."""

from lv.equations.system import compiled
from lv.equations.tree import MATH_ERRORS, Expr
from lv.i18n import _
from lv.web.app import App, Component
from lv.web.dom import Element, Text, by_id, find_all
from lv.web.templates.readouts import clock, equilibrium_texts, population, readouts


class Transport(Component):
    """The buttons."""

    def __init__(self, app: App) -> None:
        self._session = session = app.session
        self._play_label = Text(by_id("play"))
        app.actions |= {
            "play": self._play,
            "step": lambda _button: session.playback.step(),
            "reset": lambda _button: session.reset(),
            "defaults": lambda _button: session.reset_defaults(),
        }

    def _play(self, _button: Element) -> None:
        playback = self._session.playback
        if playback.playing:
            playback.pause()
        else:
            playback.play()

    def render(self) -> None:
        playback = self._session.playback
        idle = _("Resume") if playback.stepper.steps else _("Play")
        self._play_label.set(_("Pause") if playback.playing else idle)
        by_id("play").disabled = by_id("step").disabled = bool(playback.stepper.events.stop)


class Readouts(Component):
    """Time, the populations and the equilibrium."""

    follows_drags = True

    def __init__(self, app: App) -> None:
        self._session = app.session
        self._live = app.region("readouts")
        self._rest = Text(by_id("equilibrium-label")), Text(by_id("equilibrium"))
        self._texts: list[Text] = []
        self._outputs: list[Expr] = []

    def render(self) -> None:
        session = self._session
        scenario = session.scenario
        if self._live.show((scenario.model, scenario.choices), lambda: readouts(scenario)):
            self._texts = list(map(Text, find_all(self._live.element, "[data-readout]")))
            definitions = scenario.model.reading(scenario.choices).definitions
            self._outputs = [definitions[name] for name in scenario.model.outputs]
        texts = equilibrium_texts(session.shown, None if session.concealed else session.equilibria)
        for shown, text in zip(self._rest, texts, strict=True):
            shown.set(text)

    def animate(self) -> None:
        playback = self._session.playback
        texts = [
            clock(playback.time, playback.scenario.dt),
            *map(population, playback.stepper.state),
        ]
        for shown, text in zip(
            self._texts, [*texts, *map(self._output, self._outputs)], strict=True
        ):
            shown.set(text)

    def _output(self, expr: Expr) -> str:
        playback = self._session.playback
        problem = playback.scenario.problem
        try:
            function = compiled(problem.system, (expr,))
            return population(function(playback.time, playback.stepper.state, problem.values)[0])
        except MATH_ERRORS:
            return _("undefined")
