"""Stories, capacity and machines on lines with loops."""

from dataclasses import replace

from hypothesis import given

from strsp2 import (
    Call,
    Line,
    Problem,
    Segment,
    Timetable,
    Train,
    first_come_first_served,
    line_capacity,
)
from strsp2.planning.explaining import machines
from strsp2.planning.explaining.capacity import section_capacities, tightest_section
from strsp2.planning.explaining.explain import demand, story
from tests.support.problems import problems
from tests.support.valley import CROSSING

CROSSED = Timetable.of_legs(CROSSING, [(0, 840), (240, 840)])
DOUBLE = Line([Segment(600, station_tracks=2, double_track=True), 400], ["Alby", "Mill", "Cove"])


def test_a_story_follows_the_holds_across_the_line():
    back = Train("Back", 2, 1200, after="Up", turnaround=300)
    problem = replace(CROSSING, trains=[*CROSSING.trains, back])
    timetable = Timetable.of_legs(problem, [*CROSSED.leaves, (1740, 2340)])
    assert story(timetable, "Back") == (
        "Back is ready at 20, leaves Cove at 29 and reaches Alby at 49. It waits 9 min at Cove for "
        "Up to arrive and turn round.\nUp waits 4 min at Mill to cross Down."
    )


def test_a_story_tells_of_time_made_up_and_of_pins():
    calls = [Call("Alby", departure=0), Call("Mill", 600, 900, stop=0), Call("Cove", 1500)]
    trains = [Train("Up", 1, calls=calls), Train("In", 2, 0, origin="Mill", max_wait=0)]
    timetable = Timetable.of_legs(replace(CROSSING, trains=trains), [(600, 1200), (0,)])
    assert story(timetable, "Up").endswith(
        "It waits 10 min at Alby for In to arrive. It makes up 5 min of that by shorter stops.\n"
        "In is pinned to its path."
    )


def test_capacity_is_that_of_the_tightest_section_and_double_track_has_no_opposing_gap():
    problem = Problem(DOUBLE, [])
    assert section_capacities(problem) == [(6, 6, 12), (9, 9, 9)]
    assert line_capacity(problem) == (6, 6, 9)
    assert tightest_section(problem) == machines.bottleneck(problem) == 1


def test_demand_names_the_section_that_cannot_cope():
    too_much, why = demand(Problem(DOUBLE, [Train(str(i), 1 + i % 2, 60 * i) for i in range(10)]))
    assert too_much
    assert "10 trains to Mill – Cove" in why


def test_each_section_is_a_machine_and_double_track_is_two():
    first, second = machines.schedules(CROSSED)
    assert [job[3:] for job in first.jobs] == [(0, 0, 600), (0, 840, 1440)]
    # Down stands at the halt, and so is longest in the segment behind it.
    assert (second.segment, second.jobs[1][3:]) == (2, (540, 1140, 1440))
    timetable = Timetable.at_ready_times(replace(CROSSING, line=DOUBLE))
    found = machines.schedules(timetable)
    assert [each.name for each in found] == ["Alby → Mill", "Mill → Alby", "Mill – Cove"]
    assert machines.busiest(found) is found[2]


@given(problems())
def test_one_section_is_the_papers_machine(problem):
    timetable, reduction = first_come_first_served(problem), machines.reduce(problem)
    (schedule,), machine = machines.schedules(timetable), reduction.machine
    rows = [problem.index[job.train.name] for job in schedule.jobs]
    family = machine.family[rows]
    assert schedule.segment == reduction.segment
    assert [job.start for job in schedule.jobs] == reduction.starts(timetable)[rows].tolist()
    assert [job.release for job in schedule.jobs] == machine.release[rows].tolist()
    assert all(
        j.due in (None, due) for j, due in zip(schedule.jobs, machine.due[rows], strict=True)
    )
    assert [j.setup for j in schedule.jobs[1:]] == machine.setup[family[:-1], family[1:]].tolist()
