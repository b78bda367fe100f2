import math
import os
import random
from array import array
from xml.etree import ElementTree

import pytest

from lv.compiler.formulas import Formulas
from lv.dynamics.continuous import Continuous
from lv.equations.algebra import derivative, factor_out
from lv.equations.mathml import markup
from lv.equations.printing import to_text
from lv.equations.reader import read_equations
from lv.equations.tokens import EquationError
from lv.equations.tree import MATH_ERRORS, Expr, evaluate, subtrees
from lv.errors import LvError
from lv.kernels.intervals import Tape, enclose
from lv.models.typed import typed_model
from lv.solvers.tapes import load_tape, tape_fields
from pastes import BOOKS, LATEX, PROGRAMS, SCRIPTS
from support import random_tree

PIECES = [
    *"xxyyNate1209.  ++--**//^^(())[]{},='_#²⁻₁αη−×√½ⁿ\\$∂\u0307\x00\ud800٣ßﬁǅ℃ŉ𝟐",
    *("exp(", "min(", "log", "sin", "dt", "dx", "pi", "1e308", "\\frac", "(t)", "(0)", "lambda"),
    *("<", ">=", "&", "|", "?", ":", ";", "%", "if(", " else ", "step(", "tanh(", "mod(", "H(t-1)"),
    *("\n", "\\\\", "\\dot", "x''", "[1]", " (2)", " day-1", "<-", "==", "@(", "return ", "par "),
]


def test_only_lv_errors_escape_and_what_is_read_prints_back():
    draw, accepted = random.Random(0), 0
    for _trial in range(3000):
        noise = "".join(draw.choices(PIECES, k=draw.randint(1, 7)))
        line = draw.choice(["x' = {}", "x' = {}", "x' = x{}", "{} = 1", "{}' = 1", "{}"]).format(
            noise
        )
        try:
            model = typed_model([line, "y' = 1"])
        except EquationError as error:
            assert error.start <= len([*line.split("\n"), "y' = 1"][error.line]), line  # noqa: PT017
        except LvError:
            pass
        else:
            system = model.system({})
            pairs = zip(system.species, system.changes, strict=True)
            again = read_equations([f"{n}' = {to_text(r)}" for n, r in pairs], system.parameters)
            assert list(map(to_text, again.rates.values())) == list(map(to_text, system.changes))
            for rate in system.changes:
                ElementTree.fromstring(markup(rate))
            accepted += 1
    assert accepted > 200


def test_damaged_pastes_are_read_or_refused():
    draw, texts = random.Random(2), list(BOOKS | LATEX | PROGRAMS | SCRIPTS)
    for _trial in range(int(os.environ.get("LV_FUZZ", "1200"))):
        text = draw.choice(texts)
        for _change in range(draw.randint(1, 3)):
            k, other = draw.randrange(len(text) + 1), draw.choice(texts)
            piece = draw.choice(["", draw.choice(PIECES), other[draw.randrange(len(other)) :][:20]])
            text = text[:k] + piece + text[k + draw.choice([0, 1, 1, 9]) :]
        lines = text.split("\n")
        try:
            notes = read_equations(lines).notes
        except EquationError as error:
            assert error.start <= len(lines[error.line]), text  # noqa: PT017
        else:
            assert all(note.edit.applied(lines) != lines for note in notes if note.edit), text


@pytest.fixture(scope="module")
def cases():
    """Trees, each with a place where it and all its parts are of modest size."""

    def modest(tree, at):
        return abs(evaluate(tree, at)) < 1e3 and all(modest(arg, at) for arg in tree.args)

    draw, made = random.Random(1), []
    while len(made) < 1000:
        tree, at = random_tree(draw, 4), {name: draw.uniform(0.2, 2) for name in "xyet"}
        try:
            made += [(tree, at)] * modest(tree, at)
        except MATH_ERRORS:
            continue
    return made


def value_of(text, at):
    return evaluate(read_equations([f"x' = {text}"]).rates["x"], at)


def test_text_reads_back_to_the_same_value(cases):
    for tree, at in cases:
        assert value_of(to_text(tree), at) == evaluate(tree, at), tree


def test_generated_code_equals_the_tree(cases):
    for tree, at in cases:
        system = Continuous(("x", "y"), ("e",), (tree, Expr("+", tree, tree)))
        expected = evaluate(tree, at)
        rates = system.field(at["t"], (at["x"], at["y"]), (at["e"],))
        assert rates == pytest.approx((expected, 2 * expected), rel=1e-12)
        results = [0.0, 0.0]
        Formulas(system, system.changes)(at["t"], [at["x"], at["y"]], [at["e"]], results)
        assert results == pytest.approx(rates, rel=1e-9, abs=1e-12)


def test_derivatives_equal_finite_differences(cases):
    checked, h = 0, 1e-6
    for tree, at in cases:
        try:
            slope = evaluate(derivative(tree, "x"), at)
            near = [evaluate(tree, at | {"x": at["x"] + k * h}) for k in (-2, -1, 1, 2)]
        except MATH_ERRORS:
            continue
        difference = (near[0] - 8 * near[1] + 8 * near[2] - near[3]) / (12 * h)
        assert slope == pytest.approx(difference, rel=1e-6, abs=1e-6), tree
        checked += 1
    assert checked > 950


def test_a_factor_multiplies_back(cases):
    factored = [(tree, at, rest) for tree, at in cases if (rest := factor_out(tree, "x"))]
    assert len(factored) > 50
    for tree, at, rest in factored:
        assert math.isclose(at["x"] * evaluate(rest, at), evaluate(tree, at), abs_tol=1e-12), tree


def as_seen(element):
    """MathML as a reader takes it: rows group nothing, and only layout and brackets do."""
    parts = [as_seen(child) for child in element]
    if element.tag in {"mfrac", "msup"}:
        top, bottom = parts
        return f"(({top})/({bottom}))" if element.tag == "mfrac" else f"{top}^({bottom})"
    if element.tag == "msqrt":
        return f"sqrt({parts[0]})"
    return "*" if element.tag == "mspace" else (element.text or "") + "".join(parts)


def test_mathml_means_what_the_tree_does(cases):
    for tree, at in cases:
        seen = as_seen(ElementTree.fromstring(markup(tree, ["x"]))).replace("e^", "(e)^")
        assert value_of(seen, at) == pytest.approx(evaluate(tree, at), rel=1e-9), tree


def test_the_further_functions_agree_in_every_form():
    draw, checked, h = random.Random(3), 0, 1e-7
    for _trial in range(500):
        tree, at = random_tree(draw, 3, more=True), {n: draw.uniform(0.2, 2) for n in "xyet"}
        try:
            value, slope = evaluate(tree, at), evaluate(derivative(tree, "x"), at)
            below, above = (evaluate(tree, at | {"x": at["x"] + k * h}) for k in (-1, 1))
            again = value_of(f"({to_text(tree)})", at)
        except (*MATH_ERRORS, EquationError):
            continue
        # mod(e, e) lies right on a jump, where rounding picks the side.
        on_a_jump = any(p.op == "mod" and p.args[0] == p.args[1] for p in subtrees(tree))
        # The bounds on a power that varies are for a base above zero.
        powers = (p.args for p in subtrees(tree) if p.op == "^" and p.args[1].names & {*"xyt"})
        if on_a_jump or any(not evaluate(base, at) > 0.1 for base, _power in powers):
            continue
        if not abs(value) + abs(slope) < 1e3:
            continue
        system, results = Continuous(("x", "y"), ("e",), (tree, tree)), [0.0, 0.0]
        place = at["t"], array("d", [at["x"], at["y"]]), array("d", [at["e"]])
        Formulas(system, system.changes)(*place, results)
        assert [again, system.field(*place)[0], results[0]] == pytest.approx([value] * 3), tree
        assert slope == pytest.approx((above - below) / (2 * h), rel=1e-4, abs=1e-5), tree
        ElementTree.fromstring(markup(tree))
        tape = Tape(2)
        load_tape(tape, tape_fields(system, (tree,))[0])
        tape.lowest, tape.highest = ([at[n] + k * 0.01 for n in "xyt"] for k in (-1, 1))
        enclose(tape, place[2])
        assert tape.low[tape.results[0]] - 1e-9 <= value <= tape.high[tape.results[0]] + 1e-9, tree
        checked += 1
    assert checked > 300
