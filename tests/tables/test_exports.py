"""Tables as other programs write them, and the columns that a model then takes."""

import random

import pytest

import lv
from lv.errors import LvError
from lv.experiments.fitting.columns import assign_columns
from lv.tables.dataset import AmbiguousError
from support import typed
from table_files import given_columns, observe, points, read

CLASSIC, SIR = lv.scenario("classic"), lv.scenario("sir")
LOGISTIC = typed("x' = r x (1 - x/K)")
SHEEP, WOLVES = [40, 62, 85, 70, 38, 27], [9, 8, 13, 24, 26, 17]
BOTH = {"N": SHEEP, "P": WOLVES}
SECOND = {"N": [x + 1 for x in SHEEP], "P": [x + 1 for x in WOLVES]}
HUMP = [1, 4, 15, 48, 90, 104, 77, 45, 22, 9]
FALLING = [300, 296, 281, 240, 170, 101, 66, 49, 43, 41]
RISING = [0, 1, 5, 13, 41, 96, 158, 207, 236, 251]
NETLOGO = (
    '"BehaviorSpace results (NetLogo 6.3.0)"\n"Field.nlogo"\n"sweep"\n'
    '"05/06/2027 08:15:00:120 +0200"\n"min-pxcor","max-pxcor","min-pycor","max-pycor"\n'
    '"-25","25","-25","25"\n'
)


def rows(form, runs=1):
    """A line for each time t, with sheep s and wolves w. Each run r has one more of both."""
    return "".join(
        form.format(t=t, n=t + 1, y=1990 + t, s=s + r - 1, w=w + r - 1, r=r, odd=(7 * t + 3) % 5)
        + "\n"
        for r in range(1, runs + 1)
        for t, (s, w) in enumerate(zip(SHEEP, WOLVES, strict=True))
    )


def columns(**named):
    lines = enumerate(zip(*named.values(), strict=True))
    return read(
        "\n".join(",".join(map(str, r)) for r in [("t", *named), *((t, *x) for t, x in lines)])
    )


def interleaved(text):
    return "".join(sorted(text.splitlines(keepends=True), key=lambda line: line.split(",")[2]))


def side_by_side(*, steps):
    step, names = ('"{t}",', '"[step]",') if steps else ("", "")
    width = 2 + steps
    return (
        NETLOGO
        + '"[run number]"'
        + ',"1"' * width
        + ',"2"' * width
        + '\n"grass-time","30",,,"40",,\n"[final]","5","27","17","5","28","18"\n\n"[all run data]"'
        + f',{names}"count sheep","count wolves"' * 2
        + "\n"
        + "".join(
            "," + step.format(t=t) + f'"{s}","{w}",' + step.format(t=t) + f'"{s + 1}","{w + 1}"\n'
            for t, (s, w) in enumerate(zip(SHEEP, WOLVES, strict=True))
        )
    )


def plot(name, form):
    return (
        (
            f'"""{name}"""\n"x min","x max","y min","y max"\n"0","10","0","99"\n\n'
            '"pen name","pen down?","mode","interval","color","x"\n'
            '"""wolves""","true","0","1","15","5"\n"""sheep""","true","0","1","95","5"\n\n'
            '"""wolves""",,,,"""sheep"""\n' + ",".join(['"x","y","color","pen down?"'] * 2) + "\n"
        )
        + rows(form)
        + "\n"
    )


PLOT_TOP = '"export-plot data (NetLogo 6.3.0)"\n\n"MODEL SETTINGS"\n"gain","time"\n"4","30"\n\n'
PENS = '"{t}","{w}","15","true","{t}","{s}","95","true"'
RUNS = '"[run number]","regrowth-time","[step]","initial-sheep","count wolves","count sheep"\n'
RUN = '"{r}","{r}0","{t}","4{r}","{w}","{s}"'
ONE_TABLE = {
    "BehaviorSpace": NETLOGO + RUNS + rows(RUN),
    "BehaviorSpace, cut out": RUNS + rows(RUN),
    "ticks beside the step": NETLOGO
    + '"[run number]","[step]","ticks","count sheep","count wolves"\n'
    + rows('"1","{t}","{n}","{s}","{w}"'),
    "BehaviorSpace statistics": NETLOGO
    + '"gain","[step]","(mean) count sheep","(std) count sheep","(mean) count wolves"\n'
    + rows('"4","{t}","{s}","{odd}","{w}"'),
    "NetLogo plot": PLOT_TOP + plot("counts", PENS),
    "beside a phase plot": PLOT_TOP
    + plot("phase", '"{s}","{w}","15","true","{s}","{w}","95","true"')
    + plot("counts", PENS),
    "a logger's settings": "gain,offset,rate\n1,2,3\n\nday,sheep,wolves\n" + rows("{t},{s},{w}"),
    "constant first": "handling time,k,x,a,b\n" + rows("3,7,{t},{s},{w}"),
    "write.table": '"sheep" "wolves" "day"\n' + rows('"2031-07-0{n}" {s} {w} {t}'),
    "write.table, tabs": "wolves\tsheep\tday\n" + rows("obs{n}\t{w}\t{s}\t{t}"),
    "write.table, a subset": '"day","sheep","wolves"\n' + rows('"{n}{odd}",{t},{s},{w}'),
    "write.table, years as names": '"sheep" "wolves"\n' + rows('"{y}" {s} {w}'),
    "write.csv, a subset": '"","day","a","b"\n' + rows('"{n}{odd}",{t},{s},{w}'),
    "write.table, unquoted": "wolves\tsheep\n" + rows("{y}\t{w}\t{s}"),
    "write.table, unquoted dates": "wolves sheep\n" + rows("2031-07-0{n} {w} {s}"),
    "a printed matrix": "     time wolves sheep\n" + rows("[{n},] {t} {w} {s}"),
    "a named index, printed": "      wolves  sheep\nyear\n" + rows("{y}     {w}    {s}"),
    "a setting that names an animal": "version,t,sheep,wolves\n" + rows("sheep,{t},{s},{w}"),
    "year and a date of entry": "year,sheep,wolves,typed\n" + rows("{y},{s},{w},2031-07-1{odd}"),
    "write.csv2": '"";"day";"sheep";"wolves"\n' + rows('"{n}";{t},0;{s};{w}'),
    "read.csv and write.csv": '"X","day","a","b"\n' + rows("{n},{t},{s},{w}"),
    "printed by pandas": "   sheep  wolves  day\n" + rows("{t}     {s}      {w}    {n}"),
    "pandas, saved twice": ",Unnamed: 0,day,a,b\n" + rows("{t},{t},{n},{s}.0,{w}.0"),
    "year and frost days": "frost days,year,sheep,wolves\n" + rows("{odd}{t},{y},{s},{w}"),
    "year and rising days": "year,days surveyed,sheep,wolves\n" + rows("{y},{n}{odd},{s},{w}"),
    "year and days": "year,days,sheep,wolves\n" + rows("{y},{odd}{t},{s},{w}"),
    "one year's days": "year,day,sheep,wolves\n" + rows("1990,{t},{s},{w}"),
    "date and day": "date,day,sheep,wolves\n" + rows("0{n}/03/2031,{n},{s},{w}"),
    "an index that goes negative": "year,enso,a,b\n" + rows("{y},-{odd}.5,{s},{w}"),
    "a word in an unused column": "year,sheep,wolves,hay\n"
    + rows("{y},{s},{w},{n}").replace(",6\n", ",tbc\n"),
    "the same, first and last": "hay,year,sheep,wolves\n"
    + rows("{n},{y},{s},{w}").replace("6,1995", "tbc,1995").replace("1,1990", "lost,1990"),
    "a doubtful mark, unused": "year;sheep;wolves;area\n" + rows("{y};{s};{w};{n}.250"),
    "a huge value, unused": "year,sheep,wolves,area\n" + rows("{y},{s},{w},{n}e99"),
}


@pytest.mark.parametrize("form", ONE_TABLE)
def test_the_counts_are_found(form):
    dataset = read(ONE_TABLE[form])
    assert observe(dataset, CLASSIC) == BOTH
    times = dataset.series[0].times
    assert [t - times[0] for t in times] == list(range(6))
    assert not dataset.warnings


STACKED = {
    "BehaviorSpace": (NETLOGO + RUNS + rows(RUN, 2), "2"),
    "runs in parallel": (NETLOGO + RUNS + interleaved(rows(RUN, 3)), "2"),
    "side by side": (side_by_side(steps=True), "2"),
    "side by side, without steps": (side_by_side(steps=False), "2"),
    "numbered": ("a;b;day;set\n" + rows("{s};{w};{t};{r}", 2), "2"),
    "by an unknown name": ("dose,a,day,b\n" + interleaved(rows("0.{r},{s},{t},{w}", 2)), "0.2"),
    "named": ("site,year,sheep,wolves\n" + rows("farm {r},{y},{s},{w}", 2), "Farm 2"),
    "by two columns": (
        "site,food,t,a,b\n" + rows("x,{r},{t},{s},{w}", 2) + rows("y,1,{t},{t},{w}"),
        "x / 2",
    ),
    "unlabelled": ("day,sheep,wolves\n" + rows("{t},{s},{w}", 2), "2"),
    "under headings": (
        "Spring\nday,a,b\n" + rows("{t},{s},{w}", 2).replace("0,41", "\nAutumn\nday,a,b\n0,41"),
        "Autumn",
    ),
    "merged cells": (
        "site,t,a,b\n"
        + rows(",{t},{s},{w}", 2).replace(",0,40", "A,0,40").replace(",0,41", "B,0,41"),
        "B",
    ),
    "long": ("run,t,kind,n\n" + rows("{r},{t},sheep,{s}\n{r},{t},wolves,{w}", 2), "2"),
    "pandas.concat": (",t,a,b,trial\n" + rows("{t},{t},{s},{w},{r}", 2), "2"),
}


@pytest.mark.parametrize("form", STACKED)
def test_stacked_series_are_announced_and_one_can_be_picked(form):
    text, second = STACKED[form]
    dataset = read(text)
    assert observe(dataset, CLASSIC) == BOTH
    assert "series are stacked" in dataset.warnings[0]
    assert second.casefold() in {answer.casefold() for answer, _label in dataset.guesses[0].answers}
    assert observe(chosen := read(text, series=second), CLASSIC) == SECOND
    assert not chosen.warnings
    assert len(observe(read(text, series="all"), CLASSIC)["N"]) >= 12
    with pytest.raises(LvError, match=r"no series “z”.*“all”"):
        read(text, series="z")


def test_replicates_stay_pooled_within_a_treatment():
    pooled = read("replicate,t,n\n" + rows("{r},{t},{s}", 2))
    assert (len(pooled.series), len(pooled.series[0].values)) == (1, 12)
    assert "All are pooled" in pooled.warnings[0]
    both = "treatment,rep,t,n\n" + rows("fed,{r},{t},{s}", 2) + rows("starved,{r},{t},{w}", 2)
    assert min(observe(read(both), LOGISTIC)["x"]) == min(SHEEP)


def test_one_count_at_two_sites_is_not_two_species():
    text = "day,site,count\n" + rows("{t},north,{s}") + rows("{t},south,{w}")
    assert observe(read(text), lv.scenario("competition")) == {"N1": SHEEP}
    assert observe(read(text), LOGISTIC, x="south") == {"x": WOLVES}
    assert observe(read(text, series="south"), LOGISTIC) == {"x": WOLVES}


def test_labelled_series_need_not_share_their_times():
    text = "set,t,n\n" + rows("1,{t},{s}") + rows("2,{t}.5,{w}")
    assert observe(read(text), LOGISTIC) == {"x": SHEEP}
    assert observe(read(text, series="2"), LOGISTIC) == {"x": WOLVES}


def test_repeated_counts_are_not_a_stack():
    dataset = read("t,a,b\n" + rows("{t},{s},0\n{t},{w},{odd}"))
    assert (len(dataset.series[0].values), dataset.guesses) == (12, ())


def test_small_counts_are_not_taken_for_labels():
    draw = random.Random(1)
    for _ in range(20):
        text = "".join(f"{t // 2},{draw.randint(0, 3)},{draw.randint(0, 2)}\n" for t in range(24))
        assert not read("t,a,b\n" + text).guesses


def test_only_the_chosen_run_counts_against_the_limit():
    steps = "".join(f"{run},{t},{t % 7}\n" for run in (1, 2, 3) for t in range(2000))
    assert len(read("[run number],[step],sheep\n" + steps).series[0].values) == 2000


def test_one_of_several_plots_is_picked():
    text = PLOT_TOP + plot("counts", PENS) + plot("swapped", PENS.format(t="{t}", s="{w}", w="{s}"))
    assert observe(read(text), CLASSIC) == BOTH
    assert observe(read(text, series="swapped"), CLASSIC) == {"N": WOLVES, "P": SHEEP}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (RUNS + "1,5,100,4,7,8\n2,6,100,4,9,3\n3,7,100,4,2,2", "measure at every step"),
        ("t,a\n1,2,5\n2,3,5\n3,7,1", "Line 2 has 3 cells, not 2"),
        ("t a b\n1 2 3\n2 4\n3 4 5\n4 5\n5 6 7", "Line 3 should.*2.*Line 5 should.*2"),
        ("t,a,b\n1,2,3\nx2,4,5\n3,y,5\n4,5,6", "“x2” in “t”.*“y” in “a”"),
        ("t,a\n" + "".join(f"{t},{'x' if t % 3 == 1 else t}\n" for t in range(45)), "faults: 5"),
    ],
)
def test_refusals_name_every_fault(text, message):
    with pytest.raises(LvError, match=message):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "year,day of year,a\n2001,10,5\n2001,95,6\n2002,12,7\n2002,99,8",
        "week,day,a\n1,1,5\n2,8,6\n3,15,9",
        "census,frost days,a\n1,30,5\n2,12,9\n3,41,4\n4,5,7",
        "1,0,5\n1,1,9\n1,2,4\n1,3,7\n2,0,5\n2,1,8\n2,2,3\n2,3,9",
    ],
)
def test_a_choice_of_time_that_changes_the_numbers_is_asked(text):
    with pytest.raises(AmbiguousError) as caught:
        read(text)
    assert caught.value.option == "time"


def test_a_fault_stops_only_the_fit_that_needs_its_column():
    text = "t,sheep,wolves,hay\n" + rows("{t},{s},{w},{odd}").replace(",13,", ",l3,")
    dataset = read(text)
    assert "“wolves” is skipped. Line 4: “l3”" in dataset.notes[-1]
    assert list(points(dataset)) == ["sheep", "hay"]
    assert observe(dataset, CLASSIC, P="") == {"N": SHEEP}
    with pytest.raises(LvError, match=r"“8S” in “sheep”.*“l3” in “wolves”.*“two” in “wolves”"):
        observe(read(text.replace("85", "8S").replace(",17,", ",two,")), CLASSIC)
    with pytest.raises(LvError, match="“9 seen” in “wolves”"):
        observe(read("t,sheep,wolves,hay\n" + rows("{t},{s},{w} seen,{odd}")), CLASSIC)


def test_a_question_waits_until_its_column_is_needed():
    text = "t;sheep;wolves\n" + rows("{t};{s};{w}.000")
    with pytest.raises(AmbiguousError, match="thousands"):
        observe(read(text), CLASSIC)
    assert observe(read(text, decimal="point"), CLASSIC) == BOTH


def test_a_constant_is_a_species_only_if_chosen():
    dataset = columns(wolves=[5] * 6, sheep=SHEEP)
    assert observe(dataset, CLASSIC) == {"N": SHEEP}
    assert "never change: “wolves”" in assign_columns(dataset, CLASSIC).notes[-1]
    assert observe(dataset, CLASSIC, P="wolves")["P"] == [5] * 6


CHAIN = typed("A' = -k A", "B' = k A - m B", "C' = m B")
TYPED_SIR = typed("S' = -b S I/(S + I + R)", "I' = b S I/(S + I + R) - g I", "R' = g I")


@pytest.mark.parametrize(
    ("scenario", "data", "expected"),
    [
        (SIR, {"absent": HUMP}, {"I": "absent"}),
        (SIR, {"convalescent": HUMP[::-1], "sick": HUMP}, {"I": "sick"}),
        (SIR, {"u": RISING, "v": HUMP, "w": FALLING}, {"S": "w", "I": "v", "R": "u"}),
        (SIR, {"u": RISING, "v": HUMP}, {"I": "v", "R": "u"}),
        (SIR, {"casos": HUMP[:6]}, {"I": "casos"}),
        (SIR, {"u": FALLING}, {"S": "u"}),
        (SIR, {"u": [300, 310, 270, 280, 170, 101, 115, 49, 60, 41]}, {"S": "u"}),
        (TYPED_SIR, {"infected": HUMP[:6]}, {"I": "infected"}),
        (SIR, {"not sick": HUMP[::-1], "sick": HUMP}, {"I": "sick"}),
        (CHAIN, {"u": HUMP, "v": RISING}, {"B": "u", "C": "v"}),
    ],
)
def test_the_equations_say_which_series_is_possible(scenario, data, expected):
    assert given_columns(columns(**data), scenario) == expected


def test_two_peaks_could_each_be_the_infected():
    question = assign_columns(columns(u=HUMP, v=HUMP[::-1]), SIR).question
    assert (question.species, list(question.answers)) == ("I", ["u", "v", ""])


def test_new_cases_are_doubted():
    assert "may be new cases" in assign_columns(columns(new_cases=HUMP), SIR).warnings[-1]


def test_an_impossible_column_is_doubted_where_it_must_be_used():
    assert (
        "“S” rises, and in this model S cannot" in assign_columns(columns(S=HUMP), SIR).warnings[-1]
    )
    found, _notes, warnings, _question = assign_columns(columns(u=RISING), typed("x' = -k x"))
    assert (found, "rises" in warnings[-1]) == ({"x": "u"}, True)


def test_a_code_page_is_taken_for_windows_and_noted():
    dataset = read("t;Kühe\n1;5\n2;6".encode("cp1252"))
    assert points(dataset) == {"Kühe": {1: 5, 2: 6}}
    assert "it has “Kühe”" in dataset.notes[1]


@pytest.mark.parametrize(
    ("name", "code"),
    [("Kühe", "mac_roman"), ("Kühe", "cp850"), ("рысь", "cp1251"), ("ウサギ", "cp932")],
)
def test_another_code_page_gives_the_numbers_and_is_offered(name, code):
    data = f"t;{name}\n1;5\n2;6".encode(code)
    dataset = read(data)
    assert list(points(dataset).values()) == [{1: 5, 2: 6}]
    assert code in dict(dataset.guesses[0].answers)
    assert points(read(data, encoding=code)) == {name: {1: 5, 2: 6}}


def test_each_code_page_is_offered_with_its_spelling():
    data = "t,рысь\n1,5\n2,6".encode("cp1251")
    assert ("cp1251", "рысь (Cyrillic)") in read(data).guesses[0].answers
