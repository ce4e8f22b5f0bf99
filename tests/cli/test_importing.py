import json
from pathlib import Path

import pytest

from strsp2 import import_timetable, read_problem
from strsp2.cli import main
from tests.support.files import FEED, zipped

TIMETABLE = """\
Train,1,2,3,4
Days,daily,daily,Sat,Sat
Alby,6:00,6:22,8:00,9:22
Mill,6:10,6:12,8:10,9:12
Mill,6:12,6:10,8:10,9:12
Cove,6:22,6:00,8:22,9:00
"""
TABLES = ["o/trains.csv", "--line", "o/line.csv", "--calls", "o/calls.csv"]


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("t.csv").write_text(TIMETABLE)
    assert main(["import", "t.csv", "--out", "o"]) == 0
    assert "Stations: 3. Loops: 1. Trains: 4." in capsys.readouterr().err
    return lambda *arguments: (main(arguments), *capsys.readouterr())


def test_the_tables_that_import_writes_are_the_problem(run):
    problem = read_problem("o/trains.csv", "o/line.csv", calls="o/calls.csv")
    assert (problem, problem.notices) == (import_timetable("t.csv"), ())
    assert run("check", *TABLES)[:2] == (0, "No conflicts.\n")


def test_a_kind_of_train_and_a_part_of_the_line(run):
    part = ["--from", "Cove", "--to", "Mill", "--leave-out", "Sat"]
    assert run("import", "t.csv", "--out", "p", *part)[0] == 0
    problem = read_problem("p/trains.csv", "p/line.csv", calls="p/calls.csv")
    assert (problem.line.points, set(problem.index)) == (("Cove", "Mill"), {"1", "2"})


def test_no_edited_file_is_lost(run):
    for edit in ("first", "second"):
        Path("o/trains.csv").write_text(edit)
        assert "trains.old" in run("import", "t.csv", "--out", "o")[2]
    assert sorted(p.read_text() for p in Path("o").glob("*.old*")) == ["first", "second"]


def test_a_feed_needs_its_ends_and_a_day(run):
    Path("f.zip").write_bytes(zipped(FEED))
    status, _, err = run("import", "f.zip", "--out", "f")
    assert (status, "f.zip: is a GTFS feed. Give" in err) == (2, True)
    where = ["--from", "a", "--to", "Cove", "--date", "2026-03-04"]
    assert run("import", "f.zip", "--out", "f", *where)[0] == 0
    assert "Cove" in Path("f/calls.csv").read_text()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--leave-out", "Sun"], 'no train, station or kind of train "Sun"'),
        (["--from", "Mil"], 'no station "Mil"; the nearest is "Mill"'),
        (["--date", "2026-03-04"], "has no date 2026-03-04. Leave out"),
    ],
)
def test_bad_options(run, options, message):
    status, _, err = run("import", "t.csv", "--out", "p", *options)
    assert (status, message in err, Path("p").exists()) == (2, True, False)


def test_a_plan_as_calls_and_as_a_working_timetable(run):
    Path("plan.csv").write_text(run("check", *TABLES, "--format", "calls")[1].replace("08:", "09:"))
    status, out, _ = run("check", *TABLES, "--timetable", "plan.csv", "--format", "json")
    assert (status, set(json.loads(out)[0]["trains"])) == (1, {"3", "4"})
    Path("w.csv").write_text(
        run("check", *TABLES, "--format", "working", "--workbook", "w.xlsx")[1]
    )
    assert import_timetable("w.csv") == import_timetable("w.xlsx") == import_timetable("t.csv")


def test_longest_waits_that_cannot_be_kept(run):
    Path("trains.csv").write_text("train,direction,ready\nA,1,0\nB,2,0\n")
    Path("line.csv").write_text("run_time\n10\n")
    tables = ["trains.csv", "--line", "line.csv"]
    status, out, err = run("solve", *tables, "--max-wait", "5")
    assert (status, out, "timetable" in err.lower()) == (1, "", True)
    assert run("what-if", *tables, "--new-max-wait", "5")[0] == 1
    assert run("solve", *tables, "--max-wait", "10")[0] == 0


def test_what_if_with_other_calls(run):
    Path("new.csv").write_text(Path("o/calls.csv").read_text().replace("08:", "07:"))
    answer = json.loads(run("what-if", *TABLES, "--new-calls", "new.csv", "--format", "json")[1])
    leaves = [{t["train"]: t["departure"] for t in each["trains"]} for each in answer.values()]
    assert [each["3"] for each in leaves] == [8 * 3600, 7 * 3600]


@pytest.mark.parametrize(
    ("days", "options", "kinds"),
    [
        ("daily,daily,Sat,Sat", [], {"Mon-Fri+Sun": "12", "Sat": "1234"}),
        (
            'täglich,täglich,Grün,"Grün, Rot"',
            ["--every-day", "täglich"],
            {"Grün": "1234", "Rot": "124"},
        ),
    ],
)
def test_the_days_of_a_table_become_kinds(run, days, options, kinds):
    Path("t.csv").write_text(TIMETABLE.replace("daily,daily,Sat,Sat", days), "utf-8")
    assert run("import", "t.csv", "--out", "o", "--kinds-of-day", *options)[0] == 0
    for kind, trains in kinds.items():
        day = read_problem("o/trains.csv", "o/line.csv", calls="o/calls.csv", kind_of_day=kind)
        assert set(day.index) == set(trains)


def test_a_range_of_dates_brings_its_calendar(run):
    Path("f.zip").write_bytes(zipped(FEED))
    where = ["--from", "a", "--to", "Cove", "--date", "2026-03-04", "--until", "2026-12-31"]
    assert run("import", "f.zip", "--out", "o", *where)[0] == 0
    assert "Mon-Fri,2026-03-04,2026-03-31,Mon-Fri" in Path("o/calendar.csv").read_text()
    assert run("solve", *TABLES, "--calendar", "o/calendar.csv", "--kind-of-day", "Mon-Fri")[0] == 0
