"""The line engine against an exhaustive search, against the section engine, and on long days."""

from dataclasses import replace
from itertools import combinations, cycle

import pytest

from benchmarks.days import random_day
from strsp2 import (
    Line,
    NoTimetable,
    Problem,
    Segment,
    Timetable,
    Train,
    check,
    first_come_first_served,
    solve,
)
from strsp2.planning.solving.solve import Search
from strsp2.railway.objectives import OBJECTIVES
from strsp2.solvers.clock import Clock
from strsp2.solvers.line.engine import LineEngine
from tests.support.line_oracle import all_arrivals
from tests.support.lines import crowded, physical, physical_now
from tests.support.physical import physical_day_under_way
from tests.support.problems import traffic

LOOP = Line([Segment(300, station_tracks=2), Segment(420)], ["Alby", "Mill", "Cove"])


def value(name, problem, arrivals):
    costs = []
    for train, arrival in zip(problem.trains, arrivals, strict=True):
        late = 0 if train.due is None else max(0, arrival - train.due)
        cost = late if "tardiness" in name else int(late > 0) if "late" in name else arrival
        costs.append(cost * train.weight if name.startswith("weighted") else cost)
    return max(costs) if name in ("makespan", "max_tardiness") else sum(costs)


def kept(name, problem, arrivals):
    """The deadlines within which ties are broken."""
    dues = [10**9 if train.due is None else train.due for train in problem.trains]
    if "completion" in name:
        return arrivals
    if name in ("makespan", "max_tardiness"):
        return [value(name, problem, arrivals) + (0 if name == "makespan" else due) for due in dues]
    pairs = zip(dues, arrivals, strict=True)
    return [max(due, a) if "tardiness" in name or a <= due else 10**9 for due, a in pairs]


def with_unlimited_tracks(problem):
    segments = [
        replace(s, station_tracks=1 if s.station_tracks == 1 else "unlimited")
        for s in problem.line.segments
    ]
    return replace(problem, line=Line(segments, problem.line.points))


@pytest.mark.parametrize("descents", [False, True])
@pytest.mark.parametrize("duties", [False, True])
def test_every_optimum_and_tie_is_that_of_an_exhaustive_search(duties, descents, monkeypatch):
    if not descents:  # They would settle such short days before the sweep had its turn.
        monkeypatch.setattr("strsp2.solvers.line.proofs._MOST_TRAINS", 0)
    tracks_mattered = impossible = 0
    for seed in range(60):
        problem = crowded(seed, duties=duties)
        options = all_arrivals(problem)
        tracks_mattered += seed < 25 and options != all_arrivals(with_unlimited_tracks(problem))
        impossible += not options
        for name in OBJECTIVES:
            if not options:
                with pytest.raises(NoTimetable, match=r"clash|cannot be kept") as caught:
                    solve(problem, name)
                assert caught.value.proven
                continue
            result = solve(problem, name)
            optimum = min(value(name, problem, arrivals) for arrivals in options)
            assert (result.value, result.optimal) == (optimum, True), (seed, name)
            deadlines = kept(name, problem, result.timetable.arrivals)
            tied = [a for a in options if all(x <= d for x, d in zip(a, deadlines, strict=True))]
            assert sum(result.timetable.arrivals) == min(map(sum, tied)), (seed, name)
    assert tracks_mattered >= 3
    assert (impossible >= 3) == duties


@pytest.mark.parametrize("name", ["makespan", "weighted_tardiness", "late_trains"])
def test_descents_and_sweeps_agree_on_six_trains(name, monkeypatch):
    for seed in range(100, 140):
        problem = crowded(seed, count=6)
        search = LineEngine(problem, OBJECTIVES[name]).search
        while not search.progress.proven:
            search.depth_first.run(Clock())
        with monkeypatch.context() as patch:
            patch.setattr("strsp2.solvers.line.proofs._MOST_TRAINS", 0)
            swept = LineEngine(problem, OBJECTIVES[name]).search.run(Clock())
        assert (swept.cost, swept.proven) == (search.progress.cost, True), seed


@pytest.mark.parametrize("name", OBJECTIVES)
def test_both_engines_agree_on_lines_without_loops(name):
    short = [crowded(seed, count=7, loops=False) for seed in range(12)]
    for problem in [*short, traffic(40, 900, seed=1, extended=True), traffic(60, 700, seed=2)]:
        # A limit that nothing comes near hands the same problem to the line engine.
        ours, papers = solve(replace(problem, max_wait=10**6), name), solve(problem, name)
        assert problem.is_one_machine
        assert ours.method in ("conflict sweep", "one train at a time")
        assert (ours.value, ours.optimal, papers.optimal) == (papers.value, True, True)


def test_every_hold_has_a_cause_and_no_train_could_leave_a_second_earlier():
    kinds = set()
    for seed in range(60):
        problem = replace(crowded(seed, count=5, duties=True))
        problem = replace(problem, trains=[replace(t, max_wait=None) for t in problem.trains])
        timetable = solve(problem, "weighted_tardiness").timetable
        for run in timetable.runs:
            for hold in run.holds:
                kinds.add(hold.kind)
                leaves = [list(times) for times in timetable.leaves]
                leaves[problem.index[run.train.name]][run.journey.legs.index(hold.leg)] -= 1
                assert check(Timetable.of_legs(problem, leaves)), (seed, hold)
    assert kinds >= {"arrive", "cross", "follow", "pass", "turnaround", "closure", "full"}
    assert "planned" not in kinds


def test_first_come_first_served_fits_each_train_as_early_as_those_before_allow():
    for seed in range(25):
        problem = crowded(seed, count=6)
        timetable = first_come_first_served(problem)
        assert check(timetable) == []
        first = min(range(6), key=lambda at: problem.journeys[at].ready)
        alone = first_come_first_served(replace(problem, trains=[problem.trains[first]]))
        assert timetable.leaves[first] == alone.leaves[0]
    trains = [Train("A", 1, 0), Train("B", 2, 10), Train("C", 1, 20)]
    assert first_come_first_served(Problem(LOOP, trains)).leaves == (
        (0, 300),
        (720, 1140),
        (300, 1140),
    )


def test_a_clash_is_a_smallest_one_and_the_limit_the_least():
    seen = 0
    for seed in range(60):
        problem = crowded(seed, duties=True)
        if all_arrivals(problem):
            continue

        def possible(names, least=0, problem=problem):
            limits = [
                None if t.name not in names or t.max_wait is None else max(least, t.max_wait)
                for t in problem.trains
            ]
            trains = [replace(t, max_wait=w) for t, w in zip(problem.trains, limits, strict=True)]
            return bool(all_arrivals(replace(problem, trains=trains)))

        with pytest.raises(NoTimetable) as caught:
            solve(problem)
        error, everyone, seen = caught.value, list(problem.index), seen + 1
        assert not possible(error.trains)
        assert all(map(possible, combinations(everyone, len(error.trains) - 1)))
        assert possible(everyone, error.least_wait)
        assert not possible(everyone, error.least_wait - 1)
        assert all(name in str(error) for name in error.trains)
    assert seen >= 3


def test_with_no_time_nothing_is_claimed():
    trains = [Train("Early", 1, 0), Train("Pressed", 2, 10, max_wait=1)]
    with pytest.raises(NoTimetable, match="there may be one") as caught:
        Search(Problem(LOOP, trains), starts=[]).run(0)
    assert (caught.value.proven, caught.value.trains) == (False, ())
    assert solve(Problem(LOOP, trains)).timetable.leaves[1] == (10, 430)
    hurried = Search(random_day(6, 50, seed=1), starts=[]).run(0)
    assert (hurried.method, hurried.optimal) == ("one train at a time", False)


@pytest.mark.parametrize("name", ["total_completion", "weighted_late_trains"])
def test_neighbourhoods_alone_improve_an_overloaded_day(name):
    engine = LineEngine(random_day(5, 90, seed=1), OBJECTIVES[name])
    first = engine.standing[0]
    for _ in range(40):
        engine.search.neighbourhoods.run(Clock())
    assert engine.standing[0] < 0.9 * first
    assert check(engine.offer().timetable) == []


def test_a_whole_day_is_proven_and_every_report_on_the_way_is_true():
    problem, reports = random_day(4, 36, seed=2), []
    result = solve(problem, "weighted_completion", 60, on_progress=reports.append)
    assert result.optimal
    assert reports[0].value > result.value
    assert all(report.lower_bound <= result.value <= report.value for report in reports)


@pytest.mark.parametrize("problem", [random_day(12, 60, seed=1), traffic(150, 240, seed=1)])
def test_a_stopped_search_goes_on_from_where_it_was(problem):
    search, reports = Search(problem, "weighted_tardiness"), []
    first = search.run(60, lambda: len(reports) >= 3, reports.append)
    reports.clear()
    second = search.run(60, lambda: len(reports) >= 2, reports.append)
    assert not first.optimal
    assert (reports[0].value, reports[0].lower_bound) == (first.value, first.lower_bound)
    assert second.value - second.lower_bound < first.value - first.lower_bound


def test_pinned_trains_that_keep_the_rules_among_themselves_give_a_timetable_at_once():
    trains = [Train("Early", 1, 0), Train("Pinned", 2, 10, max_wait=0)]
    assert Search(Problem(LOOP, trains), starts=[]).run(0).timetable.leaves[1] == (10, 430)


@pytest.mark.parametrize(
    ("waits", "words"),
    [
        ((0, 0), "The pinned trains A and B clash"),
        ((0, 5), "longest waits: those of A and B clash. A is pinned."),
    ],
)
def test_a_clash_speaks_of_pins_where_there_are_some(waits, words):
    trains = [Train("A", 1, 0, max_wait=waits[0]), Train("B", 2, 0, max_wait=waits[1])]
    with pytest.raises(NoTimetable, match=words):
        solve(Problem(LOOP, trains))


def test_a_long_train_in_a_short_loop_holds_its_track_however_late_it_can_leave(monkeypatch):
    monkeypatch.setattr("strsp2.solvers.line.proofs._MOST_TRAINS", 0)
    with pytest.raises(NoTimetable, match="deadlock"):
        Search(physical_day_under_way(151, 7), "weighted_late_trains", starts=[]).run(10)


@pytest.mark.parametrize("draw", [physical, physical_now])
def test_under_stops_entry_gaps_and_lengths_each_optimum_is_the_oracles(draw):
    for seed, name in zip(range(100, 140), cycle(OBJECTIVES)):
        problem = draw(seed)
        if options := all_arrivals(problem):
            result = solve(problem, name)
            optimum = min(value(name, problem, arrivals) for arrivals in options)
            assert (result.value, result.optimal) == (optimum, True), seed
        else:
            with pytest.raises(NoTimetable):
                solve(problem, name)


def test_two_stations_with_losses_keep_the_papers_solvers():
    line = Line([Segment(time, starting=120, braking=60) for time in (300, 420, 240)])
    problem = replace(traffic(30, 900, seed=1), line=line)
    for name in ("makespan", "total_completion"):
        papers, ours = solve(problem, name), solve(replace(problem, max_wait=10**6), name)
        assert papers.method.startswith("polynomial")
        assert (papers.value, papers.optimal) == (ours.value, True)
        assert {run.arrival - run.departure for run in papers.timetable.runs} == {960 + 180}
