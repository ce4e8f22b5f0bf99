"""What a change did, in words."""

from dataclasses import replace

from strsp2 import Line, Problem, Segment, Timetable, Train
from strsp2.present.differences import edits, who_gained_and_lost
from strsp2.railway.changes.line_changes import with_tracks
from tests.support.valley import CROSSING, LINE

CROSSED = Timetable.of_legs(CROSSING, [(0, 840), (240, 840)])
DOUBLE = Line([Segment(600, station_tracks=2, double_track=True), 400], ["Alby", "Mill", "Cove"])


def test_edits_name_tracks_and_the_longest_wait():
    after = replace(CROSSING, line=with_tracks(LINE, 1, 1), max_wait=600)
    assert edits(CROSSING, after) == ["tracks at Mill: 2 → 1", "longest wait: none → 10 min"]


def test_who_gained_and_who_lost():
    other_way = Timetable.of_legs(CROSSING, [(0, 600), (1200, 1800)])
    assert who_gained_and_lost(CROSSED, other_way) == "Down loses 16 min. Up gains 4 min."
    assert who_gained_and_lost(CROSSED, CROSSED) == "No train moves."
    later = Timetable.of_legs(CROSSING, [(60, 840), (240, 840)])
    assert who_gained_and_lost(CROSSED, later) == (
        "Up has other times on the way, but arrives as before."
    )
    more = replace(CROSSING, trains=[*CROSSING.trains, Train("Goods", 1, 1380)])
    assert who_gained_and_lost(
        CROSSED, Timetable.of_legs(more, [*CROSSED.leaves, (1440, 2040)])
    ) == ("Goods leaves at 24, and waits 1 min in all. No other train moves.")


def test_many_trains_that_move_are_summed_up():
    problem = Problem(Line([60]), [Train(f"R {number}", 1) for number in range(4)])
    before, after = Timetable(problem, [0, 60, 120, 180]), Timetable(problem, [60, 180, 300, 420])
    assert who_gained_and_lost(after, before) == (
        "4 trains gain 10 min in all, most of all R 3 (4 min) and R 2 (3 min)."
    )
