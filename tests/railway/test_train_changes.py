from dataclasses import replace

import pytest

from strsp2 import Call, Closure, InputError, Line, Problem, Segment, Timetable, Train, check
from strsp2.planning.solving.dispatcher import dispatched
from strsp2.railway.changes import replanning, train_changes
from strsp2.railway.route import Route
from tests.support.days import working_day
from tests.support.valley import CROSSING, LINE

CALLS = [Call("Alby", None, 3600), Call("Mill", 4260, 4500, stop=60), Call("Cove", 5220)]
DUTY = Problem(
    LINE,
    [
        Train("Out", 1, 3600, due=5400, calls=CALLS),
        Train("Back", 2, 6000, after="Out", turnaround=300, max_wait=900),
    ],
)
CROSSED = Timetable.of_legs(CROSSING, [(0, 841), (240, 840)])


def alone(problem):
    return Timetable.at_ready_times(problem)


def delayed(problem, name, seconds):
    return replanning.delayed(alone(problem), name, seconds)


def test_a_late_train_keeps_its_calls_and_makes_up_time_where_it_can():
    late = delayed(DUTY, "Out", 600)
    assert late.trains[0] == replace(DUTY.trains[0], ready=4200)
    assert late.journeys[0].arrival == 5220 + 600 - 180
    assert late.trains[1] == DUTY.trains[1]


def test_a_delay_counts_from_the_first_call_if_the_train_was_ready_sooner():
    early = train_changes.amended(DUTY, "Out", ready=0)
    assert delayed(early, "Out", 60).journeys[0].ready == 3660


def test_a_pinned_train_wants_the_path_that_it_had_and_can_take_no_other():
    pinned = train_changes.pinned(CROSSED, {"Up"})
    assert alone(pinned).runs[0].visits == CROSSED.runs[0].visits
    assert pinned.trains[1] == CROSSING.trains[1]
    for leaves, kind in (((1, 841), "early"), ((0, 840), "early"), ((0, 842), "wait")):
        moved = Timetable.of_legs(pinned, [leaves, (5000, 5600)])
        assert [conflict.kind for conflict in check(moved)] == [kind]


def test_unpin_and_adopt_let_a_late_train_cut_a_stop_that_was_only_for_a_crossing():
    unpinned = train_changes.unpinned(train_changes.pinned(CROSSED, {"Up"}), {"Up"})
    for problem in (unpinned, train_changes.adopted(CROSSED)):
        assert problem.journeys[0].earliest == (0, 841)
        assert delayed(problem, "Up", 200).journeys[0].earliest == (200, 841)


def test_a_delay_lifts_the_trains_own_pin():
    late = delayed(train_changes.pinned(CROSSED, {"Up", "Down"}), "Up", 200)
    assert [train.is_pinned for train in late.trains] == [False, True]
    assert late.journeys[0].earliest == (200, 841)


def test_an_adopted_or_pinned_day_wants_just_the_times_that_it_has():
    for seed in range(25):
        timetable = dispatched(working_day(seed))
        adopted = train_changes.adopted(timetable)
        assert [train.due for train in adopted.trains] == list(timetable.arrivals)
        pinned = train_changes.pinned(timetable, timetable.problem.index)
        for problem in (adopted, pinned, train_changes.unpinned(pinned, pinned.index)):
            assert check(alone(problem)) == [], seed
            for new, old in zip(alone(problem).runs, timetable.runs, strict=True):
                assert new.visits == old.visits, seed
                assert all(new.passes(p) == old.passes(p) for p in old.journey.route.points), seed


def test_adopting_keeps_a_due_time():
    assert train_changes.adopted(alone(DUTY)).trains[0].due == 5400


def test_pins_keep_a_late_path_with_calls_and_its_turnaround():
    timetable = Timetable.of_legs(DUTY, [(4000, 5200), (6300, 7000)])
    pinned = train_changes.pinned(timetable, DUTY.index)
    assert [run.visits for run in alone(pinned).runs] == [run.visits for run in timetable.runs]
    assert check(alone(pinned)) == []
    assert pinned.trains[1].after == "Out"


def test_a_pin_needs_no_calls_between_two_stations_nor_at_signals_of_one_name():
    simple = Problem(Line([60, 60]), [Train("A", 1)])
    assert train_changes.pinned(Timetable(simple, [50]), {"A"}).trains == (
        Train("A", 1, 50, max_wait=0),
    )
    line = Line([60, Segment(70, station_tracks=2), 80, 90], ["A", "S", "B", "S", "C"])
    timetable = Timetable.of_legs(Problem(line, [Train("T", 1)]), [(10, 200)])
    assert alone(train_changes.pinned(timetable, {"T"})).runs[0].visits == timetable.runs[0].visits


def test_cancelling_a_train_frees_the_one_that_took_its_vehicles():
    assert train_changes.cancelled(DUTY, "Out").trains == (Train("Back", 2, 6000, max_wait=900),)


def test_a_copy_runs_on_time_with_its_own_vehicles_and_no_pin():
    late = train_changes.amended(delayed(DUTY, "Out", 600), "Out", max_wait=0)
    copy = train_changes.copied(late, "Out", 10_800).trains[-1]
    assert (copy.name, copy.ready, copy.due, copy.max_wait) == ("Out (2)", 10_800, 12_600, None)
    assert copy.calls[1] == Call("Mill", 11_460, 11_700, stop=60)
    assert train_changes.copied(DUTY, "Back", 0).trains[-1] == Train("Back (2)", 2, 0, max_wait=900)


def test_repeats_run_until_the_given_time_under_names_that_are_free():
    trains = train_changes.repeated(train_changes.copied(DUTY, "Out", 0), "Out", 1800, 7200).trains[
        3:
    ]
    assert [(train.name, train.ready) for train in trains] == [("Out (3)", 5400), ("Out (4)", 7200)]


def test_repeats_count_the_numbers_on_and_keep_the_links():
    out, back = Train("1A01", 1, 0), Train("1A02", 2, 1800, after="1A01", turnaround=300)
    for names in (("1A01", "1A02"), ("1A02", "1A01")):
        problem = Problem(LINE, [out, back])
        for name in names:
            problem = train_changes.repeated(problem, name, 3600, 9000)
        assert sorted((t.name, t.ready, t.after, t.turnaround) for t in problem.trains[2:]) == [
            ("1A03", 3600, "", 0),
            ("1A04", 5400, "1A03", 300),
            ("1A05", 7200, "", 0),
            ("1A06", 9000, "1A05", 300),
        ]


def test_cancelling_says_where_the_set_is_left():
    assert [train_changes.stranded_set(DUTY, name) for name in ("Out", "Back")] == [
        "Without Out, its set stays at Alby, but Back needs it at Cove.",
        "Without Back, its set ends the day at Cove, not at Alby.",
    ]
    assert train_changes.stranded_set(CROSSING, "Up") == ""


def test_a_new_train_and_a_closure():
    short = train_changes.added(DUTY, "Goods", Route(3, 1), 100, due=900).trains[-1]
    assert short == Train("Goods", 2, 100, 900, destination="Mill")
    assert train_changes.closed(DUTY, Closure(1, 2, "Alby", "Mill")).closures[0].to_point == "Mill"


def test_only_lower_limits_are_raised():
    limited = replace(DUTY, max_wait=60)
    for seconds, limits in ((600, [600, 900]), (1000, [1000, 1000])):
        raised = train_changes.waits_raised(limited, seconds)
        assert list(map(raised.longest_wait, raised.trains)) == limits
    assert train_changes.waits_raised(CROSSING, 600) == CROSSING


@pytest.mark.parametrize(
    ("change", "arguments", "message"),
    [
        (delayed, ("Nobody", 60), 'no train "Nobody"'),
        (train_changes.repeated, ("Out", 0, 9000), "longer interval"),
        (train_changes.repeated, ("Out", 3600, 7000), "would leave at 02:00"),
        (train_changes.repeated, ("Out", 1, 86_400), "limit of 5,000 trains"),
        (train_changes.added, ("Out", Route(0, 3), 0), 'named "Out"'),
        (train_changes.added, ("New", Route(1, 1), 0), 'starts and ends at "Mill"'),
    ],
)
def test_a_change_that_cannot_be_made_says_why(change, arguments, message):
    with pytest.raises(InputError, match=message):
        change(DUTY, *arguments)
