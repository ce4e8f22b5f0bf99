from dataclasses import replace

from strsp2 import Line, NoTimetable, Problem, Timetable, Train, solve
from strsp2.planning.comparing.comparison import Entry
from strsp2.planning.comparing.tightening import Step, curve, limits_to_try, outlier, wait_needed
from strsp2.present.charts.measures import LONGEST_WAIT, Measure
from strsp2.present.charts.trade_off import trade_off
from strsp2.present.charts.wait_curve import price, wait_curve
from strsp2.railway.objectives import OBJECTIVES

# Least waiting holds X for 30 min behind the others. If it goes first, they wait 10 min each.
TRAINS = [Train("X", 2), *(Train(f"T{n}", 1, 300 * n) for n in range(5))]
STREAM = Problem(Line([300, 300]), TRAINS)
WAITING = Measure.scored_by(OBJECTIVES["total_completion"], STREAM)


def outcome(limit):
    try:
        return solve(replace(STREAM, max_wait=limit))
    except NoTimetable as failure:
        return failure


def test_the_curve_runs_from_the_impossible_to_today():
    today = solve(STREAM)
    limits = limits_to_try(today, outcome(0))
    steps = curve(today, [(limit, outcome(limit)) for limit in limits])
    assert steps[:2] == [Step(480, None, True), Step(600, 3000, True)]
    assert steps[-1] == Step(1800, 1800, True)
    assert price(steps, WAITING) == (
        "In today's timetable a train waits up to 30 min. "
        "A limit of 10 min takes total waiting from 30 min to 50 min."
    )
    names = [trace.name for trace in wait_curve(steps, WAITING).data[1:]]
    assert names == ["Proven optimal", "No timetable exists"]


def test_what_is_unproven_is_shown_so_unless_another_point_settles_it():
    today, tight = solve(STREAM), outcome(600)
    unknown, unproven = NoTimetable("none found"), replace(tight, lower_bound=0)
    tried = [(100, unknown), (200, outcome(200)), (500, unknown), (600, unproven), (700, unknown)]
    steps = curve(today, [*tried, (5000, today)])
    assert [step[1:] for step in steps] == [
        *[(None, True)] * 2,
        (None, False),
        *[(3000, False)] * 2,
        (1800, True),
    ]
    assert price(steps, WAITING).endswith("50 min (not proven).")
    assert "Best found, not proven" in [trace.name for trace in wait_curve(steps, WAITING).data]


def test_a_trains_own_limit_is_left_alone():
    own = solve(replace(STREAM, trains=[replace(TRAINS[0], max_wait=9000), *TRAINS[1:]]))
    assert (wait_needed(own.timetable), limits_to_try(own, own)) == (0, [])
    assert price(curve(own, []), WAITING).startswith("No train waits")


def test_the_plot_joins_twins_and_fills_only_what_is_valid_and_unbeaten():
    loose, tight = solve(STREAM).timetable, outcome(600).timetable
    ideal = loose.at_ready_times(STREAM)
    entries = [Entry("a", loose, ""), Entry("b", loose, ""), Entry("c", tight, "")]
    entries.append(Entry("plan", ideal, "has conflicts", valid=False))
    points = trade_off(entries, WAITING, LONGEST_WAIT).data[1:]
    assert [(p.x[0], p.y[0], p.marker.symbol[0]) for p in points] == [
        (0, 0, "circle-open"),
        (1800, 1800, "circle"),
        (3000, 600, "circle"),
    ]
    assert "a, b" in points[1].name and "has conflicts" in points[0].name


def test_a_poor_least_limit_does_not_hide_the_tight_ones():
    problem = Problem(Line([600]), [Train("A", 1), Train("B", 2)])
    held = replace(solve(problem), timetable=Timetable(problem, [0, 36_000]))
    assert 600 in limits_to_try(held, NoTimetable("Out of time.", least_wait=35_000))


def test_a_wait_stands_out_only_if_it_is_long_unusual_and_unlimited():
    problem = Problem(Line([60]), [Train(name, 1) for name in "ABCD"])
    found = outlier(Timetable(problem, [0, 300, 600, 36_000]))
    assert (found.run.train.name, found.limit) == ("D", 3600)
    assert outlier(Timetable(problem, [0, 60, 120, 1800])) is None
    assert outlier(Timetable(problem, [0, 12_000, 24_000, 36_000])) is None
    assert outlier(Timetable(replace(problem, max_wait=36_000), [0, 300, 600, 36_000])) is None
