"""An imported line has the running times and stops of the trains that were published on it."""

from dataclasses import replace

import pytest

from strsp2 import Problem, Service, Train, find_pattern
from strsp2.io.inference.building import build_problem
from tests.support.listings import conflicts, hourly, listing


def added(listed, kind="", direction=1):
    """The minutes that a new train takes, and its stops."""
    line = build_problem(listed).problem.line
    (journey,) = Problem(line, [Train("New", direction, type=kind)]).journeys
    stops = [line.stop(line.point_named(name), kind) or 0 for name in listed.stations[1:-1]]
    return journey.arrival / 60, stops


def test_an_added_train_stops_as_the_published_ones_do():
    listed = listing("ABCD", *hourly("A0 B5-7 C12-13 D20", "D30 C37-38 B43-45 A50"))
    assert added(listed) == added(listed, direction=2) == (20, [120, 60])


def test_a_stop_with_one_time_is_a_stop_and_takes_no_longer():
    assert added(listing("ABC", *hourly("A0 B5 C12"))) == (12, [30])


def test_each_type_has_its_own_stops():
    listed = listing("ABC", "A0 B5-7 C12", "A30 C38")
    kinds = zip(listed.trains, ["Local", "Express"], strict=True)
    listed = replace(listed, trains=tuple(replace(train, type=kind) for train, kind in kinds))
    assert (added(listed, "Local"), added(listed, "Express")) == ((12, [120]), (8, [0]))


def test_a_wait_for_a_crossing_is_no_stop():
    listed = listing("ABC", *hourly("A0 B10-18 C28", "C7 B17-18 A28"), "A300 B310-311 C321")
    assert added(listed) == (21, [60])


def test_slack_that_each_train_has_elsewhere_is_kept():
    assert added(listing("ABC", "A0 B5-6 C14", "A60 B68-69 C74"))[0] == 14


@pytest.mark.parametrize(
    ("out", "back", "every"),
    [
        ("A0 B6 C9 D14", "D0 C5 B9 A15", 15),  # They cross at a loop that is not listed.
        ("A0 B16 C26", "C0 B10 A20", 20),  # The table hides a wait.
        ("A0 B5 C5 D10 E20", "E0 D10 C15 B15 A20", 20),  # Two halts have the same minute.
    ],
)
def test_a_published_regular_service_has_a_pattern(out, back, every):
    def at(train, turn):
        return " ".join(f"{call[0]}{int(call[1:]) + turn * every}" for call in train.split())

    stations = [call[0] for call in out.split()]
    trains = [at(train, turn) for turn in range(6) for train in (out, back)]
    problem = build_problem(listing(stations, *trains)).problem
    assert conflicts(problem) == []
    assert find_pattern([Service("Tram", every=every * 60, turnaround=120)], problem.line)
