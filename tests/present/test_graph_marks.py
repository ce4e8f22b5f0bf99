"""Types, the time now, signals and sets on the train graph."""

from dataclasses import replace

from strsp2 import Timetable, Train
from strsp2.present.charts.axes import TimeAxis, positions
from strsp2.present.charts.marks import Mark
from strsp2.present.charts.pens import train_pens
from strsp2.present.charts.stack import stack
from strsp2.present.charts.style import DIRECTION_COLOURS
from strsp2.present.charts.train_graph import TrainGraph
from strsp2.railway.changes.replanning import from_now
from tests.support.charts import points, traces
from tests.support.valley import CROSSING, LINE

MILL, HALT = (round(place, 3) for place in positions(LINE)[1:3])
CROSSED = Timetable.of_legs(CROSSING, [(0, 840), (240, 840)])
UP, DOWN = CROSSING.trains


def figure(timetable, **options):
    axis = TimeAxis.around([timetable])
    return stack([TrainGraph(timetable, axis, **options).panel()], axis)


def with_segment(at, **fields):
    segments = [replace(s, **fields) if k == at else s for k, s in enumerate(LINE.segments)]
    return replace(LINE, segments=segments)


def test_direction_gives_the_colour_until_there_are_types_or_a_choice():
    assert train_pens(CROSSING, {})["Down"].colour == DIRECTION_COLOURS[2]
    assert train_pens(CROSSING, {"": {"colour": "#112233"}})["Down"].colour == "#112233"
    line = with_segment(0, type_times={"<b>goods": 700})
    mixed = replace(CROSSING, line=line, trains=[UP, DOWN, Train("G", 1, 3600, type="<b>goods")])
    pens = train_pens(mixed, {})
    assert pens["Up"] == pens["Down"]
    assert pens["Up"].colour != pens["G"].colour
    assert len({pen.dash for pen in train_pens(mixed, {}, on_paper=True).values()}) == 2
    styles = {"<b>goods": {"colour": "#112233", "dash": "dot"}}
    (goods,) = traces(figure(Timetable.at_ready_times(mixed), styles=styles), "&lt;b&gt;goods")
    assert (goods.line.color, goods.line.dash) == ("#112233", "2px,2px")


def test_the_past_is_faint_up_to_a_line_at_now():
    problem = from_now(CROSSED, 300)
    chart = figure(Timetable.at_ready_times(problem))
    future, past = traces(chart, "Towards Cove")
    half_way = (5, round(positions(LINE)[1] / 2, 3))
    assert (points(past)[0], points(past)[-1], points(future)[0]) == ((0, 0), half_way, half_way)
    assert past.opacity < future.opacity
    assert [x for x, _ in points(traces(chart, "Now")[0])] == [5, 5]


def test_a_point_with_no_signal_is_dotted_and_divides_no_block():
    problem = replace(CROSSING, line=with_segment(1, signal=False), trains=[UP])
    chart = figure(Timetable.at_ready_times(problem))
    assert {y for _, y in points(traces(chart, "No signal")[0])} == {HALT}
    (blocks,) = (trace for trace in chart.data if getattr(trace, "fill", None))
    assert {y for _, y in points(blocks)} == {0, MILL, 1}
    assert not traces(figure(CROSSED), "No signal")


def test_a_set_that_keeps_its_platform_differs_from_one_in_a_siding():
    problem = replace(CROSSING, trains=[UP, Train("Back", 2, 1800, after="Up")])
    assert not traces(figure(Timetable.at_ready_times(problem)), "Set on its track")
    chart = figure(Timetable.at_ready_times(replace(problem, line=replace(LINE, to_tracks=1))))
    assert points(traces(chart, "Set on its track")[0])[::3] == [(20, 1), (30, 1)]
    assert not traces(chart, "Turnaround")


def test_stressed_trains_stand_out_and_marks_are_ringed():
    chart = figure(CROSSED, stressed={"Up"}, rings=[Mark(1, 840, "<1>", "Up holds Down")])
    assert max(trace.line.width for trace in traces(chart, "Towards Cove")) > 3
    assert [trace.opacity < 1 for trace in traces(chart, "Towards Alby")] == [True]
    (ring,) = (trace for trace in chart.data if trace.hovertext == ("Up holds Down",))
    assert (points(ring), ring.text) == ([(14, MILL)], ("<b>&lt;1&gt;</b>",))
