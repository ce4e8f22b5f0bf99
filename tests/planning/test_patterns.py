"""Patterns as a planner meets them: the day, why there is none, and the next questions."""

from dataclasses import replace
from itertools import pairwise

import pytest

from strsp2 import InputError, Line, NoTimetable, Problem, Segment, Timetable, Train, check, solve
from strsp2.planning.patterns.search import best_pattern
from strsp2.planning.patterns.variants import (
    at_sites,
    at_usual_intervals,
    ranked_sites,
    try_patterns,
)
from strsp2.present.patterns import (
    figures,
    intervals_frame,
    minutes_frame,
    services_frame,
    sites_verdict,
)
from strsp2.railway.changes.line_changes import token_worked
from strsp2.railway.services.service import Service, Specification
from strsp2.railway.services.sets import sets_of
from tests.support.pattern_oracle import solved_specifications

MINUTE, HOUR = 60, 3600
# 12 min from Alby to Mill, and 17 min on to Cove, of which 1 min is spent at Heath.
LINE = Line(
    [Segment(720, station_tracks=2, stop=60), Segment(480, stop=60), Segment(480)],
    ["Alby", "Mill", "Heath", "Cove"],
)
HOURLY = Service("Local", HOUR)


def asked(*services, line=LINE):
    return Specification(Problem(line, [], time_step=30), services)


def outcomes(variants):
    return list(try_patterns(variants, 10, lambda: False))[-1]


def test_every_day_keeps_the_rules_as_it_is_written():
    for specification in [spec for spec, best in solved_specifications(500) if best][:60]:
        pattern = best_pattern(specification)
        wanted = Timetable.at_ready_times(pattern.problem)
        assert wanted.leaves == pattern.day().leaves
        assert check(wanted) == []
        assert check(pattern.excerpt()[0]) == []


def test_the_day_is_numbered_timed_and_linked():
    pattern = best_pattern(asked(replace(HOURLY, leaves=5 * MINUTE, last=9 * HOUR, number="0101")))
    day = pattern.problem
    by_name = {train.name: train for train in day.trains}
    assert sorted(by_name) == ["0101", "0102", "0103", "0104", "0105", "0106"]
    assert [by_name[name].ready for name in ("0101", "0103")] == [21_900, 25_500]
    assert [by_name[name].direction for name in sorted(by_name)] == [1, 2] * 3
    assert [[day.trains[at].name for at in chain] for chain in sets_of(day)] == [
        ["0101", "0102", "0105", "0106"],
        ["0103", "0104"],
    ]
    assert pattern.sets == 2
    for train, journey in zip(day.trains, day.journeys, strict=True):
        assert (train.due, train.max_wait) == (journey.arrival, 0)
        assert {call.station for call in train.calls} == set(LINE.points)
        assert train.turnaround == (300 if train.after else 0)


def test_numbers_are_chosen_clear_of_other_trains_and_odd_away_from_station_1():
    short = Service("Short", 2 * HOUR, "Mill", "Alby", last=9 * HOUR)
    day = best_pattern(asked(replace(HOURLY, last=7 * HOUR), short)).day(taken={"1A99"}).problem
    assert {train.name[:2] for train in day.trains} == {"1B", "1C"}
    assert all(int(train.name[2:]) % 2 == train.direction % 2 for train in day.trains)
    with pytest.raises(InputError, match="would have a train 103"):
        best_pattern(asked(replace(HOURLY, number="101"))).day(taken={"103"})


def test_a_freight_train_fits_in_around_the_day_and_stays_when_it_is_made_again():
    pattern = best_pattern(asked(replace(HOURLY, last=10 * HOUR)))
    day = pattern.added_to(Problem(LINE, [Train("Goods", 2, 7 * HOUR + 300, weight=1000)]))
    timetable = solve(day, "weighted_completion").timetable
    assert timetable.leaves[1:] == pattern.day().leaves
    assert timetable.waits[0] > 0
    rarer = best_pattern(asked(replace(HOURLY, every=2 * HOUR, last=10 * HOUR)))
    again = rarer.added_to(day, replacing=day.index.keys() - {"Goods"}, pin=False)
    assert again.trains[0] == day.trains[0]
    starts = [train.ready for train in again.trains[1:] if train.direction == 1]
    assert [b - a for a, b in pairwise(starts)] == [2 * HOUR] * 2
    assert {train.max_wait for train in again.trains} == {None}


def test_the_minutes_the_crossings_and_the_time_to_spare():
    pattern = best_pattern(asked(Service("Local", 40 * MINUTE, leaves=6 * HOUR)))
    assert minutes_frame(pattern).to_numpy().tolist() == [
        ["Alby", "06:00", "07:06"],
        ["Mill", "06:12 – 06:13", "06:53 – 06:54"],
        ["Heath", "06:22", "06:45"],
        ["Cove", "06:30", "06:36"],
    ]
    (row,) = services_frame(pattern).to_dict("records")
    assert (row["Sets"], row["Crosses at"]) == ("2", "Mill")
    assert row["To spare in turning round"] == "1 min at Cove, 9 min at Alby"
    assert minutes_frame(best_pattern(asked(replace(HOURLY, leaves=330)))).iloc[0, 1] == ":05½"


@pytest.mark.parametrize(
    ("specification", "why"),
    [
        (asked(Service("Local", 30 * MINUTE)), "Mill – Cove takes 34 min out and back"),
        (
            asked(HOURLY, replace(HOURLY, name="B"), line=token_worked(LINE, True)),
            "takes at least 1 h 8 min for the 4 trains",
        ),
        (asked(replace(HOURLY, leaves=0, leaves_back=0, max_wait=0)), "fixed departures"),
        (
            asked(replace(HOURLY, turnaround=50 * MINUTE), line=replace(LINE, to_tracks=1)),
            "Cove has no room for the trains on its one track, where Local takes at least 50 min",
        ),
    ],
)
def test_no_pattern_names_the_step_and_the_reason(specification, why):
    with pytest.raises(NoTimetable, match="No pattern exists with a time step of 30 s") as failure:
        best_pattern(specification)
    assert failure.value.proven
    assert why in str(failure.value)


def test_how_often_can_we_run():
    frame = intervals_frame(outcomes(at_usual_intervals(asked(HOURLY), 0)), 0)
    assert list(frame["Sets"]) == ["no pattern"] * 3 + ["2", "2", "2", "1", "1"]
    beside = at_usual_intervals(asked(HOURLY, replace(HOURLY, name="B")), 1)
    assert [every // MINUTE for every in beside] == [15, 20, 30, 60, 120]


def test_what_would_it_take():
    specification = asked(Service("Local", 30 * MINUTE))
    today = outcomes({0: specification})[0]
    trials = ranked_sites(today, outcomes(at_sites(specification)))
    assert [(trial.site.label, trial.helps) for trial in trials] == [
        ("A loop at Heath", True),
        ("One more track at Mill", False),
    ]
    assert sites_verdict(today, trials).startswith(
        "A loop at Heath helps most: it makes the pattern"
    )


def test_a_shuttle_that_keeps_its_track_crosses_what_comes_by():
    line = replace(LINE, segments=[replace(LINE.segments[0], sidings=False), *LINE.segments[1:]])
    through = Service("Local", 2 * HOUR, leaves=0, leaves_back=40 * MINUTE)
    shuttle = Service(
        "Shuttle", 2 * HOUR, "Alby", "Mill", leaves=30 * MINUTE, leaves_back=80 * MINUTE
    )
    frame = services_frame(best_pattern(asked(through, shuttle, line=line)))
    assert list(frame["Crosses at"]) == ["Mill", "Mill"]


def test_a_single_round_trip_takes_one_set():
    pattern = best_pattern(asked(replace(HOURLY, last=HOURLY.first)))
    assert figures(pattern).startswith("2 sets, but the day's trains need only 1.")


def test_services_at_different_hours_need_not_suit_each_other():
    peak, later = Service("Peak", 40 * MINUTE, last=9 * HOUR), replace(HOURLY, first=11 * HOUR)
    pattern = best_pattern(asked(peak, later))
    assert (pattern.sets, pattern.sets_in_day, len(pattern.periods)) == (4, 2, 2)
    with pytest.raises(NoTimetable, match=r"Peak is still on the line .* begin Local at 10:06"):
        best_pattern(asked(peak, replace(later, first=9 * HOUR + 1800)))
    with pytest.raises(InputError, match="does not divide"):
        asked(peak, HOURLY)
