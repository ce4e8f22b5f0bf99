"""A short line with one loop and one halt, for tests that need times they can work out by hand."""

from strsp2 import Line, Problem, Segment, Train

MINUTE = 60
# Alby –10 min– Mill (loop) –4 min– Halt (1 min stop) –5 min– Cove
LINE = Line(
    [Segment(600, station_tracks=2), Segment(240, stop=60), Segment(300)],
    ["Alby", "Mill", "Halt", "Cove"],
)
# At best Up waits at Mill from 10 to 14 min, until Down is there.
CROSSING = Problem(LINE, [Train("Up", 1, 0), Train("Down", 2, 240)], time_style="minutes")
