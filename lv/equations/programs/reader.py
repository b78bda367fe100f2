"""Finds the model in a program: at a solver's call, in a loop, in a function, or in bare rates."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import partial

from lv.equations.notes import Note
from lv.equations.parsed import ParsedEquations
from lv.equations.programs import declarations, loops, parser, python, solvers
from lv.equations.programs.evaluator import MISUSE, Evaluator, Halt
from lv.equations.programs.naming import in_plain_terms
from lv.equations.programs.scalars import missing
from lv.equations.programs.syntax import JULIA, MATLAB, PYTHON, Language, Node, R
from lv.equations.programs.tracing import NOW, Found, traced
from lv.equations.programs.values import (
    Array,
    Call,
    Function,
    Unknown,
    Value,
    array,
    sure,
    unfollowed,
)
from lv.equations.tokens import EquationError, too_deep
from lv.equations.tree import ZERO, Expr
from lv.i18n import _

_LANGUAGES = {language.name: language for language in (PYTHON, R, MATLAB, JULIA)}
_TIME_NAMES = {"t", "time", "times", "Time", "tt", "t0", "_", "_t"}
_START_NAMES = "init inits initial state State yini ic IC u0 y0 x0 X0 z0"
_PARAMETER_NAMES = "p params parms pars Pars parameters par theta args"
_LONG, _SHORT = 9, 2  # steps in a loop over time; one over the species has at most eight


def read_program(text: str, language: str, wanted: Collection[str] = ()) -> ParsedEquations:
    """The model in some code, with the values of any `wanted` names. Raises EquationError."""
    try:
        tree = (
            python.parse(text)
            if language == PYTHON.name
            else parser.parse(text, _LANGUAGES[language])
        )
        run, found = _search(tree, _LANGUAGES[language])
        try:
            return in_plain_terms(run, found, wanted)
        except EquationError as error:
            raise error if error.placed else found.place.error(error.problem) from None
    except Halt as halt:
        raise halt.error from None
    except MISUSE as error:
        raise error if isinstance(error, EquationError) else unfollowed() from None
    except RecursionError:
        raise EquationError(too_deep()) from None


def _search(tree: Node, language: Language) -> tuple[Evaluator, Found]:
    new = partial(Evaluator, language, solvers.special(language))
    nodes = list(tree.walk())
    own = {n.parts[0].text for n in nodes if n.kind == "assign" and n.parts[1].kind == "function"}
    calls = [
        n.parts[0]
        for n in nodes
        if n.kind == "call" and n.parts[0].text in solvers.SOLVERS[language].keys() - own
    ]
    for fewest in (_LONG, _SHORT):
        run = new()
        run.on_loop = None if calls else partial(loops.read_loop, run, fewest)
        _follow(run, tree, {n.text for n in nodes if n.kind == "call" for n in n.parts[:1]})
        if run.found:
            return run, _with_notes(run, run.found, calls)
        if run.unread:
            raise run.unread[0]
        if calls or not any(n.kind == "for" for n in nodes):
            break
        if found := _function_alone(run):
            return run, found
    if calls:
        raise calls[0].place.error(
            _("lv did not reach this call. Move it to the top level of the script.")
        )
    if declarations.equations_of(run):
        return run, declarations.system(declarations.equations_of(run)[0], None, [])
    if found := _function_alone(run):
        return run, found
    if bare := declarations.bare_rates(tree, new):
        return bare
    for node in nodes:
        if node.kind == "unreadable" and node.parts:
            raise node.place.error(node.text)
    problem = _(
        "This looks like {language}, but no model was found in it. lv reads a solver's call, a "
        "loop over time, or a function of the time and the state."
    )
    raise EquationError(problem.format(language=language.name))


def _follow(run: Evaluator, tree: Node, called: Collection[str]) -> None:
    """Go through the script, and then through any function that it leaves uncalled."""
    try:
        run.result_of(tree, run.top)
        waiting = [f for f in run.functions.values() if f and not _is_a_model(f)]
        for function in sorted(waiting, key=lambda f: f.node.text in called):
            if run.found or run.unread or any(x.name != "~" for x in run.described):
                break
            mark = run.memory.mark()
            run.call(function, Call(run, function.node.text, function.node.place, ()))
            if any(map(_is_a_model, filter(None, run.functions.values()))):
                run.unread.clear()  # it may be a general solver, which is nothing without a model
            if not run.found:
                run.memory.undo(mark)
        for problem in run.described if not run.found else ():
            if problem.name != "~" and not run.found:
                solvers.solve_problem(problem)
    except Halt as halt:
        if not (run.found and halt.harmless):
            raise


def _with_notes(run: Evaluator, found: Found, calls: list[Node]) -> Found:
    line = found.place.line + 1
    text = (
        _("Read from the solver's call on line {line}.")
        if calls
        else _("Read from the loop on line {line}.")
    )
    notes = [Note(text.format(line=line))]
    places = [*run.others, *(call.place for call in calls)]
    numbers = {place.line + 1 for place in places} | {error.line + 1 for error in run.unread}
    if others := sorted(numbers - {line}):
        lines = ", ".join(map(str, others[:10])) + "…" * (len(others) > 10)
        notes.append(
            Note(
                _(
                    "Only the first run was read. For another, remove those before it. Others "
                    "are on lines: {lines}.",
                    lines=lines,
                )
            )
        )
    if any(place.line == found.place.line for place in run.others):
        notes.append(
            Note(_("The code runs it more than once. These are the values of the first time."))
        )
    run.notes[:0] = notes
    return found


def _time_at(function: Function) -> int | None:
    return next((k for k, name in enumerate(function.formals) if name in _TIME_NAMES), None)


def _is_a_model(function: Function) -> bool:
    """Whether a function takes a state and a time, as solvers pass them."""
    k, formals = _time_at(function), function.formals
    return (
        k is not None
        and len(formals) > 1
        and (
            k < 2
            or (
                k == len(formals) - 1
                and k < 4
                and formals[k - 1] in [*_PARAMETER_NAMES.split(), "(1)"]
            )
        )
    )


def _function_alone(run: Evaluator) -> Found | None:
    """The model in a function that no solver is given."""
    functions = [f for f in run.top.slots.values() if isinstance(f, Function)]
    inner = {n.parts[0].text for f in functions for n in f.node.walk() if n.kind == "call"}
    models = sorted(filter(_is_a_model, functions), key=lambda f: f.node.text in inner)
    if not models:
        return None
    function, k = models[0], _time_at(models[0]) or 0
    formals, place, in_place = function.formals, function.node.place, k == 3
    at = 1 if in_place or k == 0 else 0

    def usual(formal: str, names: str) -> Iterator[Value]:
        found = (run.top.slots.get(name) for name in (formal, *names.split()))
        return (
            x
            for x in found
            if isinstance(x, Array | Unknown)
            or (isinstance(x, Expr) and x.name.startswith(f"{formal}="))
        )

    def rates(state: Value) -> Value:
        args = {formals[k]: NOW, formals[at]: state}
        args |= {formals[0]: Array((ZERO,) * len(array(state).items))} if in_place else {}
        others = [x for x in formals if x not in args and x != "..."]
        for name in others:
            names = (
                _PARAMETER_NAMES
                if len(others) == 1 and name in [*_PARAMETER_NAMES.split(), "(1)"]
                else ""
            )
            if (value := next(usual(name, names), None)) is not None:
                args[name] = value
        pairs = [
            ("", args.get(x, missing(x))) if j <= max(k, at) else (x, args[x])
            for j, x in enumerate(formals)
            if j <= max(k, at) or x in args
        ]
        result = run.call(function, Call(run, function.node.text, place, pairs))
        if in_place:
            return args[formals[0]]
        return (
            array(result).items[0] if run.language is R and array(result).is_list else sure(result)
        )

    run.on_loop = None
    found = None
    for start in usual(f"{formals[at]}0", _START_NAMES):
        with suppress(EquationError):
            found = found or traced(run, place, start, rates)
    found = found or traced(run, place, missing("start"), rates)
    run.note(
        _("No solver is called, so the function on line {line} was read as giving the rates."),
        place,
    )
    if len(models) > 1 and models[1].node.text not in inner:
        run.note(
            _("There is a second model on line {line}, which was not read."), models[1].node.place
        )
    return found
