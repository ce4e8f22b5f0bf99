"""The model and the checker on lines with loops."""

import random
from dataclasses import replace

import pytest

from strsp2 import Call, Closure, InputError, Line, Problem, Segment, Timetable, Train, check
from tests.support import line_oracle
from tests.support.lines import crowded, working

NAMES = ["Alby", "Halt", "Mill", "Cove"]
LINE = Line([Segment(100, stop=20), Segment(200, station_tracks=2, stop=30), Segment(300)], NAMES)


def visits(train):
    (run,) = Timetable.at_ready_times(Problem(LINE, [train])).runs
    return [(NAMES[point], *times) for point, *times in run.visits]


def reasons(trains, leaves, **settings):
    timetable = Timetable.of_legs(Problem(LINE, trains, **settings), leaves)
    assert check(timetable) == []
    return {run.train.name: timetable.reason(run) for run in timetable.runs if run.holds}


def test_a_train_stops_on_its_way_but_not_at_its_own_ends():
    assert visits(Train("A", 2, 10))[1:] == [
        ("Mill", 310, 340),
        ("Halt", 540, 560),
        ("Alby", 660, None),
    ]
    assert visits(Train("A", 1, origin="Mill")) == [("Mill", None, 0), ("Cove", 300, None)]


def test_calls_share_their_time_out_and_a_late_train_cuts_its_stop():
    calls = [Call("Alby", departure=1000), Call("Mill", 1100, 1400), Call("Cove", 1500)]
    train = Train("A", 1, calls=calls)
    assert visits(train)[1:3] == [("Halt", 1033, 1033), ("Mill", 1100, 1400)]
    assert visits(replace(train, ready=1200))[2:] == [("Mill", 1300, 1400), ("Cove", 1500, None)]
    assert visits(replace(train, ready=1290))[2:] == [("Mill", 1390, 1420), ("Cove", 1520, None)]
    beyond = replace(train, calls=calls[1:], origin="Alby")
    assert visits(beyond)[:2] == [("Alby", None, 780), ("Halt", 880, 900)]


@pytest.mark.parametrize(
    ("trains", "words"),
    [
        ([Train("A", 1, origin="Mil")], 'no station "Mil"; the nearest name is "Mill"'),
        ([Train("A", 1, origin="Halt")], 'starts at "Halt", where there is no loop'),
        ([Train("A", 2, origin="Alby", destination="Mill")], "direction 1, not 2"),
        ([Train("A", 1, origin="Cove")], 'starts and ends at "Cove"'),
        ([Train("A", 1, calls=[Call("Alby", 9), Call("Cove", 5)])], "before it leaves"),
        (
            [Train("A", 1, calls=[Call(NAMES[p], 9) for p in (0, 2, 1, 3)])],
            "not further on its way",
        ),
        ([Train("A", 1, after="Z")], "no such train"),
        ([Train("A", 1), Train("B", 1, after="A")], 'ends at "Cove", but it starts at "Alby"'),
        ([Train("A", 1), Train("B", 2, after="A"), Train("C", 2, after="A")], "that set already"),
        ([Train("A", 1, after="B"), Train("B", 2, after="A")], "run in a circle"),
    ],
)
def test_trains_that_do_not_fit_the_line(trains, words):
    with pytest.raises(InputError, match=words):
        Problem(LINE, trains)


def test_each_fault_carries_its_train_and_field():
    trains = [
        Train('The "Flyer"', 1, after="Z"),
        Train("B", 1, origin="Halt"),
        Train("C", 1, calls=[Call("Alby", 0), Call("Mil", 5), Call("Cove", 9)]),
        Train("D", 1, type="goods"),
    ]
    with pytest.raises(InputError) as caught:
        Problem(LINE, trains, [Closure(0, 5), Closure(0, 5, "Mill", "Mill")])
    assert [(fault.train, fault.field, fault.position) for fault in caught.value.faults] == [
        (None, "closures", 1),
        ("B", "origin", None),
        ("C", "calls", 1),
        ("D", "type", None),
        ('The "Flyer"', "after", None),
    ]
    assert caught.value.faults[-1].reason.startswith('it comes after "Z"')


def test_faults_of_the_line_and_its_limits():
    with pytest.raises(InputError, match='Double track begins or ends at "Signal 1"'):
        Line([Segment(5, double_track=True), Segment(5)])
    with pytest.raises(InputError, match="from 1 to 99"):
        Segment(5, station_tracks=0)
    twice = Line(LINE.segments, ["Alby", "Mill", "Mill", "Cove"])
    assert Problem(twice, [Train("A", 1)]).journeys[0].arrival == 650
    with pytest.raises(InputError, match='2 points of the line are named "Mill"'):
        Problem(twice, [], [Closure(0, 5, "Alby", "Mill")])
    with pytest.raises(InputError, match="over the limit of 120,000"):
        Problem(Line([Segment(5, station_tracks=2)] * 200), [Train(str(n), 1) for n in range(601)])


def test_each_kind_of_hold_names_its_place_and_cause():
    a, b, c = Train("A", 1), Train("B", 2), Train("C", 1)
    assert reasons([a, replace(b, ready=170)], [(0, 470), (170, 500)]) == {
        "A": "waits 2 min at Mill to cross B"
    }
    assert reasons([a, replace(c, ready=300)], [(0, 950), (300, 650)]) == {
        "A": "waits 10 min at Mill to let C pass"
    }
    trains = [a, replace(c, ready=300), Train("D", 1, 500)]
    shut = [Closure(0, 1000, "Mill", "Cove")]
    assert reasons(trains, [(0, 1000), (300, 1300), (681, 1600)], closures=shut)["D"] == (
        "is held at Alby because Mill is full (3 min 1 s); "
        "waits 9 min 29 s at Mill for C to get far enough ahead"
    )
    assert reasons([a, replace(b, after="A", turnaround=70)], [(0, 350), (720, 1050)]) == {
        "B": "waits 12 min at Cove for A to arrive and turn round"
    }


def test_conflicts_say_where():
    trains = [Train("A", 1, max_wait=60), Train("C", 1), Train("B", 2, after="A")]
    found = check(Timetable.of_legs(Problem(LINE, trains), [(0, 900), (300, 1200), (400, 710)]))
    assert [(c.kind, c.trains, c.point, c.seconds) for c in found] == [
        ("full", ("A", "C", "B"), 2, 201),
        ("turnaround", ("A", "B"), 3, 800),
        ("early", ("B",), 2, 20),
        ("wait", ("A",), 3, 490),
    ]


def test_the_checker_agrees_with_the_oracles_rules_on_random_plans():
    rng, verdicts = random.Random(0), []
    for seed in range(400):
        problem = (crowded, working)[seed % 2](seed)
        step = problem.line.segments[0].run_time
        leaves = []
        for journey in problem.journeys:
            late = [rng.choice([0, 1, step, 4 * step]) for _ in journey.legs]
            leaves.append([time + sum(late[: k + 1]) for k, time in enumerate(journey.earliest)])
        kinds = {conflict.kind for conflict in check(Timetable.of_legs(problem, leaves))}
        if "turnaround" in kinds:
            continue  # A set that leaves before it has come has no stay to compare.
        verdicts.append(
            (bool(kinds & {"opposing", "following"}), "full" in kinds, "closure" in kinds)
        )
        assert verdicts[-1] == line_oracle.conflicts(problem, leaves), seed
    assert all({True, False} == set(column) for column in zip(*verdicts, strict=True))


def test_a_plan_by_station_outlasts_the_loss_of_a_loop():
    problem = Problem(LINE, [Train("A", 1), Train("B", 2)])
    timetable = Timetable.of_legs(problem, [(0, 500), (900, 1230)])
    assert timetable.as_plan() == {"A": {"Alby": 0, "Mill": 500}, "B": 900}
    assert Timetable.planned(problem, timetable.as_plan()) == timetable
    plain = replace(problem, line=Line([100, 200, 300], NAMES))
    assert Timetable.planned(plain, timetable.as_plan()).leaves == ((0,), (900,))
