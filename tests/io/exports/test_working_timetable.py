import io
import re
import zipfile
from dataclasses import replace

import openpyxl
import pytest

from strsp2 import Call, Line, Problem, Segment, Timetable, Train, import_timetable, solve
from strsp2.io.exports.formats import TIMETABLE_FORMATS
from strsp2.io.exports.working_timetable import working_sheet
from strsp2.io.files.delimited import write_csv
from strsp2.io.files.sources import Upload

LINE = Line([Segment(600, station_tracks=3), Segment(630)], ["Alby", "=1+1", "Cove"])


def exported(form, timetable, title="", days=""):
    return TIMETABLE_FORMATS[form].write(timetable, title, days)


def working_workbook(*issued):
    return exported("working-xlsx", *issued)


def opened(workbook):
    return openpyxl.load_workbook(io.BytesIO(workbook))


def texts_in(form, timetable):
    """The cells of a file, in one text. A workbook's headers and footers count too."""
    data = exported(form, timetable)
    if not form.endswith("xlsx"):
        return data.decode()
    return " ".join(str(cell) for sheet in opened(data) for row in sheet.values for cell in row)


def test_arrivals_where_they_differ_and_crossings():
    trains = [Train("Goods", 1), Train("=2+2", 1, 600), Train("007", 2, 600)]
    timetable = Timetable(Problem(LINE, trains), [0, 600, 600], [[86_400], [1230], [1230]])
    assert working_sheet(timetable)[:8] == [
        ["Working timetable: Alby to Cove", "", "", ""],
        ["Train", "", "Goods", "=2+2"],
        ["Alby", "dep", "00:00", "00:10"],
        ["=1+1", "arr", "00:10", "00:20"],
        ["", "dep", "24:00", "00:20:30"],
        ["", "", "passed by =2+2; meets 007", "passes Goods; meets 007"],
        ["Cove", "arr", "24:10:30", "00:31"],
        ["", "", "", ""],
    ]


def test_text_stays_text_and_comes_back():
    trains = [Train("=2+2", 1), Train("06:30", 1, 900), Train("007", 2, 3600)]
    timetable = Timetable.at_ready_times(Problem(LINE, trains))
    workbook = working_workbook(timetable)
    cells = [c for sheet in openpyxl.load_workbook(io.BytesIO(workbook)) for r in sheet for c in r]
    assert {cell.data_type for cell in cells if cell.value} == {"s"}
    for data in (workbook, write_csv(working_sheet(timetable))):
        again = import_timetable(Upload("export", data))
        assert again.line.points == LINE.points
        assert [(t.name, t.ready) for t in again.trains] == [(t.name, t.ready) for t in trains]


def test_every_page_has_the_stations_and_the_trains():
    line = Line([60] * 70, [f"Halt {at}" for at in range(71)])
    trains = [Train(f"R {at}", 1, 600 * at) for at in range(30)]
    workbook = working_workbook(Timetable.at_ready_times(Problem(line, trains)), "R&D", "Sundays")
    (sheet,) = openpyxl.load_workbook(io.BytesIO(workbook))
    assert (sheet.print_title_rows, sheet.print_title_cols) == ("$5:$5", "$A:$B")
    assert ([b.id for b in sheet.col_breaks.brk], len(sheet.row_breaks.brk)) == ([12, 22], 1)
    assert (sheet.page_setup.orientation, sheet["A3"].value) == ("landscape", "Sundays")
    assert "R&&D" in sheet.oddHeader.left.text
    assert "Sundays" in sheet.oddHeader.right.text
    assert "Issued" in sheet.oddFooter.left.text


def stepped_day():
    """Mill is a loop, and Halt a halt at which only the default type stops."""
    goods = {"type_times": {"goods": 400}, "type_stops": {"goods": 0}}
    segments = [Segment(320, station_tracks=2, stop=30, **goods), Segment(175, stop=40, **goods)]
    line = Line([*segments, Segment(200)], ["Alby", "Mill", "Halt", "Cove"])
    trains = [
        Train("1A01", 1, 6 * 3600),
        Train("1A02", 2, 7 * 3600, after="1A01", turnaround=300),
        Train("6G03", 1, 8 * 3600, type="goods"),
        Train("6G04", 2, 9 * 3600, type="goods"),
    ]
    return Timetable.at_ready_times(Problem(line, trains, time_step=30))


def test_half_minutes_passes_types_sets_and_next_workings():
    sheet = working_sheet(stepped_day(), "Summer", "Saturdays")
    assert [",".join(row) for row in sheet[:13]] == [
        "Summer,,,",
        "Working timetable: Alby to Cove,,,",
        "Saturdays,,,",
        "Train,,1A01,6G03",
        "Type,,,goods",
        "Set,,1,2",
        "Alby,dep,06:00,08:00",
        "Mill,arr,06:05½,",
        ",dep,06:06,(08:07)",
        "Halt,arr,06:08½,",  # 06:08:55
        ",dep,06:09½,(08:13½)",  # 06:09:35 and 08:13:40
        "Cove,arr,06:13,08:17",
        "Next working,,1A02,",
    ]
    assert sheet[-1][0] == "In brackets: the train does not stop."


def test_a_published_stop_with_one_time_is_no_pass():
    calls = [Call("Alby", None, 0), Call("=1+1", 600, 600), Call("Cove", 1260)]
    passing = [calls[0], replace(calls[1], stop=0), calls[2]]
    trains = [Train("Stops", 1, calls=calls), Train("Passes", 1, calls=passing)]
    sheet = working_sheet(Timetable.at_ready_times(Problem(LINE, trains)))
    assert ["=1+1", "dep", "00:10", "(00:10)"] in sheet


@pytest.mark.parametrize(
    "write", [working_workbook, lambda *printed: write_csv(working_sheet(*printed))]
)
def test_what_is_printed_imports_to_the_same_times_at_loops_and_ends(write):
    def times(timetable):
        runs = timetable.runs
        return {run.train.name: [v for v in run.visits if v.point != 2] for run in runs}

    day = stepped_day()
    again = import_timetable(Upload("export", write(day, "Summer 2027", "Saturdays, 1 to 29 May")))
    assert again.line.points == day.problem.line.points
    assert times(Timetable.at_ready_times(again)) == times(day)


def test_a_numbered_signal_has_a_row_only_in_the_csv_or_if_a_train_stops_there():
    timetable = Timetable.at_ready_times(
        Problem(Line([Segment(60), Segment(60, stop=30), Segment(60)]), [Train("A", 1)])
    )
    (sheet,) = opened(working_workbook(timetable))
    assert [cell.value for cell in sheet["A"] if "Signal" in str(cell.value)] == ["Signal 2"]
    assert "Signal 1" in [row[0] for row in working_sheet(timetable)]


@pytest.mark.parametrize("form", ["working", "working-xlsx"])
def test_a_plan_with_conflicts_and_a_replanned_day_are_marked(form):
    day = stepped_day()
    assert "NOT FIT" not in texts_in(form, day)
    assert "as of" not in texts_in(form, day)
    clash = Timetable.at_ready_times(Problem(LINE, [Train("1", 1), Train("3", 1, 60)]))
    assert "NOT FIT TO RUN" in texts_in(form, clash)
    replanned = Timetable.at_ready_times(replace(day.problem, now=(8 * 60 + 22) * 60))
    assert "as of 08:22" in texts_in(form, replanned)
    for marked in (clash, replanned):
        again = import_timetable(Upload("export", exported(form, marked)))
        assert again.line.points == marked.problem.line.points
        assert again.index.keys() == marked.problem.index.keys()


@pytest.mark.parametrize("form", ["working", "working-xlsx"])
def test_a_list_in_bare_minutes_keeps_to_those(form):
    problem = Problem(Line([1440]), [Train("A", 1)], time_style="minutes")
    text = texts_in(form, Timetable.at_ready_times(problem))
    assert "00:24" not in text
    assert "24" in text
    assert "Times are in minutes." in text


def test_a_set_that_keeps_its_track_meets_the_train_that_comes_by():
    def crossings(sidings):
        line = Line([Segment(600, station_tracks=2, sidings=sidings), 600], ["A", "Mill", "C"])
        trains = [
            Train("In", 1, destination="Mill"),
            Train("Through", 2, 300),
            Train("Out", 2, 1800, origin="Mill", after="In"),
        ]
        sheet = working_sheet(Timetable.at_ready_times(Problem(line, trains)))
        return [cell for row in sheet for cell in row if cell.startswith(("meets", "pass"))]

    assert crossings(sidings=False) == ["meets Through", "meets In"]
    assert crossings(sidings=True) == []


@pytest.mark.parametrize("ends", [["🚂" * 20 + "A", "🚂" * 20 + "B"], ["mill", "Mill"]])
def test_worksheets_have_names_that_excel_allows(ends):
    problem = Problem(Line([60], ends), [Train("A", 1), Train("B", 2, 600)])
    names = opened(working_workbook(Timetable.at_ready_times(problem))).sheetnames
    assert len({name.casefold() for name in names}) == 2
    assert max(len(name.encode("utf-16-le")) for name in names) <= 2 * 31


def test_what_looks_like_an_escape_in_a_workbook_is_escaped():
    problem = Problem(Line([60], ["A_x000D_", "B_x000D_"]), [Train("_x000D_", 1)])
    workbook = working_workbook(Timetable.at_ready_times(problem), "_x000D_")
    with zipfile.ZipFile(io.BytesIO(workbook)) as parts:
        xml = "".join(parts.read(name).decode() for name in parts.namelist())
    assert xml.count("_x000D_") == xml.count("_x005F_x000D_") > 0
    assert "_x005F_x005F_" not in xml


@pytest.mark.parametrize("form", ["csv", "xlsx", "calls"])
def test_every_export_has_the_working_timetables_time_at_a_halt(form):
    text = texts_in(form, stepped_day())
    assert "6:08:30" in text
    assert "6:08:55" not in text


@pytest.mark.parametrize("form", ["csv", "xlsx", "calls", "working", "working-xlsx"])
def test_an_added_stop_shows_as_a_stop_with_its_reason_and_cost(form):
    losses = {"starting": 120, "braking": 60}
    line = Line([Segment(600, station_tracks=2, **losses), Segment(600, **losses)], "AMC")
    trains = [Train("Goods", 1), Train("IC", 2, 480, weight=9)]
    text = texts_in(form, solve(Problem(line, trains), "weighted_completion").timetable)
    assert "0:13" in text  # It would have passed at 00:12.
    assert re.search("at M to cross IC .*costs 3 min", text)
