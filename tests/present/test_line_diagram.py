from itertools import combinations

import pytest

from strsp2 import Line, Segment
from strsp2.io.samples import samples
from strsp2.present.charts.line_diagram import line_diagram
from strsp2.present.charts.style import CONFLICT, text_pixels

SEGMENTS = [Segment(60), Segment(60, stop=30, signal=False), Segment(60), Segment(60)]
LINE = Line(SEGMENTS, ["Alby", "Gate", "Heath", "Bend", "Cove"], to_tracks=1)


def test_signals_and_platforms_are_shown():
    traces = line_diagram(LINE, None).data
    assert [list(trace.x) for trace in traces if trace.name == "signals"] == [[0.25, 0.75]]
    told = [words for trace in traces for words in trace.hovertext or ()]
    assert {"Heath: halt, no signal", "Cove: end of the line, 1 track, no sidings"} <= set(told)


def test_the_bottleneck_is_a_whole_block():
    (marked,) = (trace for trace in line_diagram(LINE, 1).data if trace.line.color == CONFLICT)
    assert list(marked.x) == [0.25, 0.75]


@pytest.mark.parametrize("width", [358, 1300])
def test_names_neither_overlap_nor_leave_the_picture(width):
    figure = line_diagram(samples()["brasov"].read().line, None, width=width)
    (left, right), names = figure.layout.xaxis.range, figure.data[-1]
    middles = [(x - left) / (right - left) * width for x in names.x]
    halves = [text_pixels(name) / 2 for name in names.text]
    boxes = [(y, x - half, x + half) for y, x, half in zip(names.y, middles, halves, strict=True)]
    assert len(boxes) >= 5
    assert all(start >= 0 and end <= width for _, start, end in boxes)
    assert not [(a, b) for a, b in combinations(sorted(boxes), 2) if a[0] == b[0] and b[1] < a[2]]
