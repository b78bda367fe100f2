import math
import random
import threading
from array import array
from typing import Annotated

import pytest
import wasmtime

import lv
from lv.compiler import runtime, wasmtime_host
from lv.compiler.expressions import KernelError
from lv.compiler.formulas import Formulas
from lv.compiler.linker import all_kernels, link
from lv.compiler.records import new_view
from lv.kernels.language import (
    Formula,
    Integers,
    Matrix,
    Record,
    Vector,
    abreast,
    nearest,
    part,
    sqrt,
)
from support import typed

TABLE = ((1.5,), (2.0, -3.0), (4.0, 5.0, 6.0))


class Inner(Record):
    count: int
    grid: Matrix


class Work(Record):
    rates: Formula
    x: float
    n: int
    flag: bool
    inner: Inner
    numbers: Vector
    bits: Integers
    out: Annotated[Vector, lambda _size: 12]


def _signs(x: float, n: int) -> float:
    if x < 0:
        return -1
    return 0.5 if n % 2 else n // 3


def every_construct(work: Work, budget: int) -> bool:
    out, x, n = work.out, work.x, work.n
    out[0], out[1] = min(x, 1.0, n), max(x, -x)
    out[2] = (0 < x <= n) + (not work.flag and x != x) * 2 + (n > 0 or x > 1)
    out[3] = _signs(x, n) + _signs(sqrt(x), 4) + n / 4
    out[4] = ((n << 3) ^ (n >> 1) | 5) & 0xFF
    for row in range(3):
        for column in range(len(TABLE[row])):
            if column == 1:
                continue
            out[5] += TABLE[row][column] * x
    for i in range(work.size - 1, -1, -1):
        for j in range(work.size):
            if j > n % 3:
                break
            work.inner.grid[i][j] += work.numbers[j] * TABLE[j % 3][0]
            out[6] -= work.inner.grid[i][j]
        work.bits[i] = -n * i
    work.numbers[0], work.numbers[1] = work.numbers[1], work.numbers[0]
    out[10], out[11] = x or n or 2.5, work.flag and n and x
    out[7] = out[8] = nearest(x)
    out[9] = int(x) if abs(x) < 1e9 else len(work.bits)
    for _step in range(budget):
        budget += 1  # which must not prolong the loop
        work.inner.count += 1
    work.rates(x, work.numbers, out, work.numbers)
    return work.inner.count > 3


@pytest.mark.parametrize("inlined", [0, wasmtime_host.INLINED])
def test_every_construct_means_what_it_does_in_python(inlined):
    systems = {
        size: typed("\n".join(f"x{i}' = exp(x{(i + 1) % size})/t" for i in range(size))).system
        for size in range(2, 6)
    }
    rates = {size: Formulas(system, system.changes) for size, system in systems.items()}
    host, draw = wasmtime_host.Host(link([every_construct], inlined)), random.Random(0)
    for _trial in range(200):
        size, budget = draw.randint(2, 5), draw.randint(0, 6)
        x = draw.choice([draw.uniform(-9, 9), 0.0, 2.5, -0.5, math.inf, math.nan, 1e300])
        n, numbers = draw.choice([0, 1, 7, 14, 2**40]), [draw.random() for _ in range(size)]
        results = []
        for work in (Work(size), new_view(Work, size)):
            work.x, work.n, work.flag, work.numbers = x, n, x < 0, array("d", numbers)
            work.rates = rates[size]
            if isinstance(work, Work):
                done = every_construct(work, budget)
            else:
                done = host.run(f"{__name__}.every_construct", work.image, budget)
            results.append(repr([done, work.inner.count, *work.out, *work.numbers, *work.bits]))
        assert results[0] == results[1]


def two_at_once(work: Work, budget: int) -> bool:
    numbers, later, x = work.numbers, part(work.out, 3), work.x
    for k in abreast(work.size - budget):
        gap = abs(numbers[k] - x)
        later[k] = max(min(x, numbers[k]), gap * 0.5 + budget, numbers[k])
        numbers[k] -= min(numbers[k], x)
    return True


def test_a_loop_done_abreast_gives_the_same_bits_for_any_length():
    host, draw = wasmtime_host.Host(link([two_at_once])), random.Random(1)
    odd_ones = [0.0, -0.0, math.nan, math.inf, 2.5, -1.25, 1e-310]
    for _trial in range(300):
        size, budget, x = draw.randint(1, 9), draw.randint(0, 3), draw.choice(odd_ones)
        numbers, plain, view = draw.choices(odd_ones, k=size), Work(size), new_view(Work, size)
        for work in (plain, view):
            work.x, work.numbers = x, array("d", numbers)
        two_at_once(plain, budget)
        host.run(f"{__name__}.two_at_once", view.image, budget)
        assert repr([*plain.out, *plain.numbers]) == repr([*view.out, *view.numbers])


def looks_back(work: Work, budget: int) -> bool:
    out = work.out
    for k in abreast(budget):
        out[k + 1] = out[k]
    return True


def loops_for_ever(work: Work, budget: int) -> bool:
    while work.flag:
        work.n += 1
    return True


def recurses(work: Work, budget: int) -> bool:
    return recurses(work, budget)


def counts_from_the_end(work: Work, budget: int) -> bool:
    return work.numbers[-1] > 0


def calls_a_library(work: Work, budget: int) -> bool:
    return math.exp(work.x) > 0


def narrows(work: Work, budget: int) -> bool:
    work.n = work.x
    return True


def allocates(work: Work, budget: int) -> bool:
    work.numbers = [1.0]
    return True


@pytest.mark.parametrize(
    ("kernel", "words"),
    [
        (loops_for_ever, "While is outside"),
        (recurses, "recursive"),
        (looks_back, "by its counter alone"),
        (counts_from_the_end, "negative"),
        (calls_a_library, "not a kernel"),
        (narrows, "cannot be used as"),
        (allocates, "outside the subset"),
    ],
)
def test_what_is_outside_the_subset_is_refused_by_name(kernel, words):
    with pytest.raises(KernelError, match=rf"{kernel.__name__}, line \d+: .*{words}"):
        link([kernel])


def test_the_kernels_import_nothing_and_build_alike_each_time():
    compiled = all_kernels()
    assert not wasmtime.Module(wasmtime.Engine(), compiled).imports
    assert compiled == all_kernels()


def test_no_typed_character_reaches_either_form():
    def forms(species, parameter):
        system = typed(f"{species}' = {parameter}*{species} - sin(t)/{species}^2.5").system
        formulas = Formulas(system, system.changes)
        code = formulas.python.__code__
        return formulas.webassembly, code.co_code, code.co_names, code.co_varnames, code.co_consts

    assert forms("x", "r") == forms("import_os", "exec_λ")


def test_many_models_and_threads_share_one_host(monkeypatch):
    monkeypatch.setattr(wasmtime_host, "_MODULES_IN_A_STORE", 5)
    assert runtime.compiled()
    finals = {}

    def work(k):
        scenario = typed(f"x' = -{k} x / 10").with_setting("method", "accurate")
        finals[k] = [lv.run(scenario, 1).final[0] for _again in range(3)]

    threads = [threading.Thread(target=work, args=[k]) for k in range(1, 13)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert finals == {k: pytest.approx([math.exp(-k / 10)] * 3) for k in range(1, 13)}
