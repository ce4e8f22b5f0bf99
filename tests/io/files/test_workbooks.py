"""What a sheet shows is what is read, from XLSX and from ODS."""

import io
import re
import warnings
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import date, datetime, time

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.utils.datetime import MAC_EPOCH

from strsp2 import InputError
from strsp2.io.files.grid import Merge
from strsp2.io.files.reading import read_grids
from strsp2.io.files.workbook import read_workbook, write_workbook
from tests.support.files import file, notices, read, workbook, zipped


def cells(data):
    (grid,) = read_grids(file(data, "book"))
    return [list(row.cells) for row in grid.rows]


def changed(data, change):
    book = openpyxl.load_workbook(io.BytesIO(data))
    change(book.active)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def merged(rows, *ranges):
    return changed(workbook(S=rows), lambda page: [page.merge_cells(each) for each in ranges])


def rewritten(data, old, new):
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = {name: archive.read(name).decode() for name in archive.namelist()}
    assert any(old in text for text in parts.values())
    return zipped({name: text.replace(old, new) for name, text in parts.items()})


def ods(*sheets, styles=""):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    tables = "".join(
        f'<table:table table:name="S{n}" table:style-name="s{n}">{rows}</table:table>'
        for n, rows in enumerate(sheets, 1)
    )
    body = f"{styles}<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    return zipped({"content.xml": f"<office:document {spaces}>{body}</office:document>"})


def row(*cells, more=""):
    made = (each if each.startswith("<table:") else cell(each) for each in cells)
    return f"<table:table-row {more}>{''.join(made)}</table:table-row>"


def cell(shown, more="", kind="string", value=None):
    if value is not None:
        more += f' office:{"" if kind == "float" else f"{kind}-"}value="{value}"'
    content = f"<text:p>{shown}</text:p>" if shown else ""
    return f'<table:table-cell office:value-type="{kind}" {more}>{content}</table:table-cell>'


@pytest.mark.parametrize(
    ("value", "style", "text"),
    [
        (9.1, "General", "9.1"),
        (9.1, "0.00", "9.10"),
        (7, "000", "007"),
        (605, '0":"00', "6:05"),
        (90, '0" s"', "90 s"),
        (4.5, r"0.0\ \m\i\n;@", "4.5 min"),
        (3100, '#,##0" m"', "3100 m"),
        (3.1, '0.0" km"', "3.1"),
        (2, '0" trains"', "2"),
        (time(6, 30), "h:mm", "06:30"),
        (time(0, 4, 30), "mm:ss", "00:04:30"),
        (24.5 / 24, "h:mm", "24:30"),
        (24.5 / 24, "dd/mm/yyyy hh:mm", "24:30"),
        (49 / 24, "[h]:mm", "49:00"),
        (date(2026, 3, 4), "dd.mm.yy", "2026-03-04"),
        (datetime(2026, 3, 4, 6, 30), "h:mm", "2026-03-04 06:30:00"),
        (1e20, "h:mm", "#VALUE!"),
    ],
)
@pytest.mark.parametrize("from_1904", [False, True])
def test_a_number_is_read_as_shown_in_both_date_systems(value, style, text, from_1904):
    book = openpyxl.Workbook()
    if from_1904:
        book.epoch = MAC_EPOCH
    book.active.cell(1, 1, value).number_format = style
    out = io.BytesIO()
    book.save(out)
    assert cells(out.getvalue()) == [[text]]


def test_an_ods_cell_is_read_as_shown():
    note = "<office:annotation><text:p>check</text:p></office:annotation></table:table-cell>"
    data = ods(
        row(
            cell("Mill<text:s/><text:span>Halt</text:span>").replace("</table:table-cell>", note),
            cell("007", kind="float", value=7),
            cell("9,10", kind="float", value=9.1),
            cell("3", kind="float", value=2.625),
            cell("00:20", kind="time", value="PT24H20M00S"),
            cell("04:30", kind="time", value="PT00H04M30S"),
            cell("06:30", kind="date", value="1899-12-30T06:30:00"),
            cell("4.3.26", kind="date", value="2026-03-04"),
        )
    )
    texts = ["Mill Halt", "007", "9.10", "2.625", "24:20", "00:04:30", "06:30", "2026-03-04"]
    assert cells(data) == [texts]


@pytest.mark.parametrize(
    ("shown", "kind", "value", "text"),
    [
        ("90 s", "float", 90, "90 s"),
        ("6:05", "float", 605, "6:05"),
        ("06:10:00", "float", 370 / 1440, "06:10:00"),
        ("1:05 PM", "float", 785 / 1440, "13:05"),
        ("65:00", "time", "PT01H05M00S", "01:05:00"),
        ("61:00", "float", 61 / 1440, "01:01:00"),
        ("05:00", "time", "PT01H05M00S", "01:05:00"),
        ("65:00", "time", "PT65H00M00S", "65:00"),
        ("1.20.00", "time", "PT01H20M00S", "01:20:00"),
        ("1.20.00", "float", 80 / 1440, "01:20:00"),
        ("80.00", "time", "PT01H20M00S", "01:20:00"),
        ("80", "time", "PT01H20M00S", "01:20:00"),
        ("1 h 20 min", "time", "PT01H20M00S", "01:20:00"),
        ("", "time", "PT01H20M00S", "01:20:00"),
        ("4.30", "time", "PT04H30M00S", "04:30"),
    ],
)
def test_what_an_ods_cell_shows_stands_for_its_format(shown, kind, value, text):
    assert cells(ods(row(cell(shown, kind=kind, value=value)))) == [[text]]


@pytest.mark.parametrize("style", ["[m]", '[h]" h "mm" min"', "h.mm.ss"])
def test_a_duration_that_does_not_look_like_minutes_and_seconds_keeps_its_hours(style):
    assert cells(workbook(S=[[(80 / 1440, style)]])) == [["01:20:00"]]


def test_a_unit_in_the_number_format_counts():
    rows = [["run_time", "length"], [(90, '0" s"'), (1500, '0" m"')], [(2, '0" min"'), 3]]
    segments = read(line=workbook(Line=rows)).line.segments
    assert [(each.run_time, each.length_km) for each in segments] == [(90, 1.5), (120, 3)]


def test_a_flat_ods_is_read_and_other_xml_gets_one_error():
    flat = zipfile.ZipFile(io.BytesIO(ods(row("direction") + row("2")))).read("content.xml")
    assert read(b'<?xml version="1.0"?>\n' + flat).trains[0].direction == 2
    with pytest.raises(InputError, match=r"^trains.csv: is an XML or HTML document[^\n]*$"):
        read('<?xml version="1.0"?>\n<Workbook>\n<Row a="1,2"/>\n</Workbook>')


@pytest.mark.parametrize(
    ("across", "down", "limit"),
    [
        (16_000, 100, "10,000,000 cells"),
        (1, 30_000, "500,000 rows"),
        (200, 1_000, "2,000,000 cells"),
    ],
)
def test_the_limits_are_for_a_workbook_as_a_whole(across, down, limit):
    wide = cell("1", f'table:number-columns-repeated="{across}"')
    with pytest.raises(InputError, match=limit):
        cells(ods(*[row(wide, more=f'table:number-rows-repeated="{down}"')] * 20))


def test_ods_repeats_are_counted_and_not_spelled_out():
    blank = cell("", 'table:number-columns-repeated="2000000000"')
    data = ods(
        row("direction", "ready", blank)
        + row(blank, more='table:number-rows-repeated="2000000000"')
        + row(cell("2", 'table:number-columns-repeated="2"'), more='table:number-rows-repeated="2"')
    )
    assert [(train.direction, train.ready) for train in read(data).trains] == [(2, 120)] * 2
    assert read_grids(file(data, "a.ods"))[0].rows[-1].number == 2_000_000_003
    with pytest.raises(InputError, match="limit of 5,000 trains"):
        read(ods(row("direction") + row("1", more='table:number-rows-repeated="2000000000"')))


def test_a_merged_range_is_in_each_of_its_cells():
    spanned = cell("R 1", 'table:number-columns-spanned="2" table:number-rows-spanned="2"')
    covered = "<table:covered-table-cell/>"
    for data in (
        merged([["a", "R 1", None, "b"], ["c"]], "B1:C2"),
        ods(row("a", spanned, covered, "b") + row("c", covered, covered)),
    ):
        assert cells(data) == [["a", "R 1", "R 1", "b"], ["c", "R 1", "R 1"]]
        assert read_grids(file(data, "a"))[0].merged == [Merge(range(1, 3), range(1, 3))]


def test_in_a_table_values_are_filled_but_not_headers_or_labels():
    rows = [["direction", "ready", "due", "note"], [1, 5], [None, 7, 9], ["Evening"], [], [2]]
    data = file(merged(rows, "D1:E1", "A2:A3", "B2:C2", "A4:C5"), "a.xlsx")
    grid = read_workbook(data, None, 99, lambda _, rows: "ready" in rows[0].cells)
    assert [row.cells for row in grid.rows] == [
        ("direction", "ready", "due", "note"),
        ("1", "5", "5"),
        ("1", "7", "9"),
        ("Evening",),
        ("2",),
    ]


def test_hidden_rows_are_left_out_aloud():
    def hide(page):
        page.row_dimensions[2].hidden = page.column_dimensions["B"].hidden = True

    rows = [["train", "direction"], ["Sunday", 2], ["Daily"]]
    columns = '<table:table-column/><table:table-column table:visibility="collapse"/>'
    filtered = row("Sunday", "2", more='table:visibility="filter"')
    for data in (
        changed(merged(rows, "B2:B3"), hide),
        ods(columns + row(*rows[0]) + filtered + row("Daily", "2")),
    ):
        problem = read(data)
        assert [(train.name, train.direction) for train in problem.trains] == [("Daily", 2)]
        assert 'Row 2 ("Sunday 2") is hidden' in notices(problem)
        assert "Hidden columns were read like the others: B." in notices(problem)


def test_every_visible_sheet_with_cells_is_a_grid():
    hiding = '<style:style style:name="s1"><style:p table:display="false"/></style:style>'
    book = workbook(S1=[["old"]], S2=[["out"]], S3=[], S4=[["back"]])
    for data in (
        rewritten(book, 'sheetId="1" state="visible"', 'sheetId="1" state="hidden"'),
        ods(row("old"), row("out"), "", row("back"), styles=hiding),
    ):
        grids = read_grids(file(data, "a"))
        assert [(g.sheet, g.rows[0].cells) for g in grids] == [("S2", ("out",)), ("S4", ("back",))]
        assert grids[0].notices == ['Hidden sheets were left out: "S1".']


def test_a_formula_counts_only_if_it_was_computed():
    bare = workbook(S=[[1, "=A1-1"]])
    zero = rewritten(bare, "</f><v />", "</f><v>0</v>")
    formula = 'table:formula="of:=A1-1"'
    for data in (bare, zero, ods(row("1", cell("", formula, "float", 0)))):
        with pytest.raises(InputError, match=r'row 1, column "B", value "=A1-1".*never been'):
            cells(data)
    computed = rewritten(zero, 'fullCalcOnLoad="1"', "")
    assert cells(computed) == cells(ods(row("1", cell("0", formula, "float", 0)))) == [["1", "0"]]


def test_threads_read_without_warnings_and_leave_the_filters_alone(recwarn):
    data, filters = workbook(S=[[(1e20, "h:mm")]] * 50), list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(cells, [data] * 20)) == [[["#VALUE!"]] * 50] * 20
    assert (warnings.filters, list(recwarn)) == (filters, [])


SOUND = [
    merged([["a", time(6, 30), 2.5], [1, None, True]], "B1:B2"),
    ods(row("a", cell("6:30", 'table:number-rows-spanned="2"', "time", "PT6H30M"))),
]
NONSENSE = ["", "0", "-1", "1e99", "nan", "9" * 12, "x", "²", "A:A", "A1:XFD1048576"]


@settings(max_examples=300)
@given(st.sampled_from(SOUND), st.sampled_from(NONSENSE), st.data())
def test_nonsense_anywhere_is_read_or_raises_only_input_error(book, nonsense, data):
    archive = zipfile.ZipFile(io.BytesIO(book))
    parts = {n: archive.read(n).decode() for n in archive.namelist() if "theme" not in n}
    name = data.draw(st.sampled_from([n for n in parts if not n.startswith("docProps")]))
    values = re.finditer(r'(?<==")[^"]*(?=")|(?<=<v>)[^<]*', parts[name])
    start, end = data.draw(st.sampled_from([value.span() for value in values]))
    parts[name] = parts[name][:start] + nonsense + parts[name][end:]
    with suppress(InputError):
        grids = read_grids(file(zipped(parts), "book"))
        assert {type(c) for grid in grids for each in grid.rows for c in each.cells} == {str}


def test_a_name_that_looks_like_an_escape_or_like_markup_is_written_as_it_is():
    names = ["a_x000D_b", "<r>&</r>", "=1+1", "{=A1}", "http://a.example"]
    assert read_grids(file(write_workbook({"T": [names]}), "book"))[0].rows[0].cells == (*names,)


def test_too_many_cells_are_counted_before_any_is_read(monkeypatch):
    monkeypatch.setattr("strsp2.io.files.worksheet.MOST_FILLED", 5)
    six = workbook(A=[["a", "b"], [1, 2]], B=[[3, 4]])
    damaged = rewritten(six, "<v>1</v>", "<v>one</v>")
    for data in (damaged, ods(row(*[cell("1", kind="float", value="one")] * 6))):
        with pytest.raises(InputError, match="limit of 5 filled cells"):
            read_grids(file(data, "book"))
    assert read_workbook(file(six, "book"), "B", 10, lambda title, rows: 0).rows[0].cells[0] == "3"
