"""What the explanations say, and leave unsaid."""

from dataclasses import replace

from strsp2 import Closure, Line, Problem, Report, Segment, Timetable, Train, check
from strsp2.planning.explaining.explain import demand
from strsp2.present.charts.axes import TimeAxis
from strsp2.present.charts.train_graph import TrainGraph, together
from strsp2.railway.changes.train_changes import stranded_set

LINE = Line([Segment(2400, station_tracks=2), 2000], ["Braşov", "Cristian Hm.", "Râşnov Hm."])


def test_trains_that_need_not_wait_do_not_exceed_capacity():
    in_turn = Problem(Line([2400]), [Train("A", 1), Train("B", 2, 2400)])
    assert demand(in_turn) == (
        False,
        "The busiest hour, from 00:00, brings 2 trains. The line can carry that.",
    )
    too_much, why = demand(replace(in_turn, trains=[Train("A", 1), Train("B", 2, 2399)]))
    assert too_much
    assert "a queue builds up" in why


def test_a_name_that_ends_in_a_full_stop_gets_no_second():
    trains = [Train("A", 1), Train("B", 2, 3000), Train("C", 2, 9000, after="A")]
    problem = Problem(LINE, trains)
    (conflict,) = check(Timetable.at_ready_times(problem))
    for words in (demand(problem)[1], conflict.message, stranded_set(problem, "A")):
        assert "Hm." in words
        assert ".." not in words


def test_a_user_who_only_pinned_trains_hears_of_no_longest_wait():
    problem = Problem(LINE, [Train("A", 1, max_wait=0), Train("B", 2, 9000)])
    (conflict,) = check(Timetable(problem, [60, 9000]))
    assert conflict.message == "A waits 1 min in all, but it is pinned."


def test_the_wait_for_its_own_set_is_told_apart():
    trains = [Train("A", 1), Train("B", 2, after="A", turnaround=50), Train("C", 1)]
    timetable = Timetable(Problem(Line([100]), trains), [0, 200, 100])
    assert (timetable.waits, timetable.waits_for_sets) == ((0, 200, 100), (0, 150, 0))


def test_a_type_has_one_colour_in_graphs_that_are_shown_together():
    line = Line([Segment(60, type_times={"ore": 90, "local": 70})])
    trains = [Train("A", 1, type="ore"), Train("B", 1, 200, type="local")]
    days = [Timetable.at_ready_times(Problem(line, t)) for t in (trains, trains[::-1], trains[1:])]
    axis = TimeAxis(days[0].problem, (0, 400), (0, 400))
    pens = {
        (trace["name"], trace["line"]["color"])
        for graph in together([TrainGraph(day, axis) for day in days])
        for trace in graph.panel().traces
        if trace.get("legendrank") == 1
    }
    assert sorted(name for name, _ in pens) == ["local", "ore"]


def test_a_train_that_is_reported_late_enough_waits_before_the_closure():
    line, closure = Line([100, 100, 100], list("ABCD")), Closure(150, 500, "B", "C")

    def visits(arrival):
        reports = [Report("T", "A", departure=0), Report("T", "D", arrival)]
        problem = Problem(line, [Train("T", 1)], [closure], now=50, reports=reports)
        return [visit[1:] for visit in Timetable.at_ready_times(problem).runs[0].visits[1:]]

    assert visits(700) == [(100, 500), (600, 600), (700, None)]
    assert visits(699) == [(100, 100), (200, 200), (699, None)]
