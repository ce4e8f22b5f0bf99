"""Kinds of day and the calendar, as tables and on the command line give them."""

import json
from datetime import date
from pathlib import Path

import pytest

from strsp2 import InputError, Period, Season
from strsp2.cli import main
from strsp2.io.files.delimited import write_csv
from strsp2.io.tables.calendar import calendar_sheet, load_calendar
from tests.support.files import LINE, file, notices, read, refusal

TRAINS = """train,direction,ready,days,after,after[Gala],turnaround
1,1,9:00,,,,
G2,2,10:00,"green, RED",1,,5
F2,2,10:00,Gala,1,,5
3,1,11:00,,G2,F2,5
"""
CLOSURES = "start,end,days\n9:00,9:30,red\n"


def links(problem):
    return {train.name: train.after for train in problem.trains}


def calendar(rows):
    return load_calendar(file(f"kind,from,to,weekdays\n{rows}\n", "calendar.csv"))


def test_a_kind_has_its_own_trains_links_and_closures():
    red, gala = (read(TRAINS, LINE, CLOSURES, kind_of_day=kind) for kind in ("Red", "gala"))
    assert (links(red), len(red.closures)) == ({"1": "", "G2": "1", "3": "G2"}, 1)
    assert (links(gala), len(gala.closures)) == ({"1": "", "F2": "1", "3": "F2"}, 0)
    assert not red.notices


def test_without_a_kind_all_run_together_and_a_notice_lists_the_kinds():
    problem = read(TRAINS)
    assert len(problem.trains) == 4
    assert "green, RED, Gala" in notices(problem)


def test_there_is_no_link_to_a_train_that_does_not_run():
    trains = "train,direction,days,after\nA,1,Red,\nB,2,,A\nC,1,Green,\n"
    assert links(read(trains, kind_of_day="Green")) == {"B": "", "C": ""}


def test_none_cuts_a_link_on_one_kind_which_may_be_called_like_a_unit():
    trains = "train,direction,after,after[S]\nA,1,,\nB,2,A,none\n"
    assert links(read(trains, kind_of_day="s")) == {"A": "", "B": ""}


def test_trains_of_other_days_are_not_under_way():
    trains = "train,direction,ready,days\nA,1,9:00,Red\nB,2,9:00,Green\n"
    reports = file("train,station,departure\nA,Alby,9:01\n", "reports.csv")
    problem = read(trains, now=32_700, reports=reports, kind_of_day="Red")
    assert [journey.legs[0].left for journey in problem.journeys] == [32_460]


@pytest.mark.parametrize(
    ("old", "new", "column", "words"),
    [
        ("G2,F2", "G2,F9", "after[Gala]", "no such train"),
        ("10:00,Gala", '10:00,"Gala, Red"', "after", "on Red days"),
        ("10:00,Gala", "10:00,closed", "days", "calendar's word"),
    ],
)
def test_a_fault_on_one_kind_is_found_in_its_cell(old, new, column, words):
    fault = refusal(TRAINS.replace(old, new), kind_of_day="Green").faults[0]
    assert fault.column == column
    assert words in fault.message


def test_an_unknown_kind_and_too_many_are_refused():
    assert "green, RED and Gala" in str(refusal(TRAINS, kind_of_day="Blue"))
    many = "direction,days\n" + "".join(f"1,K{number}\n" for number in range(31))
    assert "limit of 30" in str(refusal(many))


def test_a_column_of_many_day_codes_stays_ignored():
    problem = read("direction,days\n" + "".join(f"1,{number:07b}\n" for number in range(40)))
    assert not any(train.days for train in problem.trains)
    assert 'Column "days" was ignored' in notices(problem)


def test_the_calendar_is_read_as_people_write_it_and_written_back():
    periods = calendar('Green,1 May 2027,30.09.2027,"Sat & Sundays"\nclosed,2027-06-05,,Fri to Mon')
    assert periods == (
        Period("Green", date(2027, 5, 1), date(2027, 9, 30), [5, 6]),
        Period("closed", date(2027, 6, 5), weekdays=[0, 4, 5, 6]),
    )
    assert load_calendar(file(write_csv(calendar_sheet(periods)), "again.csv")) == periods


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("Green,May,,", 'row 2, column "from", value "May": this is not a full date'),
        ("Green,2027-05-02,2027-05-01,", 'column "to".*ends before it begins'),
        ("Green,2027-05-01,,Funday", 'column "weekdays".*Mon-Fri'),
        (",2027-05-01,,", "kind of day is missing"),
        ('"Green, Red",2027-05-01,,', "one kind of day"),
        ("Green,2027-05-01,2032-05-01,", "limit of 5 years"),
        ("Green,2027-05-01,,\n" * 2001, "limit of 2,000"),
    ],
    ids=range(7),
)
def test_a_bad_calendar_is_refused_by_name(rows, words):
    with pytest.raises(InputError, match=words):
        calendar(rows)


def test_doubtful_dates_are_day_first_though_that_makes_a_long_season(caplog):
    assert calendar("Green,01/05/2027,01/09/2027,")[0].last == date(2027, 9, 1)
    assert "day/month/year" in caplog.text


def test_the_manuals_calendar():
    manual = (Path(__file__).parents[3] / "docs" / "formats.md").read_text(encoding="utf-8")
    text = manual.split("```csv calendar\n")[1].split("```")[0]
    assert len(Season(calendar=load_calendar(file(text, "manual.csv"))).dates) == 43


def test_a_kind_that_only_the_calendar_names_has_the_everyday_trains(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in {"t": TRAINS, "l": LINE, "c": "kind,from\nBlue,2027-05-01\n"}.items():
        (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
    command = ["solve", "t.csv", "--line", "l.csv", "--format", "json", "--kind-of-day", "blue"]
    assert main(command) == 2
    assert main([*command, "--calendar", "c.csv"]) == 0
    out, err = capsys.readouterr()
    assert [row["train"] for row in json.loads(out)["trains"]] == ["1", "3"]
    assert 'no train names the kind of day "Blue"' in err
