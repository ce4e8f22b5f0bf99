from dataclasses import replace

import pytest

from strsp2 import InputError, Line, NoTimetable, Problem, Segment, Timetable, Train, check, solve
from strsp2.planning.building.sites import rank_loops, ranked, sites
from strsp2.present.ranking import ranking_frame, verdict

# Alone, the two would meet at Mill. A loop at Ash leaves A 12 min to wait, one at Oak B 8 min.
LINE = Line([240, 360, 240, 360], ["West", "Ash", "Mill", "Oak", "East"])
MEETING = Problem(LINE, [Train("A", 1), Train("B", 2)])
WAITING = "total_completion"


def test_a_site_is_any_point_that_can_take_another_track():
    tracks = [1, 2, "unlimited", 99, 1]
    problem = Problem(Line([Segment(60, station_tracks=n) for n in tracks]), MEETING.trains)
    assert [(site.point, site.description) for site in sites(problem)] == [
        (1, "a new loop"),
        (2, "one more track (3 in all)"),
    ]


def test_a_signal_at_a_halt_and_a_platform_at_an_end_are_tried_too():
    line = Line([Segment(600, signal=False), 600], ["West", "Halt", "East"], to_tracks=1)
    back = Train("Back", 2, 5000, after="A")
    following = rank_loops(Problem(line, [Train("A", 1), Train("B", 1)]))
    assert [(t.site.label, t.helps) for t in following.trials] == [
        ("A signal at Halt", True),
        ("A loop at Halt", True),
        ("One more platform at East", False),
    ]
    turning = rank_loops(Problem(line, [Train("A", 1), back, Train("B", 1, 2000, max_wait=0)]))
    assert verdict(turning).startswith("One more platform at East helps most")


def test_running_time_that_a_new_loop_adds_by_rounding_is_no_loss():
    problem = Problem(Line([90, 90]), [Train("A", 1)], time_step=60)
    assert list(ranking_frame(rank_loops(problem))["Gain"]) == ["none"]


def test_the_loop_where_trains_meet_helps_most():
    ranking = rank_loops(MEETING)
    assert [(t.rank, t.site.name, ranking.gain(t), t.too_close) for t in ranking.trials] == [
        (1, "Mill", 1200, ()),
        (2, "Oak", 720, ()),
        (3, "Ash", 480, ()),
    ]
    assert verdict(ranking) == "A loop at Mill helps most: total waiting goes from 20 min to 0 min."
    assert list(ranking_frame(ranking)["Gain"]) == ["20 min", "12 min", "8 min"]


def test_equal_gains_share_a_rank_and_less_waiting_comes_first():
    trains = [replace(train, due=2000) for train in MEETING.trains]
    ranking = rank_loops(replace(MEETING, trains=trains), "late_trains")
    assert [(t.rank, ranking.gain(t)) for t in ranking.trials] == [(1, 1)] * 3
    assert ranking.trials[0].site.name == "Mill"
    assert "The gain is the same for a loop at " in verdict(ranking)


def test_nothing_is_offered_where_nothing_helps():
    ranking = rank_loops(replace(MEETING, trains=MEETING.trains[:1]))
    assert verdict(ranking).startswith("No train waits today")
    ranking = rank_loops(MEETING, "late_trains")
    assert verdict(ranking).endswith("single place improves on today for “Fewest late trains”.")
    assert "Rank" not in ranking_frame(ranking)
    assert "no signal" in verdict(rank_loops(Problem(Line([60]), MEETING.trains)))


def test_a_loop_can_make_a_timetable_possible():
    ranking = rank_loops(replace(MEETING, max_wait=60))
    assert isinstance(ranking.today, NoTimetable)
    assert [(t.rank, t.helps) for t in ranking.trials] == [(1, True), (None, False), (None, False)]
    assert "Mill helps most: there is then a timetable" in verdict(ranking)
    assert list(ranking_frame(ranking)["Status"])[1:] == ["no timetable exists"] * 2


@pytest.mark.parametrize(("slack", "rivals"), [(480, []), (481, ["Oak"])])
def test_an_unproven_result_that_might_be_better_is_too_close_to_rank(slack, rivals):
    today, tried = solve(MEETING), [(site, solve(site.problem)) for site in sites(MEETING)]
    oak, result = tried[2]
    tried[2] = oak, replace(result, lower_bound=result.value - slack)
    ranking = ranked(MEETING, WAITING, replace(today, lower_bound=today.value - 60), tried)
    assert [site.name for site in ranking.trials[0].too_close] == rivals
    assert ("may help most" in verdict(ranking)) == bool(rivals)
    assert ("too close to rank against a loop at Oak" in verdict(ranking)) == bool(rivals)
    doubts = list(ranking_frame(ranking).get("Too close to rank", []))
    assert doubts[:1] == ["could be No. 1 or 2"] * len(rivals)
    assert verdict(ranking).endswith("each gain may be up to 1 min smaller.")


def test_a_poor_search_does_not_make_a_loop_look_harmful():
    site = sites(MEETING)[0]
    best, poor = solve(site.problem), Timetable(site.problem, [0, 9000])
    found = replace(best, value=sum(poor.arrivals), timetable=poor)
    (trial,) = ranked(MEETING, WAITING, solve(MEETING), [(site, found)]).trials
    assert (trial.outcome.value, trial.outcome.optimal) == (solve(MEETING).value, False)
    assert check(trial.outcome.timetable) == []


def test_too_large_a_question_is_refused(monkeypatch):
    monkeypatch.setattr("strsp2.planning.building.sites.MOST_LEGS", 11)
    with pytest.raises(InputError, match="2 trains are too many to try building at 3 places"):
        sites(replace(MEETING, clearance=7))
