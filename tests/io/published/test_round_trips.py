"""Random timetables are written in each shape, with a random mix of habits, and read back."""

import csv
import io
import random
from dataclasses import dataclass, replace

import pytest

from strsp2 import Timetable, check, import_timetable
from strsp2.io.exports.formats import TIMETABLE_FORMATS
from strsp2.io.exports.working_timetable import working_sheet
from strsp2.io.files.delimited import write_csv
from strsp2.io.files.sources import Upload
from strsp2.io.inference.building import build_problem
from strsp2.io.inference.options import ROUNDING, WAITS, ImportOptions
from strsp2.io.published.reading import is_published, read_published
from strsp2.io.samples import samples
from strsp2.io.tables.results import timed_calls_sheet
from strsp2.planning.solving.yardsticks import first_come_first_served

SEEDS = range(25)
LANGUAGES = [
    ("Aalto,Koski as.,Yli-Ii,Vanha Mylly,Järvi,Nummi,Kylä,Suo", "Juna", "Raide", "tulo", "lähtö"),
    ("Borek,Lhota,Nová Ves,Újezd,Brod,Týn n.V.,Hora,Důl", "Vlak", "Kolej", "příj.", "odj."),
    ("Берег,Лесная,Озёрки,Мыс,Заводская,Горки,Луг,Яр", "Поезд", "Путь", "приб.", "отпр."),
    ("青川,松原,北山田,南山田,石橋,湖畔,大平,港", "車次", "月台", "到", "開"),
    ("Vila Nova,São Brás,Ponte,Foz,Cruz Alta,Lagoa,Pinhal,Vale", "Comboio", "Linha", "C", "P"),
]
NOTATIONS = [
    lambda h, m: f"{h}:{m:02}",
    lambda h, m: f"{h:02}:{m:02}:00",
    lambda h, m: f"{h}.{m:02}",
    lambda h, m: f"{h + m / 100:g}",
    lambda h, m: f"{h:02} {m:02}",
    lambda h, m: f"{h}h{m:02}",
    lambda h, m: f"{h}{m:02}",
    lambda h, m: f"{h:02}{m:02}",
    lambda h, m: f"{(h - 1) % 12 + 1}:{m:02} {'PM' if h > 11 else 'AM'}",
]


@dataclass
class Trip:
    name: str
    way: int
    calls: dict  # By station, in order of travel: the arrival and the departure in minutes.


class Invented:
    def __init__(self, seed):
        self.dice = dice = random.Random(seed)
        names, self.train, self.platform, self.arr, self.dep = dice.choice(LANGUAGES)
        self.stations = dice.sample(names.split(","), dice.randint(4, 8))
        self.notation, self.passes = dice.choice(NOTATIONS), dice.choice(["|", "", "レ", "..."])
        self.runs = [dice.randint(3, 14) for _ in self.stations]
        self.km = {s: f"{sum(self.runs[:at]) * 0.85:.2f}" for at, s in enumerate(self.stations)}
        self.extras = {extra for extra in ("km", "platform", "ends") if dice.random() < 0.4}
        prefix, base = dice.choice(["", "", "R ", "2K"]), dice.choice([1, 11, 601, 24101])
        self.trips = []
        for way in (1, -1):
            starts = sorted(dice.sample(range(300, 1430, 55), dice.randint(2, 6)))
            for at, start in enumerate(starts):
                name = f"{prefix}{base + 2 * at + (way < 0)}"
                self.trips.append(self._trip(name, way, start + dice.randint(0, 9), at == 0))

    def _trip(self, name, way, now, calls_everywhere):
        dice, points, calls = self.dice, list(range(len(self.stations)))[::way], {}
        if not calls_everywhere and dice.random() < 0.3:
            points = points[1:] if dice.random() < 0.5 else points[:-1]
        for at, point in enumerate(points):
            now += self.runs[min(point, points[at - 1])] if at else 0
            inside = 0 < at < len(points) - 1
            stop = dice.choice([0, 1, 2, 5]) if inside else 0
            if calls_everywhere or not inside or dice.random() < 0.75:
                ends = point == points[-1]
                calls[self.stations[point]] = (now if at else None, None if ends else now + stop)
                now += stop
        return Trip(name, way, calls)

    def text(self, minutes):
        return "" if minutes is None else self.notation(*divmod(minutes % 1440, 60))

    def times(self, trip, station):
        if station in trip.calls:
            return [self.text(time) for time in trip.calls[station]]
        places = [self.stations.index(name) for name in trip.calls]
        return [self.passes if min(places) < self.stations.index(station) < max(places) else ""] * 2

    def table(self, trips, way, marks):
        """Stations down. The `marks` of arrival and departure are in a column, are joined to the
        names, or head a pair of columns."""
        width = 2 if marks == "pairs" else 1
        heads = [(self.train, [trip.name for trip in trips])]
        if "platform" in self.extras:
            heads.append((self.platform, [str(self.dice.randint(1, 3)) for _ in trips]))
        if "ends" in self.extras:
            heads.insert(0, ("→", [list(trip.calls)[-1] for trip in trips]))
        rows = [["", head, "", *(t for t in texts for _ in range(width))] for head, texts in heads]
        rows[-1][0] = "km"
        if marks == "pairs":
            rows.append(["", "", "", *[self.arr, self.dep] * len(trips)])
        named_once = marks == "column" and self.dice.random() < 0.5
        for station in self.stations[::way]:
            times = [self.times(trip, station) for trip in trips]
            if marks == "pairs":
                rows.append([self.km[station], station, "", *(t for two in times for t in two)])
                continue
            for at, mark in enumerate((self.arr, self.dep)):
                label = [f"{station} {mark}", ""] if marks == "joined" else [station, mark]
                label[0] = "" if at and named_once else label[0]
                rows.append([self.km[station], *label, *(two[at] for two in times)])
        return rows if "km" in self.extras else [row[1:] for row in rows]

    def tables(self):
        marks = self.dice.choice(["column", "joined", "pairs"])
        return [self.table([t for t in self.trips if t.way == way], way, marks) for way in (1, -1)]

    def stop_list(self):
        header = [self.train, "km", self.platform, "Stop", self.arr, self.dep]
        rows = [
            [trip.name, self.km[name], str(self.dice.randint(1, 3)), name, *self.times(trip, name)]
            for trip in self.trips
            for name in trip.calls
        ]
        habit = self.dice.choice(["name once", "by station", "plain"])
        if habit == "by station":
            rows.sort(key=lambda row: self.stations.index(row[3]))
        if habit == "name once":
            again = [at for at in range(1, len(rows)) if rows[at][0] == rows[at - 1][0]]
            rows = [["", *row[1:]] if at in again else row for at, row in enumerate(rows)]
        order = self.dice.sample(range(6), 6)
        return [[row[at] for at in order] for row in (header, *rows)]


def turned(rows):
    return [list(row) for row in zip(*rows, strict=True)]


def side_by_side(left, right):
    return [[*one, "", *other] for one, other in zip(left, right, strict=True)]


def stacked(upper, lower):
    return [["Table 7"], *upper, [], *lower, [], ["* Not on 24.12."]]


SHAPES = {
    "stop list": lambda it: [it.stop_list()],
    "one table": lambda it: [it.table(it.trips, 1, it.dice.choice(["column", "pairs"]))],
    "two files": lambda it: it.tables(),
    "two blocks": lambda it: [stacked(*it.tables())],
    "side by side": lambda it: [side_by_side(*it.tables())],
    "trains down": lambda it: [turned(it.table(it.trips, 1, it.dice.choice(["joined", "column"])))],
    "trains down in two blocks": lambda it: [stacked(*map(turned, it.tables()))],
}


def files_of(sheets, delimiter):
    for at, rows in enumerate(sheets):
        out = io.StringIO()
        csv.writer(out, delimiter=delimiter).writerows(rows)
        yield Upload(f"{at}.csv", out.getvalue().encode())


def read_back(shape, seed):
    invented = Invented(seed)
    files = list(files_of(SHAPES[shape](invented), invented.dice.choice(",;\t")))
    listing = read_published(files).listing
    assert list(listing.stations) in (invented.stations, invented.stations[::-1]), seed
    read = {t.name: [(c.station, c.arrival, c.departure) for c in t.calls] for t in listing.trains}
    assert read == {
        trip.name: [(name, a and a * 60, d and d * 60) for name, (a, d) in trip.calls.items()]
        for trip in invented.trips
    }, seed
    assert all(map(is_published, files)), seed
    return listing


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_reads_back(shape):
    for seed in SEEDS:
        read_back(shape, seed)


def times_of(timetable):
    points = timetable.problem.line.points
    return {r.train.name: [(points[v.point], *v[1:]) for v in r.visits] for r in timetable.runs}


@pytest.mark.parametrize(
    "export",
    [
        lambda timetable: write_csv(working_sheet(timetable)),
        lambda timetable: write_csv(timed_calls_sheet(timetable)),
        lambda timetable: TIMETABLE_FORMATS["working-xlsx"].write(timetable, "", ""),
    ],
)
def test_every_export_imports_again_to_the_same_times(export):
    for seed in SEEDS[:12]:
        plan = Timetable.at_ready_times(build_problem(read_back("two files", seed)).problem)
        again = import_timetable(Upload("export", export(plan)))
        assert times_of(Timetable.at_ready_times(again)) == times_of(plan), seed
        assert not any("passed over" in notice for notice in again.notices), seed


def test_calls_in_minutes_import_again():
    problem = samples()["batch"].read()
    plan = first_come_first_served(problem)
    again = import_timetable(Upload("export", write_csv(timed_calls_sheet(plan))))
    assert problem.time_style == "minutes"
    assert times_of(Timetable.at_ready_times(again)) == times_of(plan)


@pytest.mark.parametrize("style", ["minutes", "clock"])
def test_the_working_timetable_of_a_plain_list_imports_again(style):
    plan = first_come_first_served(replace(samples()["batch"].read(), time_style=style))
    again = import_timetable(
        Upload("export", TIMETABLE_FORMATS["working-xlsx"].write(plan, "", ""))
    )
    assert Timetable.at_ready_times(again).departures == tuple(sorted(plan.departures))


def test_published_times_are_kept_and_no_loop_is_too_small():
    for seed in SEEDS:
        listing = read_back("stop list", seed)
        as_printed = ImportOptions(off=[ROUNDING, WAITS])
        plan = Timetable.at_ready_times(build_problem(listing, as_printed).problem)
        for train in listing.trains:
            published = {(call.station, call.arrival, call.departure) for call in train.calls}
            assert published <= set(times_of(plan)[train.name])
        assert {conflict.kind for conflict in check(plan)} <= {"opposing", "following"}
