"""Timetables on days of late starts."""

import json
import math
from dataclasses import replace

import pytest

from strsp2 import (
    DelayedDays,
    InputError,
    LateStart,
    Line,
    Problem,
    Segment,
    Timetable,
    Train,
    solve,
    study_delays,
)
from strsp2.planning.building.site_delays import DelayRanking, rank_on_delays
from strsp2.planning.building.sites import sites
from strsp2.planning.delays.estimates import Estimate
from strsp2.planning.delays.study import Crossing
from strsp2.present import delays as words

# B leaves the moment that A arrives.
TIGHT = Timetable(
    Problem(Line([3600], ["West", "East"]), [Train("A", 1), Train("B", 2)]), [0, 3600]
)
LOOSE = Timetable(TIGHT.problem, [0, 3900])
LINE = Line([300, Segment(300, station_tracks=2), 300, 300], ["West", "Ash", "Mill", "Oak", "East"])
CROSSING = Timetable(Problem(LINE, [Train("A", 1), Train("B", 2)]), [0, 0])
LONG_DELAYS = DelayedDays(40, late_starts={"": LateStart(50, 900)})


def test_a_case_worked_out_by_hand():
    """B loses max(0, A's delay - its own): a mean of m if only A is late, and m/2 if both are."""
    chance, mean, grace = 0.5, 180, 300
    found = study_delays(TIGHT, DelayedDays(600)).timetables["Timetable"]
    on_time, passed_on = found.order_kept
    assert abs(passed_on.mean - chance * mean * (1 - chance / 2)) < passed_on.margin < 12
    alone = 1 - chance * math.exp(-grace / mean)
    assert abs(on_time.mean - (alone + alone**2) / 2) < on_time.margin < 0.03
    assert found.solved == found.order_kept
    assert found.trains == {"A": pytest.approx(passed_on.mean)}
    assert found.crossings == {Crossing("East", "A", "B"): pytest.approx(passed_on.mean)}


def test_each_day_is_the_best_of_both_orders():
    days = replace(LONG_DELAYS, late_starts={"": LateStart(80, 5400)})
    kept, best = [], []
    for day in range(days.count):
        a, b = (days.delay(train, day) for train in TIGHT.problem.trains)
        kept.append(max(0, a - b))
        best.append(min(kept[-1], max(0, b + 7200 - a)))
    study = study_delays(TIGHT, days)
    found = study.timetables["Timetable"]
    assert (found.order_kept.passed_on, found.solved.passed_on) == (
        Estimate.of(kept),
        Estimate.of(best),
    )
    assert sum(best) < sum(kept) and study.unproven == 0
    assert found.solved.on_time.mean >= found.order_kept.on_time.mean
    assert "could cut that to" in words.finding(study)


def test_the_seed_decides_the_figures():
    first, again, other = (
        study_delays(CROSSING, replace(LONG_DELAYS, seed=seed)).to_dict() for seed in (1, 1, 2)
    )
    assert first == again == json.loads(json.dumps(first, allow_nan=False))
    assert first["timetables"] != other["timetables"]


def test_two_timetables_get_the_same_days_whatever_the_order_of_their_lists():
    turned = Timetable(replace(TIGHT.problem, trains=TIGHT.problem.trains[::-1]), [3600, 0])
    study = study_delays({"Tight": TIGHT, "Turned": turned, "Loose": LOOSE}, DelayedDays(60))
    tight, same, loose = study.timetables.values()
    assert same.change_from(tight)[0].passed_on == (0, 0)
    assert loose.change_from(tight)[0].passed_on.mean < 0
    assert "“Turned” cannot be told apart" in words.finding(study)
    assert "“Loose” passes on" in words.finding(study)
    assert len(words.figures_frame(study)) == 10


def test_late_starts_go_by_type():
    days = DelayedDays(late_starts={"": LateStart(0), "freight": LateStart(100, 1200)})
    assert not any(days.delay(Train("R", 1, type="local"), day) for day in range(50))
    freight = Estimate.of([days.delay(Train("G", 1, type="freight"), day) for day in range(400)])
    assert abs(freight.mean - 1200) < freight.margin


def test_pins_are_lifted_and_a_late_train_cuts_a_stop_that_was_only_for_a_crossing():
    problem = Problem(LINE, [Train("A", 1), Train("B", 2, 3000, max_wait=0)])
    planned = Timetable.of_legs(problem, [(0, 3600), (3000, 3600)])
    found = study_delays(planned, DelayedDays(60)).timetables["Timetable"]
    assert list(found.trains) == ["B"]


def test_a_stopped_study_keeps_its_whole_days():
    done = []
    study = study_delays(
        {"Tight": TIGHT, "Loose": LOOSE},
        should_stop=lambda: len(done) == 5,
        on_progress=done.append,
    )
    assert [each.days for each in study.timetables.values()] == [5, 5]
    assert "5 of 200 days" in words.method(study.settings, study.days, study.unproven)
    assert "± unknown" in words.figures_frame(study).iloc[0, 2]
    assert words.finding(study_delays(TIGHT, should_stop=lambda: True)) == words.NO_DAYS


def test_days_without_a_proof_are_counted():
    trains = [Train(f"T{n}", 1 + n % 2, 200 * n) for n in range(16)]
    timetable = solve(Problem(LINE, trains), time_limit=0).timetable
    study = study_delays(timetable, replace(LONG_DELAYS, count=30, time_limit=0))
    found = study.timetables["Timetable"]
    assert study.unproven and found.solved.passed_on.mean <= found.order_kept.passed_on.mean
    assert f"Days not proven: {study.unproven}" in words.method(study.settings, 30, study.unproven)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: LateStart(120), "chance is 120; give a percentage"),
        (lambda: LateStart(mean=10**6), "at most 6 hours"),
        (lambda: DelayedDays(5), "count is 5; give from 30"),
        (lambda: DelayedDays(late_starts={"": (50, 180)}), "give a LateStart"),
        (lambda: study_delays(TIGHT.problem), "Give a Timetable"),
        (lambda: study_delays(Timetable(TIGHT.problem, [0, 0])), "does not run even without"),
        (lambda: study_delays(TIGHT, DelayedDays(late_starts={"x": LateStart()})), 'type "x"'),
    ],
)
def test_bad_input(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()


def test_a_loop_that_no_train_needs_today_helps_on_delayed_days():
    days = replace(LONG_DELAYS, count=60)
    ranking = rank_on_delays(CROSSING, days)
    assert not any(CROSSING.waits)
    assert ranking.today == study_delays(CROSSING, days).timetables["Timetable"].solved.passed_on
    assert {t.site.name for t in ranking.trials if t.helps and t.outcome.is_clear} == {"Ash", "Oak"}
    assert list(words.ranking_frame(ranking)["Gain, a day"])[-1] == "none"


@pytest.mark.parametrize(("at_oak", "is_close"), [([0, 122], True), ([70, 70], False)])
def test_two_places_are_told_apart_only_beyond_the_margin_of_error(at_oak, is_close):
    ranking = DelayRanking(sites(CROSSING.problem), [[200, 60, 200, oak] for oak in at_oak * 20])
    best = ranking.trials[0]
    assert (best.site.name, bool(best.too_close)) == ("Ash", is_close)
    assert ("cannot be told apart from a loop at Oak" in words.verdict(ranking)) == is_close
