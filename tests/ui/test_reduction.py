"""The Reduction page under every rule in turn."""

import re
from dataclasses import replace

import pytest

from strsp2 import Call, Closure, Line, Problem, Segment, Train, solve
from strsp2.planning.solving.variants import Variant
from strsp2.ui.solving.background import give_a_moment
from tests.support import pages

NAMES = ["Alby", "Mill", "Cove", "Dale"]
TRAINS = [Train("A", 1), Train("B", 1), Train("C", 2, 60), Train("D", 2)]
PLAIN = Problem(Line([120, 300, 60], NAMES), TRAINS)


def on_line(**fields):
    first, *rest = PLAIN.line.segments
    return replace(PLAIN, line=Line([replace(first, **fields), *rest], NAMES))


def first_train(**fields):
    return replace(PLAIN, trains=[replace(TRAINS[0], **fields), *TRAINS[1:]])


ONE_MACHINE = {
    "plain": PLAIN,
    "no signal": on_line(signal=False),
    "by direction": on_line(run_time_back=180),
    "losses": on_line(starting=120, braking=60),
    "clearance": replace(PLAIN, clearance=60),
    "crossing margin": replace(PLAIN, crossing_margin=60),
    "closure": replace(PLAIN, closures=[Closure(100, 200)]),
    "types": replace(
        on_line(type_times={"slow": 420}), trains=[*TRAINS, Train("E", 1, type="slow")]
    ),
}
BEYOND = {
    "loops": on_line(station_tracks=2, starting=60, braking=60, entry_gap=60, loop_length_m=300),
    "ends with few tracks": replace(PLAIN, line=replace(PLAIN.line, to_tracks=1)),
    "double track": replace(PLAIN, line=Line([Segment(300, double_track=True)])),
    "stops": on_line(stop=60),
    "times of their own": first_train(calls=[Call("Alby", 0), Call("Dale", 600)]),
    "part of the line": replace(PLAIN, closures=[Closure(0, 60, "Alby", "Mill")]),
    "pinned": first_train(max_wait=0),
    "longest waits": replace(PLAIN, max_wait=7200),
    "turnarounds": replace(PLAIN, trains=[*TRAINS[:3], replace(TRAINS[3], after="A")]),
    "time step": replace(PLAIN, time_step=30),
    "time now": replace(PLAIN, now=0),
}


@pytest.fixture(scope="module")
def draw():
    app = pages.open_page("reduction", PLAIN)
    workspace = app.session_state.workspace

    def drawn(problem):
        workspace.replace(workspace.draft.replaced_by(problem, "a rule"), "a test")
        read = pages.problem_in(app)
        give_a_moment(workspace.jobs.ask(read, [Variant(read, workspace.draft.objective)], 60), 60)
        return pages.run(app)

    return drawn


def seconds(duration):
    units = {"h": 3600, "min": 60, "s": 1}
    return sum(int(n) * units[unit] for n, unit in re.findall(r"(\d+) (h|min|s)", duration))


def table_with(app, column):
    return next(each.value for each in app.dataframe if column in each.value)


@pytest.mark.parametrize("rule", ONE_MACHINE)
def test_the_setups_are_what_the_formula_above_them_says(draw, rule):
    problem = ONE_MACHINE[rule]
    app = draw(problem)
    times = table_with(app, "Head")[["Head", "Processing p", "Tail"]].map(seconds).values
    setups = table_with(app, "After").iloc[:, 1:].map(seconds).values
    is_the_papers = "s = 0" in pages.text(app.latex)
    assert is_the_papers == (rule == "plain")
    for f, first in enumerate(problem.families):
        head, processing, tail = times[f]
        assert head + processing + tail == problem.legs(first)[0].duration
        for g, second in enumerate(problem.families):
            general = problem.gap(first, second) + times[g][0] - head - processing
            papers = 0 if first == second else 2 * tail
            assert setups[f][g] == (papers if is_the_papers else general)
    assert "Gantt chart" in app.get("plotly_chart")[0].proto.spec


@pytest.mark.parametrize("rule", BEYOND)
def test_whatever_takes_the_papers_methods_away_is_named(draw, rule):
    app = draw(BEYOND[rule])
    (named,) = re.findall(r"does not cover\*\* (.*?)\. So", pages.text(app.markdown))
    assert rule in named
    assert ";" not in named
    assert "s = 0" not in pages.text(app.latex)
    assert solve(BEYOND[rule]).method != solve(PLAIN).method
    jobs = table_with(app, "Setup before")
    starts, ends = (jobs[column].map(clock) for column in ("Start S", "Completion C"))
    idle = starts.values[1:] - ends.values[:-1] - jobs["Setup before"].map(seconds).values[1:]
    assert min(idle) == 0


def clock(time):
    parts = time.replace("½", ":30").split(":")
    return sum(int(part) * unit for part, unit in zip(parts, (3600, 60, 1), strict=False))
