"""Days with losses, entry gaps and long trains, judged by the times that people are shown."""

import random
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, pairwise, product

from strsp2 import Line, NoTimetable, Problem, Report, Segment, Timetable, Train, check, solve
from strsp2.planning.solving.dispatcher import dispatched
from strsp2.planning.solving.holding import held_at_origin
from strsp2.planning.solving.planned_order import PlannedOrder
from strsp2.railway.changes.train_changes import adopted, pinned
from tests.support.physical import physical_day, physical_day_under_way


def assert_can_be_driven(timetable):
    """It reads only the line, the trains and the visits."""
    line, entries = timetable.problem.line, []
    for run in timetable.runs:
        train = run.train
        for first, last in pairwise(run.visits):
            segment = min(first.point, last.point)
            least = line.segments[segment].time(train.family)
            least += line.starting(segment, train.type) * (first.arrival != first.departure)
            least += line.braking(segment, train.type) * (last.arrival != last.departure)
            assert train.calls or last.arrival - first.departure >= least
            entries.append((last.point, train.direction, last.arrival))
        for point, arrival, departure in run.visits[1:-1]:
            planned = timetable.problem.on_step(line.stop(point, train.type) or 0)
            assert train.calls or line.fits(point, train.length_m) or departure - arrival == planned
    for (point, way, time), (other_point, other_way, other_time) in combinations(entries, 2):
        if point == other_point and way != other_way:
            assert abs(time - other_time) >= line.entry_gap(point)


def visits(timetable):
    return {run.train.name: run.visits for run in timetable.runs}


def test_each_run_takes_its_running_time_and_the_losses_of_the_stops_that_it_makes():
    added_stops = 0
    for seed in range(25):
        problem = physical_day(seed, 4)
        best = solve(problem).timetable
        for timetable in (best, held_at_origin(best), dispatched(problem)):
            assert_can_be_driven(timetable)
            added_stops += sum(len(run.added_stops) for run in timetable.runs)
    assert added_stops > 10


def test_adopting_or_pinning_gives_the_same_times_and_no_conflict():
    for seed in range(80):
        timetable = dispatched(physical_day(seed))
        assert check(timetable) == [], seed
        for plan in (adopted(timetable), pinned(timetable, timetable.problem.index)):
            printed = Timetable.at_ready_times(plan)
            assert (visits(printed), check(printed)) == (visits(timetable), []), seed


def test_a_plan_keeps_its_order_under_any_delay():
    for seed in range(80):
        plan, rng = dispatched(physical_day(seed)), random.Random(seed)
        order = PlannedOrder(plan)
        assert order.run() == plan
        trains = [replace(t, ready=t.ready + rng.choice([0, 1, 300])) for t in plan.problem.trains]
        for early in (False, True):
            timetable = order.run(replace(plan.problem, trains=trains), early=early)
            assert check(timetable) == [], seed
            assert_can_be_driven(timetable)


def test_from_now_the_dispatcher_and_the_plans_order_keep_the_rules():
    days = 0
    for seed in range(100):
        with suppress(NoTimetable):
            timetable = dispatched(physical_day_under_way(seed))
            assert check(timetable) == [], seed
            assert PlannedOrder(timetable).run() == timetable
            days += 1
    assert days > 90


def small_day(seed):
    """Its times are so short that every path can be tried."""
    rng = random.Random(seed)

    def segment():
        losses = {name: rng.choice([0, 0, 1]) for name in ("starting", "braking", "entry_gap")}
        mill = {"station_tracks": 2, "loop_length_m": rng.choice([None, None, 400])}
        return Segment(rng.randint(1, 3), stop=rng.choice([0, 0, 1]), **losses, **mill)

    line = Line([segment() for _ in range(3)], from_tracks=rng.choice([None, 1]))
    trains = [
        Train(name, rng.choice([1, 2]), rng.randint(0, 6), length_m=rng.choice([None, None, 500]))
        for name in "ABCD"
    ]
    start = rng.randint(4, 12)
    closure = (start, start + rng.randint(2, 8), *rng.sample(line.points, 2))
    return Problem(line, trains, [closure], time_step=rng.choice([1, 1, 2]))


def test_held_at_its_origin_no_train_could_leave_later_or_stop_less_often():
    moved = 0
    for seed in range(30):
        before = dispatched(problem := small_day(seed))
        held = held_at_origin(before)
        assert (held.arrivals, check(held)) == (before.arrivals, []), seed
        moved += held != before
        for train, (_, legs, _) in enumerate(problem.journeys):
            own = held.leaves[train]

            def merit(path, legs=legs):
                holds = zip(path, legs, path[1:], legs[1:], strict=False)
                return path[0], -sum(b.passes and t > s + a.duration for s, a, t, b in holds)

            times = range(own[0], own[-1], problem.time_step)
            for first, second in product(times, times):
                is_path = first + legs[0].duration <= second <= own[-1] - legs[1].duration
                if is_path and merit(path := (first, second, own[-1])) > merit(own):
                    leaves = [*held.leaves[:train], path, *held.leaves[train + 1 :]]
                    assert check(Timetable.of_legs(problem, leaves), limit=1), (seed, train)
    assert moved > 15


def test_adopting_while_a_long_train_is_late_does_not_lengthen_its_stop_in_a_short_loop():
    line = Line([Segment(600, station_tracks=2, stop=60, loop_length_m=900), 600], list("ABC"))
    reports = [Report("Ore", "A", departure=0), Report("Ore", "B", arrival=1000)]
    problem = Problem(line, [Train("Ore", 1, length_m=1600)], now=300, reports=reports)
    timetable = Timetable.at_ready_times(problem)
    assert visits(Timetable.at_ready_times(adopted(timetable))) == visits(timetable)
