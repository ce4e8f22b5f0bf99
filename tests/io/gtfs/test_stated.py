"""What a feed states of its sets, routes and stops, and a range of its dates."""

from datetime import date

import pytest

from strsp2 import InputError, import_timetable
from strsp2.io.importing import import_files
from strsp2.io.inference.options import ImportOptions
from tests.io.gtfs.test_line import DAY, network
from tests.support.files import FEED, file, zipped


def imported(files, origin="A", **options):
    feed = file(zipped(files), "feed.zip")
    return import_timetable(feed, origin=origin, destination="D", day=DAY, **options)


def with_trips(files, header, *rows):
    trips = (f"t{n},{row}" for n, row in enumerate(rows, 1))
    return files | {"trips.txt": "\n".join([f"trip_id,route_id,service_id,{header}", *trips])}


def test_linked_trips_rank_above_blocks():
    files = with_trips(
        network("AD", "AD", "DA", "DA"), "block_id", *(f"rail,week,{b}" for b in "xyxy")
    )
    assert [train.after for train in imported(files).trains] == ["", "", "t1", "t2"]
    files["transfers.txt"] = "from_trip_id,to_trip_id,transfer_type\nt1,t4,5\nt2,t3,1\n"
    assert [train.after for train in imported(files).trains] == ["", "", "", "t1"]


def test_a_set_that_works_another_line_meanwhile_is_away_for_that_time():
    files = network("ABCD", "DE", "ED", "DCBA")
    files["transfers.txt"] = "from_trip_id,to_trip_id,transfer_type\nt1,t2,4\nt2,t3,5\nt3,t4,4\n"
    back = imported(files).trains[1]
    assert (back.after, back.turnaround) == ("t1", 151 * 60)


def test_routes_with_only_a_long_name_are_types():
    files = with_trips(network("AD", "DA"), "block_id", "s,week,", "r,week,")
    files["routes.txt"] = "route_id,route_long_name,route_type\ns,Steam,2\nr,Railcar,2\n"
    assert [train.type for train in imported(files).trains] == ["Steam", "Railcar"]


def test_stops_keep_their_positions_and_are_found_without_their_accents():
    line = imported(network("ABD", names={"A": "Łódź"}), origin="lodz").line
    assert [line.position(point) for point in range(3)] == [(50, 0), (50.05, 0), (50.15, 0)]


SEASON = with_trips(
    network("AD", "DA", "AD", "AD"),
    "trip_short_name",
    *("rail,week,1", "rail,week,2", "rail,sat,1", "rail,gala,9"),
) | {
    "calendar.txt": FEED["calendar.txt"] + "sat,0,0,0,0,0,1,0,20260302,20260331\n",
    "calendar_dates.txt": "service_id,date,exception_type\ngala,20260311,1\nweek,20260313,2\n",
}


def test_the_distinct_days_of_a_range_are_kinds_with_their_calendar():
    options = ImportOptions("A", "D", "2026-03-04", until="2026-03-16")
    found = import_files([file(zipped(SEASON), "feed.zip")], options)
    days = {
        "1": ("Mon-Fri", "Special"),
        "2": ("Mon-Fri", "Special"),
        "1 (Sat)": ("Sat",),
        "9": ("Special",),
    }
    assert {train.name: train.days for train in found.problem.trains} == days
    kinds = [found.season.dates.get(date(2026, 3, day), "") for day in range(10, 18)]
    assert kinds == ["Mon-Fri", "Special", "Mon-Fri", "", "Sat", "", "Mon-Fri", ""]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"until": date(2026, 3, 1)}, "Give a last date after the first"),
        ({"until": date(2040, 3, 1)}, "within 5 years"),
        ({"kinds_of_day": True}, "give its last date"),
    ],
)
def test_a_range_that_cannot_be_read(options, message):
    with pytest.raises(InputError, match=message):
        imported(SEASON, **options)


def test_a_weekday_names_only_the_kind_that_it_usually_is():
    holiday = "service_id,date,exception_type\nweek,20260310,2\nsat,20260310,1\n"
    feed = file(zipped(SEASON | {"calendar_dates.txt": holiday}), "feed.zip")
    found = import_files([feed], ImportOptions("A", "D", "2026-03-02", until="2026-03-15"))
    assert found.season.kinds == ("Mon-Fri", "Sat")


def test_a_stop_without_a_position_is_named():
    files = network("ABD")
    files["stops.txt"] = files["stops.txt"].replace("B,B,50.05", "B,B,157")
    assert 'no valid position for "B".' in " ".join(imported(files).notices)
