from itertools import pairwise

from hypothesis import given

from strsp2 import Line, Problem, Segment, Train, solve
from strsp2.planning.explaining import machines
from strsp2.solvers.section.reduction import reduce
from tests.support.problems import problems


def test_the_papers_formulas():
    problem = Problem(Line([2, 6, 3]), [Train("A", 1, 10, 50), Train("B", 2, 20, 60)])
    reduction = reduce(problem)
    machine = reduction.machine
    assert reduction.segment == 1
    assert machine.processing.tolist() == [6, 6]
    assert machine.release.tolist() == [12, 23]
    assert machine.due.tolist() == [47, 58]
    assert machine.setup.tolist() == [[0, 6], [4, 0]]
    assert machines.beyond_the_paper(problem) == []


def test_each_extension_is_named():
    line = Line([Segment(5, 6, type_times={"slow": 9})])
    problem = Problem(line, [Train("A", 1), Train("B", 1, type="slow")], [(1, 2)], 1, 1)
    assert len(machines.beyond_the_paper(problem)) == 5


@given(problems())
def test_the_jobs_are_the_trains_passages_and_never_overlap(problem):
    reduction, timetable = reduce(problem), solve(problem, "weighted_tardiness").timetable
    (schedule,) = machines.schedules(timetable)
    jobs = schedule.jobs
    assert schedule.segment == reduction.segment
    for job, run in zip(jobs, timetable.runs, strict=True):
        ends = problem.line.passing_times(run.train.family)[reduction.segment :][:2] + run.departure
        assert (job.train, [job.start, job.end]) == (run.train, sorted(ends))
        assert job.start - job.release == run.wait
        assert job.due is None or max(0, job.end - job.due) == run.tardiness
    assert all(b.setup >= 0 and a.end + b.setup <= b.start for a, b in pairwise(jobs))
