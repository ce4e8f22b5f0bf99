"""Signals, approach times, sidings, platforms and the time step, in the model and the checker."""

import random
from dataclasses import replace
from itertools import combinations

import pytest

from strsp2 import Call, InputError, Line, Problem, Segment, Timetable, Train, check, line_capacity
from strsp2.planning.solving.dispatcher import dispatched
from strsp2.railway.changes import line_changes
from strsp2.railway.running.movement import tracks_needed
from tests.support.days import disturbed_day, working_day

NAMES = ["Alby", "Halt", "Mill", "Cove"]
LINE = Line([Segment(100), Segment(200, station_tracks=2), Segment(300)], NAMES)


def with_mill(**fields):
    first, second, third = LINE.segments
    return replace(LINE, segments=[first, replace(second, **fields), third])


def found(problem, leaves):
    return [(c.kind, c.trains, c.seconds) for c in check(Timetable.of_legs(problem, leaves))]


def reason(problem, leaves, name):
    timetable = Timetable.of_legs(problem, leaves)
    assert check(timetable) == []
    return next(timetable.reason(run) for run in timetable.runs if run.train.name == name)


def test_without_a_signal_at_the_halt_the_section_holds_one_train():
    token = line_changes.token_worked(LINE)
    problem = Problem(token, [Train(name, 1, destination="Mill") for name in "AB"])
    (conflict,) = check(Timetable(problem, [0, 299]))
    assert conflict.message.startswith("B enters Alby – Mill at 00:04:59, but A only clears it")
    assert check(Timetable(problem, [0, 300])) == []
    assert check(Timetable(replace(problem, line=LINE), [0, 200])) == []
    assert (token.is_token_worked, LINE.is_token_worked) == (True, False)
    assert token.with_station(1, signal=True) == line_changes.token_worked(token, False) == LINE


def test_only_a_train_that_need_not_stop_needs_its_approach():
    line = with_mill(approach=40, type_approaches={"goods": 90}, type_stops={"local": 10})
    trains = [Train(kind or "plain", 1, type=kind) for kind in ("", "goods", "local")]
    journeys = Problem(line, [*trains, Train("starts", 1, origin="Mill")]).journeys
    assert [[leg.approach for leg in j.legs] for j in journeys] == [[0, 40], [0, 90], [0, 0], [0]]


@pytest.mark.parametrize(
    ("other", "kind"),
    [(Train("B", 2, destination="Mill"), "opposing"), (Train("B", 1, origin="Mill"), "following")],
)
def test_the_gap_before_a_train_grows_by_its_approach(other, kind):
    problem = Problem(with_mill(approach=40), [Train("A", 1), other])
    assert found(problem, [(0, 339), (0,)]) == [(kind, ("B", "A"), 1)]
    assert found(problem, [(0, 340), (0,)]) == []


def test_a_set_keeps_its_track_where_there_are_no_sidings():
    turning = [Train("in", 1, destination="Mill"), Train("out", 2, 2000, origin="Mill", after="in")]
    trains = [*turning, Train("A", 1, 500), Train("B", 2, 500)]
    leaves = [(0,), (2000,), (500, 800), (500, 800)]
    assert found(Problem(LINE, trains), leaves) == []
    assert found(Problem(with_mill(sidings=False), trains), leaves) == [
        ("full", ("in", "A", "B"), 1)
    ]


def test_a_train_is_held_until_the_platform_is_free():
    trains = [Train("in", 1), Train("out", 2, 2000, after="in"), Train("A", 1, 1000)]
    problem = Problem(line_changes.with_tracks(LINE, 3, 1), trains)
    (conflict,) = check(Timetable.at_ready_times(problem))
    assert (
        "A needs a track at Cove at 00:26:40, but its one track is taken by in" in conflict.message
    )
    double = Line(
        [Segment(100, station_tracks=2), Segment(300, double_track=True)], NAMES[1:], to_tracks=1
    )
    assert reason(replace(problem, line=double), [(0, 100), (2000, 2300), (1000, 1701)], "A") == (
        "is held at Mill until the platform at Cove is free (10 min 1 s)"
    )


def test_a_time_step_rounds_runs_stops_and_departures_up_and_that_is_no_waiting():
    line = Line([Segment(100, stop=15), Segment(200, station_tracks=2, stop=10), 301], NAMES)
    problem = Problem(line, [Train("A", 1, 5), Train("B", 1, 61)], time_step=60)
    run, later = Timetable.at_ready_times(problem).runs
    assert [visit[1:] for visit in run.visits] == [(None, 60), (160, 175), (420, 480), (840, None)]
    assert (run.wait, later.journey.earliest) == (0, (120, 540))
    assert found(problem, [(60, 480), (1000, 1440)]) == [("step", ("B",), 20)]
    assert line_capacity(replace(problem, clearance=1)).alternating == 2 * 3600 / 840


def test_a_hold_that_ends_on_the_next_step_still_has_its_cause():
    problem = Problem(Line([100]), [Train("A", 1), Train("B", 2)], clearance=10, time_step=60)
    assert reason(problem, [(0,), (180,)], "B") == "waits 3 min for A to arrive"


def test_a_pass_is_told_from_a_stop_of_no_time():
    def passes(*calls):
        train = Train("A", 1, calls=[Call("Alby", 0), *calls, Call("Cove", 600)])
        return Timetable.at_ready_times(Problem(LINE, [train])).runs[0].passes(2)

    assert (
        passes() and passes(Call("Mill", 300, stop=0)) and passes(Call("Mill", 300, estimated=True))
    )
    assert not passes(Call("Mill", 300))
    assert not passes(Call("Mill", 300, 310, stop=0))


@pytest.mark.parametrize(
    ("make", "field", "words"),
    [
        (lambda: with_mill(signal=False), "signal", '"Mill" is a loop, and a loop always has a'),
        (lambda: replace(LINE, to_tracks=0), "to_tracks", "to_tracks is 0; give a whole number"),
        (lambda: Segment(5, type_approaches={"x": -1}), "approach[x]", "is -1; give whole"),
        (lambda: Problem(LINE, [], time_step=7), "time_step", "is 7; give seconds that divide"),
        (lambda: Problem(LINE, [], time_step=0), "time_step", "is 0; give whole seconds, 1 or"),
    ],
)
def test_bad_input_names_place_value_and_remedy(make, field, words):
    with pytest.raises(InputError, match=words) as caught:
        make()
    assert [fault.field for fault in caught.value.faults] == [field]


def test_changes_to_a_line_keep_its_signals_and_platforms():
    line = line_changes.token_worked(replace(with_mill(sidings=False, approach=9), from_tracks=1))
    split = line_changes.split_segment(line, 1)
    assert (split.from_tracks, split.has_sidings(3), split.approach(3)) == (1, False, 9)
    assert line_changes.with_tracks(line, 1, 2).has_signal(1)
    freight = line_changes.add_type(with_mill(stop=30), "freight", 150, stops=False)
    assert (freight.stop(2, "freight"), freight.stop(2)) == (0, 30)
    assert line_changes.remove_type(freight, "freight") == with_mill(stop=30)


def keeps_the_movement_rules(problem, leaves):
    """Gaps, closures and tracks by `movement`, which shares no code with the checker."""
    users = {}
    for train, journey, times in zip(problem.trains, problem.journeys, leaves, strict=True):
        for leg, time in zip(journey.legs, times, strict=True):
            if problem.open_from(leg, time) != time:
                return False
            turn = (not leg.begun, leg.left if leg.begun else time, train.name)
            users.setdefault(leg.section, []).append((turn, time, leg))
    for section in users.values():
        for (_, before, first), (_, after, second) in combinations(sorted(section), 2):
            gap = problem.headway(first, second)
            if gap and not second.ended and after < before + gap:
                return False
    spans = {}
    for stay in problem.stays:
        spans.setdefault(stay.point, []).append(
            stay.span(problem.journeys, leaves, problem.track_margin)
        )
    return all(tracks_needed(spans[point]) <= problem.line.tracks[point] for point in spans)


def test_the_checker_and_the_movement_rules_agree_on_timetables_that_are_nearly_valid():
    rng, verdicts = random.Random(0), []
    for seed in range(40):
        problem = (disturbed_day if seed % 2 else working_day)(seed)
        valid = dispatched(problem).leaves
        for _ in range(12):
            leaves, train = list(valid), rng.randrange(len(valid))
            first, shift = rng.randrange(len(valid[train])), rng.choice([-2, -1, 1, 2, 9])
            shift *= problem.time_step
            leaves[train] = [time + shift * (at >= first) for at, time in enumerate(valid[train])]
            kinds = {conflict.kind for conflict in check(Timetable.of_legs(problem, leaves))}
            if kinds.isdisjoint({"early", "past", "turnaround"}):
                verdicts.append(not kinds)
                assert verdicts[-1] == keeps_the_movement_rules(problem, leaves), seed
    assert min(verdicts.count(True), verdicts.count(False)) > 30
