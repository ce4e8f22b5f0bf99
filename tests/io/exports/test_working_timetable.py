import io

import openpyxl

from strsp2 import Line, Problem, Segment, Timetable, Train, import_timetable
from strsp2.io.exports.working_timetable import working_sheet
from strsp2.io.exports.working_workbook import working_workbook
from strsp2.io.files.delimited import write_csv
from strsp2.io.files.sources import Upload

LINE = Line([Segment(600, station_tracks=3), Segment(630)], ["Alby", "=1+1", "Cove"])


def test_arrivals_where_they_differ_and_crossings():
    trains = [Train("Goods", 1), Train("=2+2", 1, 600), Train("007", 2, 600)]
    timetable = Timetable(Problem(LINE, trains), [0, 600, 600], [[86_400], [1230], [1230]])
    assert working_sheet(timetable)[:8] == [
        ["Working timetable: Alby to Cove", "", "", ""],
        ["", "Train", "Goods", "=2+2"],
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
    workbook = working_workbook(Timetable.at_ready_times(Problem(line, trains)), "R&D")
    (sheet,) = openpyxl.load_workbook(io.BytesIO(workbook))
    assert (sheet.print_title_rows, sheet.print_title_cols) == ("$2:$2", "$A:$B")
    assert ([b.id for b in sheet.col_breaks.brk], len(sheet.row_breaks.brk)) == ([17], 1)
    assert (sheet.page_setup.orientation, sheet.oddHeader.right.text) == ("landscape", "R&&D")
