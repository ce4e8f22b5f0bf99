import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from strsp2 import Line, Problem, Segment, Timetable, Train, check, first_come_first_served
from tests.support import oracle
from tests.support.problems import problems

LINE = Line(
    [Segment(60, type_times={"slow": 300}), Segment(180), Segment(60)], ["A", "S", "T", "B"]
)


def conflicts(trains, departures, **rules):
    return check(Timetable(Problem(LINE, trains, **rules), departures))


@pytest.mark.parametrize(
    ("second", "rules", "earliest", "kind"),
    [
        (Train("Y", 1), {}, 180, "following"),
        (Train("Y", 1), {"clearance": 20, "crossing_margin": 99}, 200, "following"),
        (Train("Y", 2), {}, 300, "opposing"),
        (Train("Y", 2), {"clearance": 20, "crossing_margin": 30}, 350, "opposing"),
        (Train("Y", 1, ready=900), {}, 900, "early"),
        (Train("Y", 1), {"closures": [(300, 1000)]}, 1000, "closure"),
    ],
)
def test_one_second_too_early_is_a_conflict(second, rules, earliest, kind):
    trains = [Train("X", 1), second]
    assert conflicts(trains, [0, earliest], **rules) == []
    (conflict,) = conflicts(trains, [0, earliest - 1], **rules)
    assert (conflict.kind, conflict.seconds, conflict.trains[-1]) == (kind, 1, "Y")


def test_a_conflict_says_who_where_when_and_by_how_much():
    (conflict,) = conflicts([Train("X", 1), Train("Y", 2)], [21_600, 21_660])
    assert conflict.message == (
        "Y leaves B at 06:01, but X only arrives there at 06:05: they would meet in S – T. "
        "It must leave 4 min later."
    )


def test_trains_that_are_not_neighbours_can_conflict():
    trains = [Train("slow", 1, type="slow"), Train("b", 1), Train("c", 2)]
    found = {c.trains for c in conflicts(trains, [0, 10, 400])}
    assert found == {("slow", "b"), ("slow", "c")}


def test_the_limit_cuts_the_list():
    problem = Problem(LINE, [Train(str(i), 1) for i in range(2000)])
    assert len(check(Timetable.at_ready_times(problem), limit=7)) == 7


@settings(max_examples=200)
@given(problems(), st.data())
def test_a_shifted_train_is_judged_as_by_trying_every_pair(problem, data):
    departures = list(first_come_first_served(problem).departures)
    assert check(Timetable(problem, departures)) == []
    departures[data.draw(st.integers(0, len(departures) - 1))] += data.draw(st.integers(-9, 9))
    assert (check(Timetable(problem, departures)) == []) == oracle.is_valid(problem, departures)
