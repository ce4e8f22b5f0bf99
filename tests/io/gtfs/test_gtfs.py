from datetime import date

import pytest

from strsp2 import InputError, Line, Segment, Train
from strsp2.io.gtfs.feed import Feed
from strsp2.io.gtfs.section import import_section
from tests.support.files import FEED, claiming, file, notices, zipped

WEDNESDAY, SATURDAY = date(2026, 3, 4), date(2026, 3, 7)
LINE = Line([Segment(300, 180), Segment(360, 420)], ["Alby", "Brook", "Cove"])
TRAINS = (Train("out", 1, 21_600, 22_440), Train("back", 2, 21_900, 22_680))
EXCEPTIONS = "service_id,date,exception_type\nweek,20260304,2\nweek,20260307,1\n"


def feed(files=FEED):
    return Feed(file(zipped({name: text for name, text in files.items() if text}), "feed.zip"))


def section(files=FEED, day=WEDNESDAY, ends=("a", "c"), **options):
    return import_section(feed(files), *ends, day, **options)


def with_trip(name, calls, route="rail", files=FEED):
    rows = "".join(f"{name},{time},{time},{stop},{n}\n" for n, (stop, time) in enumerate(calls))
    return files | {
        "trips.txt": files["trips.txt"] + f"{route},week,{name}\n",
        "stop_times.txt": files["stop_times.txt"] + rows,
    }


def test_the_line_includes_the_stops_and_the_trains_keep_their_times():
    problem = section()
    assert (problem.line, problem.trains) == (LINE, TRAINS)
    assert section(tolerance=0).trains[0].due == 22_260


def test_a_folder_a_byte_order_mark_spaces_and_shuffled_rows():
    header, *rows = FEED["stop_times.txt"].splitlines()
    files = FEED | {"stop_times.txt": "\r\n".join([header, *rows[::-1]]).replace(",", " , ")}
    problem = section({f"gtfs/{name}": "\ufeff" + text for name, text in files.items()})
    assert (problem.line, problem.trains) == (LINE, TRAINS)


@pytest.mark.parametrize("calendar", [FEED["calendar.txt"], None])
def test_calendar_dates_with_or_without_a_calendar(calendar):
    files = FEED | {"calendar.txt": calendar, "calendar_dates.txt": EXCEPTIONS}
    assert section(files, SATURDAY).trains == TRAINS
    assert feed(files).calendar.next_day(SATURDAY) == SATURDAY
    with pytest.raises(InputError, match=r"no service on 2026-03-04\. Choose a date from"):
        section(files)


def test_platforms_belong_to_their_station():
    stops = (
        "stop_id,stop_name,parent_station\nA,Alby,\na,Alby 1,A\na2,Alby 2,A\nb,Brook,\nc,Cove,\n"
    )
    times = FEED["stop_times.txt"].replace("06:15:00,a,", "06:15:00,a2,")
    files = FEED | {"stops.txt": stops, "stop_times.txt": times}
    assert feed(files).stations.sorted_labels() == ["Alby", "Brook", "Cove"]
    for name in ("A", "a2", "alby"):
        assert section(files, ends=(name, "Cove")).trains == TRAINS


def test_times_past_midnight_and_a_train_that_skips_a_stop():
    problem = section(with_trip("night", [("a", "24:50:00"), ("c", "24:58:00")]))
    assert (problem.line, problem.trains[-1]) == (LINE, Train("night", 1, 89_400, 90_060))
    assert "1 trains skip stops" in notices(problem)


def test_blank_times_are_interpolated():
    times = FEED["stop_times.txt"].replace("06:12:00,06:12:00,b", ",,b")
    problem = section(FEED | {"stop_times.txt": times})
    assert [segment.run_time_back for segment in problem.line.segments] == [300, 300]
    assert "interpolated" in notices(problem)


def test_a_stop_passed_in_the_same_minute_ends_no_segment():
    times = FEED["stop_times.txt"].replace("06:12:00,06:12:00,b", "06:05:00,06:05:00,b")
    assert section(FEED | {"stop_times.txt": times}).line == Line(
        [Segment(660, 600)], ["Alby", "Cove"]
    )


def test_frequencies_run_until_but_not_at_their_end():
    periods = "trip_id,start_time,end_time,headway_secs\nout,08:00:00,09:00:00,1800\n"
    problem = section(FEED | {"frequencies.txt": periods}, ends=("b", "c"))
    assert [t.name for t in problem.trains if t.direction == 1] == ["out 08:05", "out 08:35"]


def test_buses_and_part_journeys_are_left_out_aloud():
    files = with_trip("coach", [("a", "7:00:00"), ("b", "7:05:00"), ("c", "7:11:00")], "bus")
    files = with_trip("short", [("a", "8:00:00"), ("b", "8:05:00")], files=files)
    assert section(files).trains == TRAINS
    assert "1 bus journeys were left out" in notices(section(files))
    assert "1 trips that cover only part" in notices(section(files))
    assert len(section(files, buses=True).trains) == 3


def test_a_trip_there_and_back_is_two_trains():
    files = with_trip("loop", [("a", "9:00:00"), ("c", "9:11:00"), ("a", "9:30:00")])
    assert [t.direction for t in section(files).trains if "loop" in t.name] == [1, 2]


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: section(ends=("Albi", "c")), 'no stop "Albi".*nearest are: Alby'),
        (lambda: section(ends=("a", "Alby")), "one station"),
        (lambda: section(FEED | {"trips.txt": None}), "has no trips.txt"),
        (lambda: section(FEED | {"calendar.txt": None}), "calendar.txt or calendar_dates.txt"),
        (lambda: section(FEED | {"routes.txt": "route_id,route_type\nrail,3\n"}), "include buses"),
        (
            lambda: section(with_trip("x", [("a", "soon"), ("c", "7:00:00")])),
            'stop_times.txt, row 9, column "arrival_time", value "soon"',
        ),
        (lambda: Feed(file(claiming(3 * 10**9, zipped(FEED)), "f.zip")), "limit of 2 GB"),
        (lambda: Feed(file(bytes(200_000_001), "f.zip")), "limit of 200 MB"),
    ],
)
def test_what_is_refused(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()
