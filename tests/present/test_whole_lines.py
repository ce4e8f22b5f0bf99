import re
from dataclasses import replace

import numpy as np
import pytest

from strsp2 import Call, Closure, Line, Problem, Result, Segment, Timetable, Train, check
from strsp2.planning.comparing.comparison import Entry
from strsp2.planning.explaining.explain import story
from strsp2.planning.explaining.machines import schedules
from strsp2.present.charts.axes import TimeAxis, positions
from strsp2.present.charts.gantt import gantt
from strsp2.present.charts.line_diagram import line_diagram
from strsp2.present.charts.stack import stack
from strsp2.present.charts.train_graph import TrainGraph
from strsp2.present.report import report
from strsp2.present.tables import timetable_frame
from tests.support.charts import points, spans, traces
from tests.support.valley import CROSSING, LINE

MILL, HALT = (round(place, 3) for place in positions(LINE)[1:3])
CROSSED = Timetable.of_legs(CROSSING, [(0, 840), (240, 840)])
UP, DOWN = CROSSING.trains


def figure(timetable, **options):
    axis = TimeAxis.around([timetable])
    return stack([TrainGraph(timetable, axis, **options).panel()], axis)


def test_stops_are_flat_and_a_hold_is_marked_and_explained_at_its_loop():
    chart = figure(CROSSED, wanted=True)
    path = [(0, 0), (10, MILL), (14, MILL), (18, HALT), (19, HALT), (24, 1)]
    assert points(traces(chart, "Towards Cove")[0]) == path
    assert points(traces(chart, "Wanted path")[0])[-1] == (20, 1)
    hold = points(traces(chart, "Waiting")[0])
    assert (hold[0][0], hold[-1]) == (10, (14, MILL))
    (hover,) = (t for t in chart.data if t.type == "scatter" and 0 in (t.customdata or ()))
    assert all("waits 4 min at Mill to cross Down" in story for story in hover.hovertext)
    assert any("At Mill 10 – 14" in story for story in hover.hovertext)
    assert not traces(figure(CROSSED), "Wanted path")


def test_a_train_that_runs_late_still_wants_the_times_of_its_calls():
    calls = [Call("Alby", departure=0), Call("Cove", arrival=1200)]
    problem = replace(CROSSING, trains=[Train("Up", 1, 300, calls=calls)])
    late = Timetable.at_ready_times(problem)
    ghost = points(traces(figure(late, wanted=True), "Wanted path")[0])
    assert (ghost[0], ghost[-1]) == ((0, 0), (20, 1))
    assert story(late, "Up").startswith("Up is ready at 5 (5 min behind its time), leaves Alby")


def test_turnarounds_at_one_time_and_place_are_drawn_apart():
    trains = [Train(name, 1, ready) for name, ready in (("A", 0), ("B", 600))]
    trains += [
        Train(f"{train.name} back", 2, 3600 + train.ready, after=train.name) for train in trains
    ]
    chart = figure(Timetable.at_ready_times(replace(CROSSING, trains=trains)))
    links = [point for point in points(traces(chart, "Turnaround")[0]) if point[1] != 1]
    assert len({level for _, level in links}) == 2


def test_short_workings_turnarounds_closures_and_double_track_are_where_they_belong():
    line = replace(
        LINE, segments=[replace(LINE.segments[0], double_track=True), *LINE.segments[1:]]
    )
    trains = [
        Train("In", 1, 0, 600, destination="Mill"),
        Train("Out", 2, 900, origin="Mill", after="In"),
    ]
    problem = Problem(line, trains, [Closure(60, 600, "Cove", "Halt")], time_style="minutes")
    timetable = Timetable.at_ready_times(problem)
    chart = figure(timetable)
    assert points(traces(chart, "Towards Alby")[0]) == [(15, MILL), (25, 0)]
    assert points(traces(chart, "Due")[0]) == [(10, MILL)]
    assert points(traces(chart, "Turnaround")[0])[::3] == [(10, MILL), (15, MILL)]
    (closed,), (double,) = traces(chart, "Closed", "bar"), traces(chart, "Double track", "bar")
    assert spans(closed) == [(1, 10)]
    extents = [(bar.base[0], bar.base[0] + bar.y[0]) for bar in (closed, double)]
    assert np.round(extents, 3).tolist() == [[HALT, 1], [0, MILL]]
    assert timetable_frame(timetable)["To"].tolist() == ["Mill", "Alby"]
    assert not {"To", "After", "Longest wait"} & set(timetable_frame(CROSSED))


@pytest.mark.parametrize(
    ("kind", "trains", "leaves", "spot"),
    [
        ("opposing", [UP, DOWN], [(0, 600), (240, 840)], (12, 0.632)),
        ("following", [UP, Train("B", 1)], [(0, 2000), (1000, 2060)], (34.333, MILL)),
        ("early", [UP], [(0, 540)], (9, MILL)),
        ("wait", [replace(UP, max_wait=0)], [(0, 660)], (21, 1)),
        ("closure", [UP], [(5700, 6300)], (100, 0.263)),
        (
            "turnaround",
            [UP, replace(DOWN, after="Up", turnaround=600)],
            [(0, 600), (1260, 1860)],
            (21, 1),
        ),
        ("full", [UP, DOWN, Train("C", 1)], [(0, 2000), (240, 3000), (600, 2600)], (20, MILL)),
    ],
)
def test_every_kind_of_conflict_is_marked_at_its_place(kind, trains, leaves, spot):
    plan = Timetable.of_legs(replace(CROSSING, trains=trains, closures=[(6000, 6060)]), leaves)
    found = [conflict for conflict in check(plan) if conflict.kind == kind]
    assert points(traces(figure(plan, conflicts=found), "Conflict")[0]) == [spot]


def test_500_trains_on_60_stations_take_few_traces():
    line = Line([Segment(200 + 7 * (i % 9), station_tracks=2, stop=30) for i in range(59)])
    plan = Timetable.at_ready_times(
        Problem(line, [Train(f"T{i}", 1 + i % 2, 900 * i) for i in range(500)])
    )
    axis = TimeAxis.around([plan])
    chart = stack([TrainGraph(plan, axis, height=900).panel(), gantt(schedules(plan), axis)], axis)
    lines = (trace for trace in chart.data if trace.xaxis == "x" and trace.type == "scatter")
    assert sum(int(np.isnan(trace.y).sum()) for trace in lines) == 500
    assert len(chart.data) < 45
    assert len(chart.to_json()) < 4_000_000


@pytest.mark.parametrize("style", ["clock", "minutes", "seconds"])
def test_a_place_on_the_axis_reads_back_as_its_time(style):
    axis = TimeAxis(replace(CROSSING, time_style=style), (0, 1), (0, 1))
    assert list(map(axis.seconds, axis.at([-30, 90_001]))) == [-30, 90_001]


def test_the_track_diagram_has_loops_halts_the_bottleneck_and_marks():
    chart = line_diagram(LINE, 2, {2: "1st"})
    texts = [
        text for trace in chart.data for text in (*(trace.text or ()), *(trace.hovertext or ()))
    ]
    assert {"Mill", "Mill: loop, 2 tracks", "Halt: halt, signal", "<b>1st</b>"} <= set(texts)
    assert points(chart.data[1]) == [(MILL, 0), (1, 0)]


def test_the_report_has_the_working_timetable_with_names_as_text():
    problem = replace(CROSSING, trains=[UP, replace(DOWN, name="<i>D")])
    result = Result("makespan", 1440, 1440, "given", 0, Timetable.of_legs(problem, CROSSED.leaves))
    page = report(Entry.of(result), "Valley").decode()
    body = page[page.index("<body>") :]
    assert body.index("</figure>") < body.index(">Cove to Alby<") < body.index("Key figures")
    assert not re.search("run_time|station_tracks|makespan|Method|begins the day", body)
    assert "meets &lt;i&gt;D" in re.sub("<[^>]*>", "", body)
    assert "<i>" not in body
