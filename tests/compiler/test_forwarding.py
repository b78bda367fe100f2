"""Random hot kernels, full of aliases and jumps, must never read a stale entry."""

import importlib
import random
from array import array

from lv.compiler import wasmtime_host
from lv.compiler.formulas import Formulas
from lv.compiler.linker import Expansion, link
from lv.compiler.records import new_view
from lv.models.typed import typed_model

HEAD = """
from lv.kernels.language import Formula, Matrix, Record, Vector, abreast, hot, part

class Work(Record):
    rates: Formula
    a: Vector
    b: Vector
    grid: Matrix
    x: float

def swap(work: Work, v: Vector) -> None:
    v[0], work.a[1] = work.a[1] + 1, v[0]

def early(v: Vector, w: Vector) -> float:
    v[1] += 1
    if w[0] > v[0]:
        return w[1]
    w[1] = v[0] - 2
    return v[1]

def long(work: Work, v: Vector) -> None:
    for _i in range(10):
        for j in range(10):
            v[j % 2], work.x = work.b[0] / 2 + work.a[1] / 4 - work.x / 8, v[1] / 2 + v[0] / 4
"""
VECTORS = ["u", "v", "u", "v", "work.a", "work.b", "work.grid[0]", "work.grid[budget % 2]"]
LOOK = "seen += work.a[0] + 2 * work.a[1] + 3 * work.b[0] + 5 * work.b[1] + 7 * u[0] + 9 * v[1]"


def _statements(draw, depth, counters):
    def vector():
        return draw.choice(VECTORS)

    def entry():
        index = draw.choice(["0", "1", "0", "1", "budget % 2", *counters])
        return draw.choices([f"{vector()}[{index}]", "work.x", "part(u, 1)[0]"], [12, 2, 1])[0]

    def nested(head, *more):
        return [head, *("    " + line for line in _statements(draw, depth - 1, [*counters, *more]))]

    lines, test, i = [], f"{entry()} > {entry()}", f"i{depth}"
    simple = [
        *[lambda: [f"{entry()} = {entry()} / 2 + {entry()} / 4 + {draw.randint(-9, 9)}"]] * 6,
        lambda: [f"{draw.choice('uv')} = {vector()}"],
        lambda: [f"u = {vector()} if {test} else {vector()}"],
        lambda: [f"swap(work, {vector()})"],
        lambda: [f"long(work, {vector()})"],
        lambda: [f"{entry()} = {entry()} if early({vector()}, {vector()}) > 0 else {entry()}"],
        lambda: [f"work.rates(0.0, {vector()}, work.a, {vector()})"],
        lambda: ["for k in abreast(2):", "    u[k] = u[k] * 0.5"],
        *[lambda: [f"if {test}:", "    " + draw.choice(["break", "continue"])]]
        * 4
        * bool(counters),
    ]
    compound = [
        lambda: nested(f"if {test}:"),
        lambda: nested(f"if {test}:") + nested("else:"),
        lambda: nested(f"for {i} in range({draw.choice(['work.size', '1', 'budget % 3'])}):", i),
    ]
    for _statement in range(draw.randint(2, 5)):
        lines += draw.choice(simple + compound * 2 * bool(depth))()
        lines.append(LOOK)
    return lines


def test_a_fused_kernel_gives_what_python_gives(tmp_path, monkeypatch, fused):
    draw, source, count = random.Random(0), HEAD, 100
    for k in range(count):
        lines = [
            "u, v, seen = work.a, work.b, 0.0",
            *_statements(draw, 2, []),
            *_statements(draw, 0, []),
        ]
        lines += ["work.rates(0.0, u, work.a, v)", LOOK, "work.x += seen"]
        source += f"\n@hot\ndef k{k}(work: Work, budget: int) -> bool:\n    "
        source += "\n    ".join([*lines, "return True\n"])
    (tmp_path / "tangled.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    module = importlib.import_module("tangled")
    kernels = [getattr(module, f"k{k}") for k in range(count)]
    host = wasmtime_host.Host(link(kernels, Expansion(0, (2,))))
    system = typed_model(["x' = 1 - y/2", "y' = x/4 - 2"]).system({})
    rates = Formulas(system, system.changes)
    for kernel in kernels:
        for budget in range(6):
            numbers, results = [draw.uniform(-9, 9) for _ in range(4)], []
            for work in (module.Work(2), new_view(module.Work, 2)):
                work.a, work.b = array("d", numbers[:2]), array("d", numbers[2:])
                work.rates = rates
                if isinstance(work, module.Work):
                    kernel(work, budget)
                else:
                    host.run(f"tangled.{kernel.__name__}", work.image, budget)
                results.append([work.x, *work.a, *work.b])
            assert results[0] == results[1], kernel.__name__
    assert fused == [rates]
