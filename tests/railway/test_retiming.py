"""Calls follow a changed line, or take its times outright."""

from dataclasses import replace

import pytest

from strsp2 import Line, Problem, Segment, Train
from strsp2.railway.changes.losses import with_losses, with_losses_inside
from strsp2.railway.changes.retiming import following_the_line, retimed
from strsp2.railway.train import Call

LINE = Line([Segment(300, station_tracks=2, stop=60), Segment(180), Segment(300)], "ABCD")
STOPPER = [Call("A", None, 0), Call("B", 330, 420), Call("D", 900)]
EXPRESS = [Call("A", None, 0), Call("B", 300, 300, estimated=True), Call("D", 780)]


def changed(line, at, **fields):
    segments = list(line.segments)
    segments[at] = replace(segments[at], **fields)
    return replace(line, segments=segments)


def times(problem):
    return [(call.station, call.arrives, call.leaves) for call in problem.trains[0].calls[1:]]


@pytest.mark.parametrize(
    ("calls", "line", "expected"),
    [
        (STOPPER, changed(LINE, 1, run_time=300), [("B", 330, 420), ("D", 1020, 1020)]),
        (STOPPER, changed(LINE, 0, run_time_back=900), [("B", 330, 420), ("D", 900, 900)]),
        (STOPPER, changed(LINE, 0, stop=120), [("B", 330, 480), ("D", 960, 960)]),
        (EXPRESS, changed(LINE, 0, stop=120), [("B", 300, 300), ("D", 780, 780)]),
        (STOPPER, changed(LINE, 1, stop=30), [("B", 330, 420), ("C", 600, 630), ("D", 930, 930)]),
        (STOPPER, with_losses(LINE, "", 40, 20), [("B", 390, 480), ("D", 1020, 1020)]),
        (EXPRESS, with_losses(LINE, "", 40, 20), [("B", 340, 340), ("D", 840, 840)]),
        (STOPPER[1:], changed(LINE, 0, run_time=400), [("D", 1000, 1000)]),
    ],
)
def test_calls_change_by_as_much_as_what_concerns_them(calls, line, expected):
    day = Problem(line, [Train("x", 1, due=1000, origin="A", calls=calls)])
    followed = following_the_line(day, LINE)
    assert (times(followed), followed.trains[0].due) == (expected, 1000)


def test_no_segment_comes_to_take_no_time():
    quick = [Call("A", None, 0), Call("B", 100, 160), Call("D", 640)]
    day = Problem(changed(LINE, 0, run_time=60), [Train("x", 1, calls=quick)])
    assert times(following_the_line(day, LINE)) == [("B", 1, 61), ("D", 541, 541)]


def test_a_run_that_has_begun_keeps_its_times():
    slow = changed(changed(LINE, 0, run_time=400), 2, run_time=360)
    day = Problem(slow, [Train("x", 1, calls=STOPPER)], now=100)
    assert times(following_the_line(day, LINE)) == [("B", 330, 420), ("D", 960, 960)]
    assert times(retimed(day, ["x"])) == [("B", 330, 420), ("D", 960, 960)]


def test_losses_inside_the_running_times_leave_every_types_journey_as_it_was():
    line = changed(LINE, 0, type_stops={"goods": 0}, type_times={"railcar": 200})
    trains = [
        Train(f"{kind} {way}", way, type=kind) for kind in ("", *line.types) for way in (1, 2)
    ]
    for kind in ("", "goods"):
        lossy = with_losses_inside(line, kind, 120, 60)
        before, after = (Problem(each, trains).journeys for each in (line, lossy))
        assert lossy.has_losses
        assert [each.arrival for each in after] == [each.arrival for each in before]
