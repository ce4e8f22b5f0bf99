"""Whole lines, and the faults of real feeds, on small networks."""

from datetime import date

import pytest

from strsp2 import InputError
from strsp2.io.gtfs.feed import Feed, is_feed
from strsp2.io.gtfs.line import read_listing
from strsp2.io.gtfs.section import import_section
from strsp2.railway.train import Call
from tests.support.files import FEED, file, notices, workbook, zipped

DAY = date(2026, 3, 4)
# The line runs north from A to D and on to E. W lies before it, and X on a branch from B.
PLACES = {"W": (-1, 0), "A": (0, 0), "B": (1, 0), "C": (2, 0), "D": (3, 0), "E": (4, 0)}
PLACES |= {"X": (1.5, 3), "Y": (2.5, 3)}
HEADER = "trip_id,arrival_time,departure_time,stop_id,stop_sequence"


def network(*trips, names=(), mapped=True):
    """A trip is its stops' letters. Trip n leaves at n o'clock, and calls every ten minutes."""
    stops = [
        f"{stop},{dict(names).get(stop, stop)}," + (f"{50 + y / 20},{x / 20}" if mapped else ",")
        for stop, (y, x) in PLACES.items()
    ]
    calls = [
        f"t{n},{n}:{at}0:00,{n}:{at}1:00,{stop},{at}"
        for n, trip in enumerate(trips, 1)
        for at, stop in enumerate(trip)
    ]
    return FEED | {
        "stops.txt": "\n".join(["stop_id,stop_name,stop_lat,stop_lon", *stops]),
        "trips.txt": "route_id,service_id,trip_id\n"
        + "".join(f"rail,week,t{n}\n" for n in range(1, len(trips) + 1)),
        "stop_times.txt": "\n".join([HEADER, *calls, ""]),
    }


def opened(files):
    return Feed(file(zipped(files), "feed.zip"))


def listing(files, ends="AD"):
    return read_listing(opened(files), *ends, DAY)


def section(files, ends="AD", **options):
    return import_section(opened(files), *ends, DAY, **options)


def ways(found):
    return ["".join(call.station for call in train.calls) for train in found.trains]


@pytest.mark.parametrize("mapped", [True, False])
def test_every_train_on_any_part_of_the_line(mapped):
    found = listing(network("WABCDE", "DA", "CB", "XBA", "ABCB", "WA", "DE", mapped=mapped))
    assert found.stations == tuple("ABCD")
    assert ways(found) == ["ABCD", "DA", "CB", "BA", "ABC", "CB"]
    assert found.trains[0].calls == (
        Call("A", None, 4260),
        Call("B", 4800, 4860),
        Call("C", 5400, 5460),
        Call("D", 6000, None),
    )
    assert len({train.name for train in found.trains}) == 6
    assert "4 trains use only part" in notices(found)


@pytest.mark.parametrize(
    "trips",
    [("ABD", "DCA"), ("AB", "CB", "CD"), ("AD", "AB", "BC", "DC"), ("AD", "ABD", "BCD")],
    ids=["alternate stops", "no through train", "only locals stop", "a short working's halt"],
)
def test_no_train_needs_to_call_everywhere(trips):
    found = listing(network(*trips))
    assert (found.stations, ways(found)) == (tuple("ABCD"), list(trips))
    assert listing(network(*trips), "DA").stations == tuple("DCBA")


def test_another_way_between_the_ends_is_not_the_line():
    found = listing(network("ABCD", "DCBA", "ABXYD"))
    assert (found.stations, ways(found)) == (tuple("ABCD"), ["ABCD", "DCBA", "AB"])
    assert "1 trips between the ends go another way" in notices(found)


def test_an_express_that_passes_an_end_gets_an_estimate_there():
    files = network("WABCDE", "AE", "EW")
    _, out, back = listing(files).trains
    assert out.calls == (Call("A", None, 7260), Call("D", 7665, None, estimated=True))
    assert [(call.station, call.estimated) for call in back.calls] == [("D", True), ("A", True)]
    assert "2 trains that run over the line without calling" in notices(section(files))


def test_trains_that_cannot_be_placed_are_counted():
    found = listing(network("ABCD", "ABX", "AX", "AE", "WE", "AW"))
    assert ways(found) == ["ABCD", "AB"]
    assert "1 trains join or leave at a junction" in notices(found)
    assert "2 trains may run over the line" in notices(found)


def test_the_section_counts_every_run_inside_it():
    periods = "trip_id,start_time,end_time,headway_secs\nt2,8:00:00,9:00:00,600\n"
    files = network("ABCD", "BC", "ABCDC") | {"frequencies.txt": periods}
    assert "7 trips that cover only part" in notices(section(files))


def test_a_blank_time_is_no_call():
    files = network("ABCD")
    files["stop_times.txt"] = files["stop_times.txt"].replace("1:10:00,1:11:00", ",")
    assert (listing(files).stations, ways(listing(files))) == (tuple("ABCD"), ["ACD"])


@pytest.mark.parametrize(("step", "km"), [(6, 18), (6000, 18), (4, 19.312), (1, None)])
def test_kilometres_are_taken_in_the_unit_that_fits_the_map(step, km):
    files = network("ABCD")
    rows = files["stop_times.txt"].split()[1:]
    rows = [f"{row},{step * (at + 5)}" for at, row in enumerate(rows)]
    files["stop_times.txt"] = "\n".join([f"{HEADER},shape_dist_traveled", *rows])
    assert listing(files).kilometres.get("D") == km


@pytest.mark.parametrize("mapped", [True, False])
def test_stations_of_one_name_stay_apart(mapped):
    files = network("ABCDE", "EDCBA", names={"B": "Mill", "D": "Mill"}, mapped=mapped)
    points = ("A", "Mill", "C", "Mill (2)", "E")
    assert listing(files, "AE").stations == section(files, "AE").line.points == points
    assert listing(files, ["A", "Mill [B]"]).stations == ("A", "Mill")
    with pytest.raises(InputError, match=r'several stations "Mill". Give "Mill \[B\]" or'):
        listing(files, ["A", "Mill"])


def test_a_namesake_elsewhere_is_no_obstacle():
    files = network("ABCD", "XY", names={"D": "Mill", "X": "Mill"})
    assert listing(files, ["A", "Mill"]).stations == ("A", "B", "C", "Mill")


@pytest.mark.parametrize("place", ["50.0501,0.0001", ","])
def test_platforms_without_a_parent_are_one_station(place):
    files = network("ABCD", "DCbA", "ABCbA")
    files["stops.txt"] += f"\nb,B,{place}"
    assert ways(listing(files)) == ["ABCD", "DCBA", "ABC", "CBA"]


def test_boarding_areas_and_entrances_are_no_stations():
    stops = (
        "stop_id,stop_name,parent_station,location_type\n"
        "front,Front,a,4\nA,Alby,,1\na,Alby 1,A,0\ngate,Gate,A,2\nstair,,,3\nb,Brook,,\nc,Cove,,\n"
    )
    assert opened(FEED | {"stops.txt": stops}).stations.sorted_labels() == ["Alby", "Brook", "Cove"]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1250", "Děčín východ"),
        ("cp1252", "Mühlhausen Süd"),
        ("cp1251", "Зелёный Бор"),
        ("cp932", "会津若松"),
        ("utf-16", "Győr"),
    ],
)
def test_a_feed_that_is_not_utf8(encoding, name):
    files = {
        path: text.replace(",B,", f",{name},").replace("\nB,", f"\n{name},")
        for path, text in network("ABCD").items()
    }
    whole = {path: text.encode(encoding) for path, text in files.items()}
    for saved in (whole, files | {"stops.txt": whole["stops.txt"]}):
        found = listing(saved)
        assert found.stations == ("A", name, "C", "D")
        assert ("not UTF-8" in notices(found)) == (encoding != "utf-16")


def test_one_faulty_byte_spoils_one_name_aloud():
    files = network("ABCD", names={"A": "Łódź Żabieniec", "B": "M?hle"})
    found = listing(files | {"stops.txt": files["stops.txt"].encode().replace(b"?", b"\xfc")})
    assert found.stations[0] == "Łódź Żabieniec"
    assert 'faulty characters, as in "M\ufffdhle"' in notices(found)


@pytest.mark.parametrize("folder", ["./", "/", "./gtfs/", "gtfs\\", "a//b/"])
def test_however_the_zip_names_its_entries(folder):
    files = {folder + name: text for name, text in network("ABCD").items()}
    assert ways(listing(files)) == ["ABCD"]
    assert is_feed(file(zipped(files), "feed.zip"))


def test_other_files_are_no_feeds():
    assert not is_feed(file(workbook(S=[[1]]), "a.xlsx"))
    assert not is_feed(file("stop_times.txt", "a.csv"))


def every_half_hour(*periods):
    rows = "".join(f"t1,{start}:00,{end}:00,1800\n" for start, end in periods)
    header = "trip_id,start_time,end_time,headway_secs\n"
    return network("ABCD") | {"frequencies.txt": header + rows}


@pytest.mark.parametrize(
    ("periods", "hours"),
    [
        ([("23:30", "24:30")], [23.5, 24]),
        ([("23:30", "00:30")], [23.5, 24]),
        ([("23:00", "00:00"), ("00:00", "01:00")], [23, 23.5, 24, 24.5]),
        ([("06:00", "06:00")], [6]),
    ],
)
def test_no_period_loses_its_trains(periods, hours):
    files = every_half_hour(*periods)
    assert [train.ready / 3600 for train in section(files).trains] == hours
    assert [train.calls[0].leaves / 3600 for train in listing(files).trains] == hours


def test_a_period_that_runs_backwards_by_day_is_refused():
    with pytest.raises(InputError, match='row 2, column "end_time", value "08:00:00"'):
        section(every_half_hour(("09:00", "08:00")))


@pytest.mark.parametrize("route", ["rail", "bus"])
def test_rows_on_demand_are_passed_over(route):
    files = network("ABCD")
    times = files["stop_times.txt"].replace(
        HEADER, f"{HEADER},location_id,start_pickup_drop_off_window,end_pickup_drop_off_window"
    )
    calls = ["t1,,,,9,zone", "flex,,,A,1,", "flex,,,,2,zone", "flex,,,D,3,"]
    files["stop_times.txt"] = times + "".join(f"{call},8:00:00,18:00:00\n" for call in calls)
    files["trips.txt"] += f"{route},week,flex\n"
    problem = section(files, buses=True)
    assert [train.name for train in problem.trains] == ["t1"]
    assert "1 journeys run on demand" in notices(problem)


def test_the_calendar_is_known_to_its_end():
    weekly = FEED["calendar.txt"].replace("20260331", "99991231")
    changes = "service_id,date,exception_type\nweek,20260302,2\nweek,20400101,2\nweek,20400102,2\n"
    calendar = opened(FEED | {"calendar.txt": weekly, "calendar_dates.txt": changes}).calendar
    assert calendar.span == (date(2026, 3, 3), date(9999, 12, 31))
    assert calendar.next_day(date(2039, 12, 31)) == date(2040, 1, 3)
    assert opened(FEED).calendar.next_day(date(2030, 1, 1)) == date(2026, 3, 2)


def test_stations_that_no_trains_connect():
    with pytest.raises(InputError, match='no train runs between "A" and "D"'):
        listing(network("AB", "CD"))


def test_types_colours_sets_and_approximate_times_are_kept():
    files = network("ABCD", "DCBA")
    rows = files["stop_times.txt"].split()
    files |= {
        "routes.txt": "route_id,route_type,route_short_name,route_color\nrail,2,RE,C00000\n",
        "trips.txt": "route_id,service_id,trip_id,block_id\nrail,week,t1,X\nrail,week,t2,X\n",
        "stop_times.txt": "\n".join(
            [f"{HEADER},timepoint", *(f"{row},{int(',B,' not in row)}" for row in rows[1:])]
        ),
    }
    found = listing(files)
    assert (found.colours, {(t.type, t.set) for t in found.trains}) == (
        {"RE": "#c00000"},
        {("RE", "X")},
    )
    assert [call.estimated for call in found.trains[0].calls] == [False, True, False, False]


def test_a_tram_between_two_stations_is_not_put_on_the_railway():
    found = listing(
        network("ABCD", "AXD")
        | {
            "routes.txt": "route_id,route_type\nrail,2\ntram,0\n",
            "trips.txt": "route_id,service_id,trip_id\nrail,week,t1\ntram,week,t2\n",
        }
    )
    assert (len(found.trains), found.stations) == (1, tuple("ABCD"))
    assert any("tram" in notice for notice in found.notices)
