"""What is published is read again from its files, and held against the plan."""

import csv
import io
import random
import re
import zipfile
from dataclasses import replace
from datetime import date
from html import escape
from itertools import combinations

import gtfs_guru
import openpyxl
import pytest

from strsp2 import (
    Call,
    InputError,
    Line,
    Problem,
    Scenario,
    Segment,
    Timetable,
    Train,
    import_timetable,
)
from strsp2 import first_come_first_served as fitted
from strsp2.io.files.sources import Upload
from strsp2.io.samples import samples
from strsp2.present.publishing import Publication, without_margins
from strsp2.railway.changes.train_changes import adopted
from strsp2.railway.season.calendar import Period, Season
from strsp2.railway.season.kinds import on_day
from strsp2.railway.services.sets import set_names

STATIONS = ["=A1", "<i>Mill", 'Heath, "Halt"', "Å & Ö", "青川 🚂"]
TRAINS = ["007", "=1+1", "<r><i>&</r>", "R-E 1", "a_x000D_", "+5", "@x", "1e3"]
NOTES = ["water", "=2+2", "<i>wait for the 12:30 bus</i>"]
KINDS = ["Green", "<i>Gala"]
DATES = dict(zip(KINDS, (date(2027, 5, 1), date(2027, 5, 2)), strict=True))
SEASON = Season(
    KINDS, [Period(*row) for row in DATES.items()], "=Rail", "https://example.org", "Europe/Oslo"
)


def invented(seed):
    """Trains shuttle in pairs, some after midnight. The plan holds them where they must cross."""
    dice = random.Random(seed)
    losses = dice.choice([{}, {"starting": 60, "braking": 30}])
    segments = [
        Segment(
            dice.randint(150, 500),
            station_tracks=dice.choice([1, 3]),
            stop=dice.choice([None, 20, 150]),
            lat=60 + at / 50,
            lon=10,
            **losses,
        )
        for at in range(1, len(STATIONS))
    ]
    line, trains = Line(segments, STATIONS, from_lat=60, from_lon=10), []
    start = dice.choice([6, 23]) * 3600
    for at, name in enumerate(TRAINS):
        direction = 3 - trains[-1].direction if at % 2 else dice.choice([1, 2])
        train = Train(name, direction, start + 400 * at + dice.randrange(300))
        train = replace(train, after=TRAINS[at - 1] if at % 2 else "", public=at != seed % 8)
        days = dice.choice([(), (), KINDS[:1], KINDS[1:]])
        trains.append(replace(train, days=days, note=dice.choice([*NOTES, ""])))
    problem = Problem(line, trains, time_step=dice.choice([1, 30]))
    return Scenario(problem, "<i>Title", plan=fitted(problem).as_plan(), season=SEASON)


def seconds(text):
    found = re.search(r"(\d+):(\d\d)(?::(\d\d)|(½))?( \+1)?", text)
    if not found:
        return None
    hours, minutes, rest, half, next_day = found.groups()
    return (
        (int(hours) + 24 * bool(next_day)) * 3600 + int(minutes) * 60 + int(rest or 30 * bool(half))
    )


def worksheets(data):
    """Each one's subject, its lines above the head, and its rows from the head on, as text."""
    for sheet in openpyxl.load_workbook(io.BytesIO(data)):
        assert {cell.data_type for row in sheet for cell in row if cell.value} == {"s"}
        rows = [[cell or "" for cell in row] for row in sheet.values]
        top = 1 + next(at for at, row in enumerate(rows) if row[0].startswith("Issued"))
        yield rows[1][0].partition(": ")[2], [row[0] for row in rows[:top]], rows[top:]


def across(rows):
    """Of stations down and trains across: (train, station, "arr" or "dep", time)."""
    station = None
    for name, mark, *cells in rows[1:]:
        station = name or station
        for train, cell in zip(rows[0][2:], cells, strict=True):
            if mark and seconds(cell) is not None:
                yield train, station, mark, seconds(cell)


def listed_times(train, station, row):
    for mark in ("Arr", "Dep"):
        if row.get(mark):
            yield train, station, mark.lower(), seconds(row[mark])


def staff_sheets(files, kind):
    """The times on the working timetable, the station sheets and the duty sheets."""
    stem = re.search(r"\w+$", kind)[0].lower()
    working, station, duty = (
        list(worksheets(next(d for n, d in files.items() if n.endswith(f"{stem}-{name}.xlsx"))))
        for name in ("working-timetable", "station-sheet", "duty-sheet")
    )
    assert all({"<i>Title", kind} <= set(above) for _, above, _ in working + station + duty)
    yield {time for *_, rows in working for time in across(rows)}
    found = []
    for name, _, (head, *rows) in station:
        rows = [dict(zip(head, row, strict=True)) for row in rows]
        here = [time for r in rows if r["Train"] for time in listed_times(r["Train"], name, r)]
        assert [time for *_, time in here] == sorted(time for *_, time in here)
        found += here
    yield set(found)
    found, train = [], None
    for *_, (head, *rows) in duty:
        for row in rows:
            train = row[0].partition(" · ")[0] if " · " in row[0] else train
            found += listed_times(train, row[0], dict(zip(head, row, strict=True)))
    yield set(found)


def feed_rows(files, name):
    with zipfile.ZipFile(io.BytesIO(files["gtfs.zip"])) as feed:
        return list(csv.DictReader(io.StringIO(feed.read(f"{name}.txt").decode())))


def trips_on(files, day):
    dates = feed_rows(files, "calendar_dates")
    running = {row["service_id"] for row in dates if row["date"] == f"{day:%Y%m%d}"}
    return {t["trip_id"]: t for t in feed_rows(files, "trips") if t["service_id"] in running}


def feed_times(files, day):
    trips = trips_on(files, day)
    names = {row["stop_id"]: row["stop_name"] for row in feed_rows(files, "stops")}
    return {
        (trips[row["trip_id"]]["trip_short_name"], names[row["stop_id"]], mark, seconds(row[time]))
        for row in feed_rows(files, "stop_times")
        for mark, time in (("arr", "arrival_time"), ("dep", "departure_time"))
        if row["trip_id"] in trips
    }


def planned_times(plan):
    """What staff and what the public should be told, by the rules alone."""
    line, staff, public = plan.problem.line, set(), set()
    for run in plan.runs:
        for point, arrival, departure in run.visits:
            place = run.train.name, line.points[point]
            unit = 1 if line.is_loop(point) else plan.problem.time_step
            first, last = (time and time - time % unit for time in (arrival, departure))
            staff |= {(*place, "dep", last)} if last else set()
            staff |= {(*place, "arr", first)} if first not in (None, last) else set()
            if run.train.public and (line.is_end(point) or line.stop(point)):
                up, down = arrival and -(-arrival // 60) * 60, departure and departure // 60 * 60
                public |= {
                    (*place, "arr", min(up or down, down or up)),
                    (*place, "dep", down or up),
                }
    return staff, public


def validator_errors(files, folder):
    (folder / "gtfs.zip").write_bytes(files["gtfs.zip"])
    return [error.code for error in gtfs_guru.validate(str(folder / "gtfs.zip")).errors()]


@pytest.mark.parametrize("seed", range(8))
def test_the_four_sheets_and_the_feed_agree_and_odd_text_stays_text(seed, tmp_path):
    scenario = invented(seed)
    files = Publication(scenario).files()
    assert validator_errors(files, tmp_path) == []
    for kind, day in DATES.items():
        plan = Timetable.planned(on_day(scenario.problem, kind), scenario.plan)
        staff, public = planned_times(plan)
        assert list(staff_sheets(files, kind)) == [staff] * 3
        assert feed_times(files, day) == public
        tables = worksheets(files["public-timetable.xlsx"])
        printed = {time for _, above, rows in tables if kind in above for time in across(rows)}
        assert printed <= public
        assert {time[:2] for time in printed} == {time[:2] for time in public}
        sets = set_names(plan.problem)
        for one, other in combinations(trips_on(files, day).values(), 2):
            if one["block_id"] and one["block_id"] == other["block_id"]:
                assert sets[one["trip_short_name"]] == sets[other["trip_short_name"]]
    for name, page in ((n, data.decode()) for n, data in files.items() if n.endswith(".html")):
        words = re.sub("</?span[^>]*>", "", page)
        assert "<i>" not in page
        assert all(escape(text) in words for text in (STATIONS[0], STATIONS[-1], "<i>Title"))
        kind = KINDS["gala" in name]
        notes = {train.note for train in on_day(scenario.problem, kind).trains} - {""}
        assert all((escape(note) in words) != name.startswith("public") for note in notes)
        assert not re.search('<script|src=|href="http', page)


def test_the_samples_feed_is_valid_and_imports_to_the_same_public_times(tmp_path):
    sample = samples()["heritage"]
    season = sample.read_season()
    files = Publication(Scenario(sample.read(), season=season)).files()
    assert validator_errors(files, tmp_path) == []
    assert "Goods 1" not in {trip["trip_short_name"] for trip in feed_rows(files, "trips")}
    ends = {"origin": "Larkford", "destination": "Tarn Head"}
    for day in {kind: day for day, kind in season.dates.items()}.values():
        again = import_timetable(Upload("gtfs.zip", files["gtfs.zip"]), **ends, day=day)
        times = {
            (train.name, call.station, mark, time)
            for train in again.trains
            for call in train.calls
            for mark, time in (("arr", call.arrives), ("dep", call.leaves))
            if not call.estimated
        }
        assert times == feed_times(files, day) != set()


def shuttle(*trains):
    line = Line([Segment(610, lat=60.1, lon=10)], "AB", from_lat=60, from_lon=10)
    return Scenario(Problem(line, trains), season=SEASON)


def blocks(*trains):
    trips = feed_rows(Publication(shuttle(*trains)).files(), "trips")
    return {trip["trip_short_name"]: trip["block_id"] for trip in trips}


def test_trips_share_a_block_only_where_one_set_works_them_on_all_their_days():
    first, second = Train("1", 1, 3600), Train("2", 2, 7200, after="1")
    assert blocks(first, second) == {"1": "1", "2": "1"}
    assert blocks(first, replace(second, days=KINDS[:1])) == {"1": "1", "2": "1"}
    assert blocks(first, replace(second, after_on={KINDS[1]: ""})) == {"1": "", "2": ""}
    # In whole minutes it would leave before the first has arrived, which a validator refuses.
    assert blocks(first, replace(second, ready=4215)) == {"1": "", "2": ""}


def test_ids_stay_when_other_trains_come():
    def ids(*trains):
        files = Publication(shuttle(*trains)).files()
        return feed_rows(files, "trips")[-1], feed_rows(files, "stops")

    late = Train("Late", 1, 36_000)
    assert ids(late) == ids(Train("Early", 2, 3600, days=KINDS[:1]), late)


def test_a_stop_that_is_not_public_is_only_on_the_sheets_for_staff():
    calls = [Call("A", None, 0), Call("M", 600, 720, public=False, note="coal"), Call("B", 1320)]
    line = Line([Segment(600, station_tracks=2), 600], "AMB")
    files = Publication(Scenario(Problem(line, [Train("1", 1, calls=calls)]))).files()
    assert b"00:12" not in files["public-timetable.html"]
    for name in ("working-timetable", "station-sheet", "duty-sheet"):
        assert re.search(b"00:12.*coal", files[f"{name}.html"], re.DOTALL)


def test_nothing_is_published_while_a_kind_has_a_conflict():
    clash = shuttle(Train("1", 1), Train("2", 2, days=KINDS[:1]))
    with pytest.raises(InputError, match='"Green" has conflicts, of 1 and 2') as refusal:
        Publication(clash).as_zip()
    assert "Gala" not in str(refusal.value)


def test_only_a_whole_line_without_any_margin_is_warned():
    problem = samples()["loops"].read()
    assert "no margins" in without_margins(replace(problem, clearance=0, crossing_margin=0))
    assert not without_margins(replace(problem, clearance=30))
    assert not without_margins(samples()["morning"].read())


def test_the_public_is_not_told_of_a_kind_of_day_without_public_trains():
    works = Train("2", 2, 7200, public=False)
    files = Publication(shuttle(Train("1", 1, days=KINDS[:1]), works)).files()
    assert b"Gala" not in files["public-timetable.html"]
    assert "Gala" not in str(list(worksheets(files["public-timetable.xlsx"])))
    assert trips_on(files, DATES[KINDS[1]]) == {}


@pytest.mark.parametrize("seed", range(4))
def test_adopting_a_plan_changes_nothing_for_the_public(seed):
    scenario = invented(seed)
    problem = adopted(Timetable.planned(scenario.problem, scenario.plan))
    before, after = (
        Publication(s).feed.files() for s in (scenario, Scenario(problem, season=SEASON))
    )
    assert after == before


def test_a_kind_of_day_without_trains_gets_a_notice_and_no_sheets():
    publication = Publication(shuttle(Train("1", 1, days=KINDS[:1])))
    assert not [name for name in publication.files() if "gala" in name]
    assert publication.notices == ["There are no trains, and so no sheets, for <i>Gala."]
