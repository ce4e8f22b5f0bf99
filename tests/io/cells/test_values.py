"""What single cells and columns mean."""

import csv
import io
from datetime import date
from decimal import Decimal

import pytest

from strsp2 import Closure, InputError, Segment, read_timetable
from strsp2.io.cells.durations import read_margin
from tests.support.files import file, notices, read, refusal

DAY = 86_400


def column(header, *cells, first="direction", value=1, delimiter=","):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows([(first, header), *((value, c) for c in cells)])
    return out.getvalue()


def ready_times(problem):
    return [train.ready for train in problem.trains]


@pytest.mark.parametrize(
    ("text", "seconds"),
    {
        "6:30": 23_400,
        "06:30:15": 23_415,
        "6:30 PM": 66_600,
        "12:05 am": 300,
        "12 p.m.": 43_200,
        "6h30": 23_400,
        "7:15a": 26_100,
        "7:15p": 69_300,
        "07 15½": 26_130,
        "7時15分": 26_100,
        "午後7:15": 69_300,
        "٠٧:١٥": 26_100,
        "6.30 Uhr": 23_400,
        "25:10": 90_600,
        "01:10 +1": 90_600,
        "01:10+1d": 90_600,
        "1 day, 1:10:00": 90_600,
        "01/01/1900 01:10": 90_600,
        "2026-03-04T06:30:00": 23_400,
        "4 March 2026 6:30 PM": 66_600,
        "14.03.2026 06:30": 23_400,
        "90": 5_400,
        "45,5": 2_730,
        "270 s": 270,
    }.items(),
)
def test_times(text, seconds):
    problem = read(column("ready", text))
    assert (ready_times(problem), problem.notices) == ([seconds], ())


@pytest.mark.parametrize(
    "text",
    ["6:60", "6:5", "13:00 PM", "7a", "-5", "soon", "2026-03-04", "2026 03 04", "#N/A", "inf"],
)
def test_what_is_no_time(text):
    (fault,) = refusal(column("ready", text)).faults
    assert (fault.row, fault.column, fault.value) == (2, "ready", text)


@pytest.mark.parametrize(
    ("header", "cell", "seconds", "style"),
    [
        ("ready", "90", 5_400, "minutes"),
        ("ready (s)", "90", 90, "seconds"),
        ("ready_sec", "90", 90, "seconds"),
        ("Ready [h]", "1.5", 5_400, "minutes"),
        ("ready (min)", "7.05", 423, "minutes"),
        ("ready (hhmm)", "630", 23_400, "clock"),
        ("ready (h:mm)", "7.1", 25_800, "clock"),
    ],
)
def test_the_header_gives_the_unit(header, cell, seconds, style):
    problem = read(column(header, cell))
    assert (ready_times(problem), problem.time_style, problem.notices) == ([seconds], style, ())


@pytest.mark.parametrize(
    ("cells", "seconds", "said"),
    [
        (["7.05", "7.40"], [25_500, 27_600], "read as the time 07:05"),
        (["0630", "1215"], [23_400, 44_100], "read as the time 06:30"),
        (["630", "1215"], [37_800, 72_900], "ambiguous; read as minutes"),
        (["0.00", "2.50"], [0, 150], "ambiguous; read as minutes"),
        (["0.270833333", "0.5"], [23_400, 43_200], "fraction of a day"),
        (["6:30", "45"], [23_400, 2_700], "a bare number among clock times"),
        (["6:30:15.6"], [23_416], "rounded"),
        (["6:30", ""], [23_400, 0], "empty, so the train is ready at 0"),
        (["23:50", "0:10"], [85_800, 600], 'add "+1"'),
        (["03/04/2026 6:00", "04/04/2026 6:00"], [21_600, 21_600 + DAY], "day/month/year"),
        (["03/04/2026 6:00", "03/05/2026 6:00"], [21_600, 21_600 + DAY], "month/day/year"),
        (["2026-03-04 06:00+01:00"], [21_600], "time zone was ignored"),
    ],
)
def test_nothing_doubtful_is_settled_silently(cells, seconds, said):
    problem = read(column("ready", *cells))
    assert ready_times(problem) == seconds
    assert said in notices(problem)


def test_one_clear_date_settles_the_others():
    problem = read(column("ready", "03/12/2026 6:00", "03/13/2026 6:00"))
    assert (problem.first_day, problem.notices) == (date(2026, 3, 12), ())


def test_a_date_column_and_dated_closures_share_the_trains_first_day():
    trains = "direction,date,ready,due\n1,2026-03-05,23:50,0:20\n2,2026-03-04,6:00,7:00\n"
    problem = read(trains, closures="start,end\n2026-03-05 01:00,2026-03-05 02:00\n")
    assert [(t.ready, t.due) for t in problem.trains] == [
        (DAY + 85_800, 2 * DAY + 1_200),
        (21_600, 25_200),
    ]
    assert problem.closures == (Closure(DAY + 3_600, DAY + 7_200),)


def test_a_due_time_long_before_the_ready_time_is_on_the_next_day():
    problem = read("direction,ready,due\n1,23:50,00:10\n1,13:00,01:00\n1,23:50,00:10 +0\n")
    assert [train.due for train in problem.trains] == [DAY + 600, 3_600, 600]
    assert 'Row 2, column "due", "00:10": this is over 12 hours before' in notices(problem)


def test_a_closure_may_pass_midnight():
    problem = read(closures="from,until\n23:00,01:00\n")
    assert problem.closures == (Closure(82_800, 90_000),)
    assert "next day" in notices(problem)


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *(
            ("run_time", c)
            for c in ("4.5", "4,5", "4:30", "0:04:30", "270 s", "4 min 30 s", "4'30\"")
        ),
        ("run_time_sec", "270"),
        ("Running time [s]", "270"),
        ("p", "PT4M30S"),
    ],
)
def test_durations(header, cell):
    assert read(line=column(header, cell, first="segment")).line.segments[0].run_time == 270


def test_one_column_of_decimal_commas():
    assert [s.run_time for s in read(line="run_time\n4,5\n3,25\n").line.segments] == [270, 195]


def test_running_times_that_look_like_hours_and_minutes_get_a_notice():
    assert "minutes:seconds" in notices(read(line="run_time\n0:04\n0:06\n"))
    assert read(line="run_time (h:mm)\n0:04\n").line.segments[0].run_time == 240


def test_margins():
    assert [read_margin(text, "x") for text in ("", "1.5", "0:30", "45s")] == [0, 90, 30, 45]
    for text in ("-1", "soon", "0.01"):
        with pytest.raises(InputError, match=f'Clearance, value "{text}"'):
            read_margin(text, "Clearance")


@pytest.mark.parametrize(
    ("cells", "delimiter", "weight", "said"),
    [
        (["1.250"], ",", Decimal("1.25"), ""),
        (["1,250"], ",", 1250, "thousands"),
        (["1.250", "2,5"], ";", 1250, "thousands"),
        (["1,250"], ";", Decimal("1.25"), "decimal"),
        (["1 250,5"], ";", Decimal("1250.5"), ""),
    ],
)
def test_thousands_or_decimals(cells, delimiter, weight, said):
    problem = read(column("weight", *cells, delimiter=delimiter))
    assert problem.trains[0].weight == weight
    assert said in notices(problem) if said else not problem.notices


@pytest.mark.parametrize(
    ("header", "one", "two", "assumed"),
    [
        ("direction", "1.0", "2", False),
        ("direction", "1->2", "2 → 1", False),
        ("direction", "Alby-Börde", "borde to ALBY", False),
        ("direction", "to Börde", "Alby-bound", False),
        ("from", "alby", "Börde", False),
        ("to", "Börde", "Alby", False),
        ("direction", "Alby", "Börde", False),
        ("direction", "A→B", "B→A", True),
        ("direction", "Up", "down", True),
        ("direction", "east", "west", True),
        ("direction", "0", "1", True),
        ("direction", "empty", "loaded", True),
    ],
)
def test_directions(header, one, two, assumed):
    problem = read(column(header, two, one, two, first="weight"))
    assert [train.direction for train in problem.trains] == [2, 1, 2]
    assert (f'"{one}" leaves Alby (direction 1)' in notices(problem)) == assumed
    assert bool(problem.notices) == assumed


def test_a_station_under_a_header_that_may_mean_towards_gets_a_notice():
    assert '"Alby" is where a train starts' in notices(read("Richtung\nAlby\nBörde\n"))


@pytest.mark.parametrize(
    "trains",
    [
        "direction\n1\n1\n3\n",
        "direction\nup\ndown\nupp\nup\ndown\n",
        "from\nAlby\nBörde\nMid\n",
        "train,direction\nA,1\nB,2\nC,\n",
        "direction,from\n1,Alby\n2,Börde\n1,Börde\n",
    ],
)
def test_a_direction_that_fits_neither_is_a_fault(trains):
    assert [fault.row for fault in refusal(trains).faults] == [4]


def test_types_and_their_defaults():
    line = "run_time,run_time_back,Run time [Freight],run_time_back[fast],length (m)\n4,5,6,2,900\n"
    problem = read("direction,type\n1,freight\n2,\n", line)
    times = {"Freight": (360, 360), "fast": (240, 120)}
    assert problem.line.segments == (Segment(240, 300, "", 0.9, times),)
    assert [train.type for train in problem.trains] == ["Freight", ""]
    assert "no running times for type" in str(refusal("direction,type\n1,tram\n", line))


def test_segments_out_of_order_are_refused():
    assert 'the segment before ends at "B"' in str(refusal(line="from,to,p\nA,B,1\nC,D,1\n"))


def test_unnamed_trains_are_numbered_without_clashing():
    problem = read("train,direction\n,1\n1,2\n")
    assert [train.name for train in problem.trains] == ["2", "1"]


def test_a_plan_names_each_train_once():
    problem = read("train,direction,ready\nA,1,23:50\nB,2,6:00\n")
    plan = read_timetable(file("Train;Dep\nB;6h10\nA;0:05\n", "plan.csv"), problem)
    assert plan.departures == (DAY + 300, 22_200)
    with pytest.raises(InputError) as caught:
        read_timetable(file("train,departure\nA,1\nA,2\nZ,3\n", "plan.csv"), problem)
    assert [fault.row for fault in caught.value.faults] == [None, 3, 4]
    assert 'no departure for "B"' in str(caught.value)
