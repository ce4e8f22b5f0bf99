"""What is built need not be used, so no ranking shows a loss, whatever the time step rounds."""

from dataclasses import replace

import pytest

from strsp2 import (
    DelayedDays,
    LateStart,
    Line,
    Problem,
    Segment,
    Service,
    Timetable,
    Train,
    solve,
    study_delays,
)
from strsp2.io.samples import samples
from strsp2.patterns import find_pattern
from strsp2.planning.building.site_delays import rank_on_delays
from strsp2.planning.building.sites import rank_loops

LINE = Line([430, Segment(490, station_tracks=2), 370, 550], "ABCDE")


@pytest.fixture(scope="module")
def hourly():
    return find_pattern([Service("Local", 3600, last=10 * 3600)], LINE).problem


def test_with_no_late_start_nothing_is_passed_on():
    segments = [
        replace(s, braking=120 if at in (0, 2) else None) for at, s in enumerate(LINE.segments)
    ]
    line = replace(LINE, segments=segments)
    day = find_pattern([Service("Local", 3600, last=8 * 3600)], line).problem
    never = DelayedDays(30, late_starts={"": LateStart(chance=0)})
    ranking = rank_on_delays(Timetable.at_ready_times(day), never)
    assert {delay for day in ranking.daily for delay in day} == {0}


def test_a_loop_gains_on_delayed_days_though_its_runs_would_be_rounded_again(hourly):
    ranking = rank_on_delays(Timetable.at_ready_times(hourly), DelayedDays(30))
    assert all(built <= today for today, *others in ranking.daily for built in others)
    assert ranking.trials[0].site.name == "D"
    assert 30 < ranking.trials[0].outcome.mean < 150


def test_a_loop_is_ranked_on_the_day_though_pinned_trains_would_be_rounded_again(hourly):
    ranking = rank_loops(
        replace(hourly, trains=[*hourly.trains, Train("Goods", 2, 7 * 3600 - 600)])
    )
    gains = [ranking.gain(trial) for trial in ranking.trials]
    assert min(gains) >= 0 and gains[0] > 0


def test_a_longer_loop_is_a_thing_to_build():
    line = Line([Segment(600, station_tracks=2, loop_length_m=900), 600], "ABC")
    trains = [Train("Ore", 1, length_m=1600), Train("Empties", 2, length_m=1500)]
    best = rank_loops(Problem(line, trains)).trials[0]
    assert (best.site.label, best.site.description) == ("A longer loop at B", "a loop of 1,600 m")
    assert best.helps and not any(best.outcome.timetable.waits)
    short = [replace(train, length_m=900) for train in trains]
    assert [t.site.work for t in rank_loops(Problem(line, short)).trials] == ["track"]


def test_delayed_days_keep_losses_entry_gaps_and_lengths():
    timetable = solve(samples()["ore"].read()).timetable
    never = DelayedDays(30, late_starts={"": LateStart(chance=0)})
    assert study_delays(timetable, never).timetables["Timetable"].order_kept.passed_on.mean == 0
    late = study_delays(timetable, DelayedDays(30)).timetables["Timetable"]
    assert 0 < late.solved.passed_on.mean <= late.order_kept.passed_on.mean
    assert sum(late.trains.values()) == pytest.approx(late.order_kept.passed_on.mean, rel=0.01)
