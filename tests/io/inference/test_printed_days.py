"""A valid day on a random line is printed as railways print it, and imported again."""

import random
from dataclasses import replace
from functools import cache

import pytest

from strsp2 import (
    Line,
    Problem,
    Segment,
    Timetable,
    Train,
    check,
    first_come_first_served,
    import_timetable,
)
from tests.support.files import file

SEEDS = range(25)
NAMES = "Alby Brook Cove Dale Eden Ford Glen Heath Ings Kirk Lea Mill Ness Orton Pike Quay Rock"
HABITS = {
    "whole minutes": set(),
    "departures only": {"departures only"},
    "no passing times": {"no passing times"},
    "listed twice": {"listed twice"},
    "all of them": {"departures only", "no passing times", "listed twice"},
}


def drawn_line(dice):
    segments = []
    for _ in range(dice.randint(2, 5)):
        is_double = dice.random() < 0.15
        for tracks in [1] * dice.randint(0, 2) + [2]:
            run = dice.randint(150, 480)
            express = {"express": (run * 4 // 5, run * 4 // 5)}
            segments.append(
                Segment(
                    run,
                    run + dice.randint(-15, 15),
                    type_times=express,
                    station_tracks=tracks,
                    double_track=is_double,
                    stop=dice.choice([20, 30, 45]),
                    type_stops={"express": 0},
                )
            )
    return Line(segments, NAMES.split()[: len(segments) + 1])


@cache
def valid_day(seed):
    """Each direction has one to three trains an hour, and one in four is an express."""
    dice = random.Random(seed)
    interval, margin = dice.choice([1200, 1800, 3600]), dice.choice([0, 30])
    trains = [
        Train(
            str(101 + 2 * turn + direction),
            direction,
            6 * 3600 + turn * interval + dice.randrange(interval),
            type="express" if turn and dice.random() < 0.25 else "",
        )
        for turn in range(dice.randint(4, 10))
        for direction in (1, 2)
    ]
    return first_come_first_served(Problem(drawn_line(dice), trains, (), margin, margin))


def printed(day, habits, seed):
    dice, stations = random.Random(seed), day.problem.line.points
    rounding = dice.choice([0, 30])

    def clock(time):
        return "{}:{:02}".format(*divmod((time + rounding) // 60, 60))

    def column(run):
        cells = {}
        for point, arrival, departure in run.visits:
            if arrival != departure or "no passing times" not in habits:
                is_hidden = departure and "departures only" in habits
                times = None if is_hidden else arrival, departure
                cells[point] = [clock(time) if time else "" for time in times]
        return [cell for point in range(len(stations)) for cell in cells.get(point, ["|", "|"])]

    columns = {run.train.name: column(run) for run in day.runs}
    if "listed twice" in habits:
        columns["901"] = dice.choice(list(columns.values()))
    labels = [f"{station},{mark}" for station in stations for mark in ("arr", "dep")]
    rows = zip(
        ["Train,", *labels], *([name, *cells] for name, cells in columns.items()), strict=True
    )
    return file("\n".join(map(",".join, rows)), "printed.csv")


def doubled(line):
    starts = zip(line.points, line.segments, strict=False)
    return {name for name, segment in starts if segment.double_track and name in NAMES}


def meeting_on_double_track(day):
    """One or two such meetings look like mistakes, and rightly stay conflicts."""
    line = day.problem.line
    single = replace(line, segments=[replace(s, double_track=False) for s in line.segments])
    on_one_track = Timetable.of_legs(replace(day.problem, line=single), day.leaves)
    return {frozenset(conflict.trains) for conflict in check(on_one_track)}


def faults(seed, habits):
    day = valid_day(seed)
    problem = import_timetable(printed(day, habits, seed))
    true, line = day.problem.line, problem.line
    has_two = {true.points[point] for point in true.loops} | doubled(true)
    loops = {line.points[point] for point in line.loops}
    loops = {name for name in loops if name.partition(" ")[0] not in has_two}
    conflicts, excused = check(Timetable.at_ready_times(problem)), meeting_on_double_track(day)
    return [
        *(c.message for c in conflicts if {n.split()[0] for n in c.trains} not in excused),
        *[f"{len(conflicts)} conflicts"] * (len(conflicts) > 2),
        *(f"a loop at {name}" for name in loops),
        *(f"double track from {name}" for name in doubled(line) - doubled(true)),
        *[f"{len(problem.trains)} trains"] * (len(problem.trains) != len(day.runs)),
    ]


@pytest.mark.parametrize("habit", HABITS)
def test_it_has_no_conflict_and_no_track_that_was_not_there(habit):
    for seed in SEEDS:
        assert faults(seed, HABITS[habit]) == [], seed
