"""Tables that only the rest of the problem, or their own shape, makes sense of."""

import io

import pandas as pd
import pytest

from strsp2 import InputError, Train, read_timetable
from tests.support.files import file, notices, read, refusal, workbook

DAY = 86_400
TWO = "train,direction,ready\nOwl,1,08:40\nFox,2,08:50\n"
ROWS = "from,to,run_time\nAlby,Mid,3\nMid,Cove,5\n"


def at(clock):
    hours, minutes, *seconds = map(int, clock.split(":"))
    return hours * 3600 + minutes * 60 + sum(seconds)


def minutes(problem):
    return [(s.run_time / 60, s.run_time_back / 60) for s in problem.line.segments]


def ready(problem):
    return [train.ready for train in problem.trains]


@pytest.mark.parametrize(
    "line",
    [
        ROWS + ",Total,8\n",
        ROWS + "Kopā,,8\n",
        ROWS + ",Iš viso,8\n",
        ROWS + ",,8\n",
        ROWS + "Cove,Gesamt,8\n",
        ROWS.replace("Alby", "Total,,8\nAlby"),
        ROWS + "Alby,Cove,8\n",
        ROWS + "Temps total,,9\n",
        ROWS + "Sum,,8\n* without stops,,\n",
        ROWS.replace("Mid,C", "Valley part,,\nMid,C"),
        ROWS.replace("Alby", "Outward,,\nAlby"),
        "segment,run_time\nS1,3\nS2,5\nИтого,8\n",
        "segment,run_time\nS1,3\nS2,5\n,8\n",
        "segment,run_time\nAlby - Mid,3\nMid - Cove,5\nWhole line,8\n",
        "note,run_time\n,3\n,5\n合計,8\n",
        pd.read_csv(io.StringIO(ROWS + "Total,,8\n")),
        workbook(S=[["segment", "run_time"], ["a", 3], ["b", 5], ["Total", "=SUM(B2:B3)"]]),
    ],
    ids=lambda line: line if isinstance(line, str) else type(line).__name__,
)
def test_a_lines_totals_and_captions_are_no_segments(line):
    problem = read(line=line)
    assert minutes(problem) == [(3, 3), (5, 5)]
    assert "was skipped" in notices(problem)


@pytest.mark.parametrize(
    ("line", "is_doubted"),
    [
        (ROWS + "Cove,Total,7\n", False),
        (ROWS + "Cove,,8\n", False),
        ("segment,run_time\nS1,3\nS2,5\nS3,8\n", False),
        ("segment,run_time\nBank,3\nBridge,5\nKopā,8\n", True),
    ],
)
def test_a_segment_may_take_as_long_as_those_before_it(line, is_doubted):
    problem = read(line=line)
    assert len(problem.line.segments) == 3
    assert ("sum of the rows above" in notices(problem)) == is_doubted


def test_a_segment_without_its_time_is_no_caption():
    assert "running time is missing" in str(refusal(line=ROWS + "Cove,,\n"))
    assert "running time is missing" in str(refusal(line="segment,p\nBank,3\nBridge,\nCut,2\n"))


@pytest.mark.parametrize(
    "line",
    [
        ROWS + "Cove,Mid,6\nMid,Alby,4\n",
        ROWS + "Total,,8\nBack,,\nMid,Alby,4\nCove,Mid,6\nTotal,,10\n",
        "from,to,p\nAlby,Mid,3\nmid,alby,4\nMid,Cove,5\nCove,Mid,6\n",
        "segment,p\nAlby–Mid,3\nMid–Cove,5\nCove–Mid,6\nMid–Alby,4\n",
    ],
)
def test_rows_for_the_way_back(line):
    problem = read(line=line)
    assert (minutes(problem), problem.line.points) == ([(3, 4), (5, 6)], ("Alby", "Mid", "Cove"))
    assert "the way back" in notices(problem)


@pytest.mark.parametrize(
    "trains",
    [
        TWO + "Total,2,\n",
        TWO + ",Gesamt,\n",
        TWO + "Kopā,,,2\n",
        TWO + "Times are those of the summer,,\n",
        TWO.replace("Owl", "Morning,,\nOwl").replace("Fox", "Later,,\nFox"),
        "Trains to Börde\ntrain,dep\nOwl,8:40\n\nTrains to Alby\ntrain,dep\nFox,8:50\n",
        "train,ready\nUp trains:,\nOwl,8:40\nDown trains:,\nFox,8:50\n",
    ],
)
def test_a_lists_totals_and_captions_are_no_trains(trains):
    trains = trains.replace("ready\n", "ready,count\n", trains.count("Kopā"))
    assert read(trains).trains == read(TWO).trains


def test_a_train_with_little_filled_in_is_no_caption():
    assert [train.direction for train in read("dir,ready\ndown,\nup,6:00\nup,7:00\n").trains] == [
        2,
        1,
        1,
    ]
    assert "direction is missing" in str(refusal(TWO.replace("Owl,1,08:40", "Night owl,,")))


def test_a_title_alone_gives_no_direction():
    assert 'headed "direction"' in str(refusal("Alby - Börde\ntrain,ready\nOwl,8:40\n"))


@pytest.mark.parametrize(
    ("trains", "line"),
    [
        (TWO, "run_time\n0:45\n1:10\n2:05\n"),
        (TWO, "run_time\n4\n0:09\n"),
        (TWO, "run_time,length_km\n1:10,60\n"),
        ("direction,ready,due\n1,6:00,8:40\n", "run_time\n1:10\n1:20\n"),
        ("direction,max_wait\n1,1:30\n", "run_time\n4\n"),
    ],
)
def test_durations_that_may_be_hours_and_minutes(trains, line):
    assert notices(read(trains, line)).count("For hours:minutes") == 1


@pytest.mark.parametrize(
    "times",
    ["10:50 11:55 2:10", "12:40 1:15 3:00", "9:15AM 4:30", "9:15 3:30", "8:00 11:30 4:20 6:00"],
)
def test_twelve_hours_without_pm(times):
    assert "add PM" in notices(read("direction,ready\n1," + "\n1,".join(times.split())))


def test_a_morning_in_two_blocks_is_not_doubted():
    assert read("direction,ready\n1,6:00\n1,11:30\n2,6:15\n2,11:45\n").notices == ()


@pytest.mark.parametrize(
    ("first", "second", "times"),
    [
        ("845", "900", ("8:45", "9:00")),
        ("8.45", "9", ("8:45", "9:00")),
        ("8.5", "9.1", ("8:50", "9:10")),
        ("845½", "9:00", ("8:45:30", "9:00")),
        ("525", "540", ("8:45", "9:00")),
    ],
)
def test_a_plan_in_bare_numbers_is_read_as_fits_the_trains(first, second, times, caplog):
    plan = file(f"train,departure\nOwl,{first}\nFox,{second}\n", "plan.csv")
    assert read_timetable(plan, read(TWO)).departures == tuple(map(at, times))
    assert f'"{first}"' in caplog.text


def test_closures_and_due_times_in_bare_numbers():
    assert read(TWO, closures="start,end\n830,915\n").closures[0].end == at("9:15")
    assert read("dir,ready,due\n1,8:40,915\n").trains[0].due == at("9:15")
    assert read("dir,ready (s)\n1,900\n", closures="start,end\n850,990\n").closures[0].end == 990


@pytest.mark.parametrize(
    ("trains", "closure", "said"),
    [
        (TWO, "1:00,2:00", "over before the first train"),
        (TWO, "8:00 +2,9:00 +2", "after the last train"),
        ("dir,ready\n1,6:00\n2,12:00 +1\n", "11:00,13:00", "on the first only"),
        ("dir,ready\n1,2026-05-01 6:00\n2,2026-05-02 9:00\n", "8:00,10:00", "first only"),
        ("dir,ready\n1,2026-05-01 6:00\n", "2026-06-01 6:00,2026-06-01 7:00", "after the last"),
    ],
)
def test_a_closure_that_may_be_on_the_wrong_day(trains, closure, said):
    assert said in notices(read(trains, closures=f"start,end\n{closure}\n"))


@pytest.mark.parametrize(
    ("cell", "time"),
    {
        "2026-05-01T08:40+01": "8:40",
        "2026-05-01 08:40:00 +10": "8:40",
        "2026-05-01 08:40-05": "8:40",
        "08:40:00+02": "8:40",
        "08:40 UTC+2": "8:40",
        "08:40 +2": "56:40",
        "08:40½": "8:40:30",
        "0840½": "8:40:30",
    }.items(),
)
def test_zones_days_and_half_minutes(cell, time):
    assert ready(read(f"direction,ready\n1,{cell}\n")) == [at(time)]


@pytest.mark.parametrize(
    ("cell", "seconds"),
    {"3½": 210, "3 ¼": 195, "¾": 45, "3 1/2": 210, "3½ min": 210, "3⅓": 200, "1h05": 3_900}.items(),
)
def test_fractions_of_a_minute(cell, seconds):
    assert read(line=f"segment,run_time\nBank,{cell}\n").line.segments[0].run_time == seconds


@pytest.mark.parametrize("cell", ["3²", "3①", "1/2"])
def test_a_footnote_mark_is_no_digit(cell):
    assert refusal(line=f"run_time\n{cell}\n").faults[0].value == cell


def test_two_digit_years():
    assert ready(read("dir,ready\n1,27/12/30 23:00\n2,27/12/31 1:00\n")) == [
        at("23:00"),
        at("25:00"),
    ]
    assert ready(read("dir,ready\n1,27/12/30 23:00\n2,28/12/30 1:00\n")) == [
        at("23:00"),
        at("25:00"),
    ]
    assert "no time of day" in str(refusal("dir,ready,due\n1,6:00,11.05.27\n"))
    assert "could be a date" in notices(read("dir,ready\n1,11.05.27\n"))
    assert read("dir,ready\n1,11.05.27\n2,11.45.00\n").notices == ()


@pytest.mark.parametrize(("header", "days"), [("Day", "1 2"), ("day", "0 1"), ("Tag", "1 2")])
def test_a_column_of_day_numbers(header, days):
    first, second = days.split()
    problem = read(f"dir,{header},ready,due\n1,{first},23:50,0:10\n2,{second},6:00,\n")
    assert (ready(problem), problem.trains[0].due) == ([at("23:50"), at("30:00")], at("24:10"))


def test_a_column_of_weekdays_is_refused_by_its_name():
    (fault,) = refusal("dir,Day,ready,due\n1,Mon,6:00,7:00\n").faults
    assert (fault.column, fault.value) == ("Day", "Mon")


@pytest.mark.parametrize(
    ("header", "one", "two"),
    [
        ("direction", "UP", "DN"),
        ("direction", "U", "D"),
        ("direction", "Upward", "Away"),
        ("direction", "Ost", "West"),
        ("direction", "Hin", "Her"),
        ("direction", "Yew", "Ash"),
        ("direction", "YT", "AG"),
        ("direction", "Yew Tr.", "Ash Grove station"),
        ("direction", "Yew", "City"),
        ("direction", "Y-A", "A-Y"),
        ("direction", "Richtung Ash", "Richtung Yew"),
        ("direction", "to Ash", "to Yew"),
        ("from", "Yew", "Ash Grove"),
        ("to", "Ash", "Yew"),
    ],
)
def test_the_stations_come_before_the_alphabet(header, one, two):
    problem = read(f"{header}\n{two}\n{one}\n", "from,to,p\nYew Tree,Mid,3\nMid,Ash Grove,3\n")
    assert [train.direction for train in problem.trains] == [2, 1]
    assert "Assumed that" in notices(problem)


def test_two_spellings_of_one_direction():
    assert [train.direction for train in read("direction\nDN\nUP\nDown\n").trains] == [2, 1, 2]


def test_running_times_that_a_spreadsheet_or_a_dot_may_have_changed():
    assert "far longer" in notices(read(line="run_time\n0:04:00\n6:30:00\n"))
    assert "decimal minutes" in notices(read(line="run_time\n4.30\n6.00\n"))
    assert read(line="run_time\n4.50\n6.25\n").notices == ()


def test_other_rows_show_what_a_label_means():
    problem = read("direction,from\nup,Börde\ndown,\nup,\n")
    assert [train.direction for train in problem.trains] == [2, 1, 2]


@pytest.mark.parametrize("names", ["Yew - Mid;Mid - Ash", "Yew-Mid;Mid-Ash", "Yew → Mid;Mid → Ash"])
def test_stations_in_the_names_of_segments(names):
    first, second = names.split(";")
    problem = read("direction\nAsh\nYew\n", f"segment,p\n{first},3\n{second},3\n")
    assert [train.direction for train in problem.trains] == [2, 1]
    assert problem.line.points == ("Yew", "Mid", "Ash")


@pytest.mark.parametrize(
    "trains",
    [
        "train,Alby,Börde\nOwl,23:55,0:07\nFox,9:02,8:50\n",
        "train,direction,Börde,Alby\nOwl,down,0:07,23:55\nFox,up,8:50,9:02\n",
        "train,Alby dep,Börde arr,Börde dep,Alby arr\nOwl,23:55,0:07,,\nFox,,,8:50,9:02\n",
    ],
)
def test_columns_headed_by_the_stations(trains):
    wanted = Train("Owl", 1, at("23:55"), at("24:07")), Train("Fox", 2, at("8:50"), at("9:02"))
    problem = read(trains)
    assert problem.trains == wanted
    assert "ignored" not in notices(problem)


def test_of_a_number_and_a_name_the_one_that_differs_names_the_trains():
    problem = read("Train name,Zug-Nr.,dir\nStopper,11,1\nStopper,12,2\n")
    assert [train.name for train in problem.trains] == ["11", "12"]


def test_a_type_may_only_describe_the_train():
    typed = "run_time,run_time[freight]\n4,6\n"
    for line, kinds in ((ROWS, ["", ""]), (typed, ["", "freight"])):
        problem = read("direction,type\n1,Stopping\n2,Freight\n", line)
        assert [train.type for train in problem.trains] == kinds
        assert '"Stopping"' in notices(problem)
    with pytest.raises(InputError, match="no running times for type"):
        read("direction,type\n1,frieght\n2,freight\n", typed)


def test_an_uncomputed_formula_matters_only_where_it_is_read():
    rows = [["direction", "ready", "note"], [1, 30, "=B2+1"]]
    assert ready(read(workbook(S=rows))) == [1_800]
    (fault,) = refusal(workbook(S=[*rows, [2, "=B2+1"]])).faults
    assert "never been computed" in fault.message
