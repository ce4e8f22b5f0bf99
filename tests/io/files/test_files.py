"""The same table, saved in the many ways that people and programs save it."""

from datetime import datetime, time, timedelta

import pandas as pd
import pytest

from strsp2 import InputError, Line, Train, read_problem
from strsp2.io.cells.layouts import TRAINS
from strsp2.io.cells.outline import ReadOptions
from strsp2.io.cells.table import Table
from strsp2.io.tables.trains import read_trains
from tests.support.files import LINE, claiming, file, notices, read, refusal, workbook, zipped

PLAIN = (
    "train,direction,ready,due,weight\nZürich 1,1,06:30,07:00,2.5\n007,2,06:45,,1\nNA,1,7:00,,1\n"
)
TRAIN_LIST = (
    Train("Zürich 1", 1, 23_400, 25_200, 2.5),
    Train("007", 2, 24_300),
    Train("NA", 1, 25_200),
)
EUROPEAN = PLAIN.replace(",", ";").replace("2.5", "2,5")
HEADER, BODY = PLAIN.split("\n", 1)
SAVED = {
    "utf-8 with a mark": PLAIN.encode("utf-8-sig"),
    "Excel's Unicode text": PLAIN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 with no mark": PLAIN.encode("utf-16-be"),
    "Windows code page": EUROPEAN.encode("cp1252"),
    "old Mac line ends": PLAIN.replace("\n", "\r"),
    "sep line": "sep=;\n" + EUROPEAN,
    "titles": "Plan for Monday, draft\n\nMade by;the depot\n" + EUROPEAN,
    "blank rows": PLAIN.replace("\n", "\n\n,,,,\n  \n"),
    "trailing columns": PLAIN.replace("\n", ",,,\n"),
    "spaces and quotes": "\n".join(
        ", ".join(f'"{cell}"' for cell in row.split(",")) for row in PLAIN.splitlines()
    ),
    "no-break space": PLAIN.replace(" ", "\xa0"),
    "decomposed accents": PLAIN.replace("ü", "u\u0308"),
    "full-width digits": PLAIN.replace("06:30", "０６：３０"),
    "synonyms": "Train No.,DIR,Earliest Departure,due_date,W\n" + BODY,
    "remarks in the header": "Train,Direction (1/2),Ready (earliest),due*,weight\n" + BODY,
    "the paper's letters": "id,direction,r,d,w\n" + BODY,
    "units row": f"{HEADER}\n,-,hh:mm,hh:mm,-\n{BODY}",
    "total row": PLAIN + "Total,4,,,4.5\n",
    "repeated header": PLAIN.replace("NA,", f"{HEADER}\nNA,"),
    "fenced": f"```csv\n{PLAIN}```\n",
    "marks for nothing": PLAIN.replace(",,1\nNA", ",n/a,-\nNA"),
    "kept as text by a formula": PLAIN.replace("007", '"=""007"""'),
}


@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_gives_the_same_trains(way):
    assert read(SAVED[way]).trains == TRAIN_LIST


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1250", "Podkowa Leśna Główna"),
        ("cp1252", "Besançon – Genève"),
        ("cp1251", "Поезд Москва"),
        ("cp932", "のぞみ東京"),
        ("gbk", "北京上海虹桥"),
        ("cp850", "Köln Süd"),
    ],
)
def test_a_code_page_is_guessed_aloud(encoding, name):
    problem = read(f"train,direction\n{name},1\n".encode(encoding))
    assert problem.trains[0].name == name
    assert "not UTF-8" in notices(problem)


def test_a_wrong_guess_can_be_overruled():
    data = "train,direction\nGyőr,1\n".encode("cp1250")
    assert read(data, "p\n4", encoding="cp1250").trains[0].name == "Győr"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no table here"),
        ("a,b\n1,2\n", 'no column is headed "direction"'),
        ("direction,ready,release\n1,0,0\n", "both mean ready"),
        ("direction,weight\n1,2,5\n", "row 2.*has 3 cells"),
        ('direction,note\n1,"oops\n2,fine\n1,fine\n', "row 2.*quotation mark"),
        ("train,direction\nGłówna Łódź,1\nB".encode() + b"\xe9,2\n", "line 3 is not valid utf-8"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a text file"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "old or password-protected"),
        (zipped({"a.txt": "x"}), "zip archive that holds a.txt. Unpack it"),
        (workbook(S=[["direction"], [1]])[:900], "damaged"),
        (workbook(S=[["direction", "due"], [1, "=A2+30"]]), "row 2.*never been computed"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_file_that_cannot_be_trusted_is_refused_by_cause(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"nowhere\.csv: cannot be opened"):
        read_problem(tmp_path / "nowhere.csv", Line([60]))


def test_all_faults_of_all_tables_come_at_once_with_spreadsheet_rows():
    trains = "Title\n\nTrain,Dir,Ready,Weight\nA,1,6:61,1\n\nA,3,6:00,heavy\n"
    error = refusal(trains, "run_time\n4\n-1\n", "start,end\n5:00,\n")
    assert [(f.file, f.row, f.column, f.value) for f in error.faults] == [
        ("trains.csv", 4, "Ready", "6:61"),
        ("trains.csv", 6, "Train", "A"),
        ("trains.csv", 6, "Dir", "3"),
        ("trains.csv", 6, "Weight", "heavy"),
        ("line.csv", 3, "run_time", "-1"),
        ("closures.csv", 2, "end", ""),
    ]
    assert 'trains.csv, row 4, column "Ready", value "6:61": this is not a time. Write' in str(
        error
    )


def test_guessed_and_ignored_columns_get_notices(caplog):
    problem = read("direction,priority,redy,colour\n1,3,6:00,red\n")
    assert problem.trains == (Train("1", 1, weight=3),)
    assert "a higher number counts for more" in notices(problem)
    assert '"redy" was ignored. Is it meant to be ready?' in notices(problem)
    assert '"colour" was ignored' in caplog.text


def test_the_user_can_say_what_columns_labels_and_units_mean():
    options = ReadOptions(
        columns={0: "direction", 1: "ready"}, unit="s", directions={"x": 2, "y": 1}
    )
    table = Table.open(file("foo,bar\nx,90\ny,30\n", "t.csv"), TRAINS, options)
    assert read_trains(table, None).trains == (Train("1", 2, 90), Train("2", 1, 30))
    assert table.notices == []


def test_a_workbooks_cells_are_read_as_they_are_shown():
    book = workbook(
        Notes=[["Nothing here"]],
        Line=[["run_time"], [(time(4, 30), "h:mm")], [time(0, 2, 15)], [1.5]],
        Monday=[
            ["Our trains"],
            ["train", "direction", "ready", "due", "weight"],
            [(7, "000"), 1.0, time(6, 30), timedelta(hours=25, minutes=10), 0.1 + 0.2],
            [12, 2, (0.25, "h:mm"), (datetime(1900, 1, 1, 1, 0), "h:mm"), None],
        ],
    )
    problem = read(book, book)
    assert problem.trains == (Train("007", 1, 23_400, 90_600, 0.3), Train("12", 2, 21_600, 90_000))
    assert [segment.run_time for segment in problem.line.segments] == [270, 135, 90]
    assert '"Monday" was read' in notices(problem)
    assert "minutes:seconds" in notices(problem)


def test_a_sheet_can_be_chosen():
    book = workbook(A=[["direction"], [1]], B=[["direction"], [2]])
    assert read(book, sheet="B").trains[0].direction == 2
    assert 'Choose one of "A", "B"' in str(refusal(book, sheet="C"))


def test_data_frames():
    trains = pd.DataFrame(
        {
            "direction": [1, 2],
            "ready": pd.to_timedelta(["6:30:00", "25:00:00"]),
            "due": [None, time(2, 0)],
            "weight": [float("nan"), 1.125],
        },
        index=pd.Index(["007", "NA"], name="train"),
    )
    problem = read_problem(trains, pd.DataFrame({"run_time": [4.5]}), clearance=30)
    assert problem.trains == (Train("007", 1, 23_400), Train("NA", 2, 90_000, 93_600, 1.125))
    assert (problem.line, problem.clearance) == (Line([270]), 30)


TYPES = "run_time," + ",".join(f"run_time[t{i}]" for i in range(17)) + "\n" + ",".join("1" * 18)
LIMITS = {
    "5,000 trains": lambda: read("direction\n" + "1\n" * 5001),
    "200 segments": lambda: read(line="run_time\n" + "1\n" * 2_000_000),
    "16": lambda: read(line=TYPES),
    "200 closures": lambda: read(closures="start,end\n" + "1,2\n" * 201),
    "366 days": lambda: read("direction,ready\n1,6:00 +367\n"),
    "10,000": lambda: read("direction,weight\n1,10001\n"),
    "5,000 trains can": lambda: read(zipped({"_rels/.rels": "<a/>" * 10**6})),
    "10 MB": lambda: read(b"direction\n1\n" + b" " * 10_000_000),
    "100 MB": lambda: read(claiming(4 * 10**9, workbook(S=[["direction"], [1]]))),
}


@pytest.mark.parametrize("limit", LIMITS)
def test_each_limit_is_refused_by_name(limit):
    with pytest.raises(InputError, match=f"limit of {limit}"):
        LIMITS[limit]()


def test_the_limits_themselves_are_allowed():
    problem = read("direction,weight\n" + "1,10000\n" * 5000, "run_time\n" + "1\n" * 200)
    assert (len(problem.trains), len(problem.line.segments)) == (5000, 200)
    assert read(line=LINE, closures="start,end\n" + "1,2\n" * 200).closed_spans[0].end == 120
