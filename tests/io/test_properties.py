"""Export then import changes nothing, and no input raises anything but InputError."""

import csv
import io
import json
from dataclasses import replace
from datetime import date
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from strsp2 import (
    InputError,
    Line,
    Problem,
    Scenario,
    Timetable,
    Train,
    check,
    read_scenario,
    read_timetable,
    solve,
)
from strsp2.io.cells.clocks import Clock, parse_clock
from strsp2.io.cells.dates import parse_date
from strsp2.io.cells.durations import parse_duration, read_margin
from strsp2.io.cells.flags import parse_flag
from strsp2.io.cells.headers import Header, read_header
from strsp2.io.cells.layouts import LINE
from strsp2.io.cells.numbers import parse_number
from strsp2.io.files.delimited import write_csv
from strsp2.io.gtfs.feed import Feed
from strsp2.io.gtfs.section import import_section
from strsp2.io.scenario.file import Baseline, write_scenario
from strsp2.io.tables.closures import closures_sheet
from strsp2.io.tables.line import line_sheet
from strsp2.io.tables.results import timetable_sheet, timetable_workbook
from strsp2.io.tables.trains import trains_sheet
from strsp2.railway.line import Segment
from strsp2.ui.drafts import draft_format
from strsp2.ui.drafts.draft import Draft
from tests.support.files import FEED, LOOPS, NAMES, ODD_NAMES, file, read, workbook, zipped
from tests.support.problems import problems


@st.composite
def named_problems(draw):
    """Odd names everywhere, times from seconds to weeks, and every style of writing them."""
    problem = draw(problems(names=NAMES))
    scale, kinds = draw(st.sampled_from([1, 60, 101, 40_000])), problem.line.types
    renamed = draw(st.lists(NAMES, min_size=len(kinds), max_size=len(kinds), unique=True))
    kind = {"": "", **dict(zip(kinds, renamed, strict=True))}
    segments = [
        Segment(
            s.run_time * scale,
            s.run_time_back,
            draw(st.just("") | NAMES),
            draw(st.none() | st.sampled_from([0.125, 1.234, 12.0])),
            {kind[k]: times for k, times in s.type_times.items()},
        )
        for s in problem.line.segments
    ]
    trains = [
        replace(t, ready=t.ready * scale, due=t.due and t.due * scale, type=kind[t.type])
        for t in problem.trains
    ]
    style = draw(st.sampled_from(["clock", "clock", "minutes", "seconds"]))
    dated = style == "clock" and min(t.ready for t in trains) < 86_400 and draw(st.booleans())
    line = Line(segments, [draw(NAMES) for _ in problem.line.points])
    closures = [(c.start * scale, c.end * scale) for c in problem.closures]
    return Problem(line, trains, closures, 30, 0, style, date(2026, 3, 4) if dated else None)


@settings(max_examples=150)
@given(named_problems())
def test_csv_tables_come_back_unchanged(problem):
    sheets = trains_sheet(problem), line_sheet(problem.line), closures_sheet(problem)
    assert read(*map(write_csv, sheets), clearance=30) == problem


@settings(max_examples=40)
@given(named_problems())
def test_a_workbook_gives_back_its_problem_and_its_timetable(problem):
    timetable = solve(problem).timetable
    book = timetable_workbook(timetable)
    assert read(book, book, book, book, clearance=30) == problem
    assert read_timetable(file(book, "t.xlsx"), problem) == timetable


@settings(max_examples=60)
@given(named_problems())
def test_a_timetable_reads_back_as_a_plan_and_as_a_train_list(problem):
    timetable = solve(problem).timetable
    data = write_csv(timetable_sheet(timetable))
    assert read_timetable(file(data, "t.csv"), problem) == timetable
    assert set(read(data, problem.line).trains) == set(problem.trains)


@settings(max_examples=100)
@given(named_problems(), st.booleans())
def test_a_scenario_survives_its_file_and_the_editors(problem, extras):
    plan = {train.name: train.ready + 5 for train in problem.trains} if extras else None
    baseline = Baseline(solve(problem).timetable, "makespan") if extras else None
    scenario = Scenario(problem, "<b>Plan</b>", "late_trains", 2.5, plan, baseline)
    assert read_scenario(file(write_scenario(scenario), "s.json")) == scenario
    saved = json.dumps(draft_format.to_json(Draft.of(scenario), [], []))
    draft, _, _ = draft_format.from_json(json.loads(saved))
    assert draft.scenario(draft.tables.reading.problem) == scenario


def test_names_stay_text_in_spreadsheets():
    trains = [Train(name, 1) for name in ODD_NAMES]
    timetable = solve(Problem(Line([60, 60], ["A", "=B", "C"]), trains)).timetable
    rows = list(csv.reader(io.StringIO(write_csv(timetable_sheet(timetable)).decode("utf-8-sig"))))
    assert not any(cell.startswith(("=", "+", "-", "@")) for row in rows for cell in row)
    sheet = openpyxl.load_workbook(io.BytesIO(timetable_workbook(timetable)))["Timetable"]
    assert sorted((c.value, c.data_type) for c in sheet["A"][1:]) == sorted(
        (n, "s") for n in ODD_NAMES
    )
    assert [cell.value for cell in sheet[1]][-4:] == [
        "wait (min)",
        "late by (min)",
        "reason",
        "passes =B",
    ]


def assert_read_or_refused(attempt):
    """Any other exception fails the test, as does a refusal that is not in whole sentences."""
    try:
        attempt()
    except InputError as error:
        assert {fault.message[-1:] for fault in error.faults} == {"."}


CELLS = st.one_of(
    st.text(max_size=12),
    st.text("0123456789:.,+-/ ehTpm", max_size=20),
    st.sampled_from(
        ["1", "2", "", "1e99", "9" * 50, "²", "٣:٣٠", "31/12/9999 23:59", "1/1/1 1:00"]
    ),
    st.sampled_from(["2026-03-04 6:00", "2026-03-04", "7.05", "0630", "0.123456", "45000.123456"]),
)
WORDS = st.sampled_from(
    [
        "Alby",
        "Mill",
        "Halt",
        "Cove",
        "Mil",
        "A",
        "B",
        "Total",
        "from Cove",
        "Alby - Mill",
        "yes",
        "up",
    ]
) | st.sampled_from(["6:00", "6:10", "23:59 +365", "4", "8", "0", "-", "4½", "26-03-04 6:00", ""])
HEADERS = {
    "trains": (
        "train",
        "direction,ready,due (hhmm),due,weight,type,date,from,to,after,turnaround,"
        "max_wait,Alby,Cove",
    ),
    "line": (
        "run_time",
        "run_time_back (h:mm),run_time[x],length_km,from,to,segment,station_tracks,loop,"
        "double_track,stop,stop[y]",
    ),
    "closures": ("start,end", "end (s),date,from,to"),
    "calls": ("train,station,departure", "arrival,stop,estimated,date"),
    "plan": ("train,departure", "station,arrival,date,leaves from Mill"),
}
LISTED = "train,direction,ready\nA,1,6:00\nB,2,6:05\n"


@settings(max_examples=400)
@given(CELLS | st.text(), st.sampled_from([None, "s", "h", "h:mm"]))
def test_any_text_in_a_cell_parser(text, unit):
    assert isinstance(parse_clock(text), Clock | None)
    assert isinstance(parse_duration(text, unit), Decimal | None)
    assert isinstance(parse_number(text), Decimal | None)
    assert isinstance(parse_date(text, day_first=unit is None), date | None)
    assert isinstance(parse_flag(text), bool | None)
    assert isinstance(read_header(text, LINE), Header)
    assert_read_or_refused(lambda: read_margin(text, "Clearance"))


@pytest.mark.parametrize("kind", HEADERS)
@settings(max_examples=150)
@given(st.data())
def test_any_cell_text(kind, data):
    needed, others = (names.split(",") for names in HEADERS[kind])
    header = [*needed, *data.draw(st.lists(st.sampled_from(others), max_size=4, unique=True))]
    row = st.lists(WORDS | WORDS | CELLS, min_size=len(header), max_size=len(header))
    out = io.StringIO()
    csv.writer(out).writerows([header, *data.draw(st.lists(row, max_size=4))])
    table = out.getvalue().encode("utf-8", "replace")
    if kind == "plan":
        assert_read_or_refused(lambda: read_timetable(file(table, "p.csv"), read(LISTED, LOOPS)))
    else:
        assert_read_or_refused(lambda: read(**{"trains": LISTED, "line": LOOPS, kind: table}))


SCENARIO = write_scenario(
    Scenario(read("direction,due\n1,9\n", closures="start,end\n1,2"), plan={})
)
FORMAT_2 = Path(__file__).parents[1] / "fixtures" / "scenario-format-2.json"
ORIGINALS = [b"", b"train,direction,ready\nA,1,6:00\n", workbook(S=[["direction"], [1]]), SCENARIO]


@settings(max_examples=300)
@given(st.sampled_from([*ORIGINALS, zipped(FEED)]), st.floats(0, 1), st.binary(max_size=40))
def test_any_bytes(original, share, noise):
    at = int(share * len(original))
    data = file(original[:at] + noise + original[at + len(noise) :], "damaged")
    assert_read_or_refused(lambda: read(data))
    assert_read_or_refused(lambda: read_scenario(data))
    assert_read_or_refused(lambda: import_section(Feed(data), "a", "c", date(2026, 3, 4)))


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=2), inner, max_size=2)
    ),
    max_leaves=4,
)


@settings(max_examples=400)
@given(st.data(), JSON, st.sampled_from([SCENARIO, FORMAT_2.read_bytes()]))
def test_any_value_anywhere_in_a_scenario(data, value, original):
    document = holder = json.loads(original)
    while True:
        key = data.draw(
            st.sampled_from(sorted(holder) if isinstance(holder, dict) else range(len(holder)))
        )
        if not (
            holder[key] and isinstance(holder[key], dict | list) and data.draw(st.integers(0, 3))
        ):
            break
        holder = holder[key]
    holder[key] = value

    def use():
        scenario = read_scenario(file(json.dumps(document), "s.json"))
        plan = Timetable.planned(scenario.problem, scenario.plan or {})
        return solve(scenario.problem) if original is SCENARIO else check(plan)

    assert_read_or_refused(use)


@settings(max_examples=80)
@given(st.sampled_from(list(FEED)), st.integers(0, 60), CELLS)
def test_any_cell_in_a_feed(name, place, text):
    cells = FEED[name].split(",")
    cells[place % len(cells)] = text
    data = file(zipped(FEED | {name: ",".join(cells).encode("utf-8", "replace")}), "feed.zip")
    assert_read_or_refused(lambda: import_section(Feed(data), "a", "c", date(2026, 3, 4)))
