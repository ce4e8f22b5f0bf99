from decimal import Decimal
from itertools import product

import pytest
from hypothesis import given

from strsp2 import Closure, InputError, Line, Problem, Segment, Timetable, Train
from strsp2.railway.line import Family
from tests.support import oracle
from tests.support.problems import problems


def test_the_papers_gaps_are_the_longest_segment_and_the_whole_line():
    problem, out, back = Problem(Line([3, 7, 2]), []), Family("", 1), Family("", 2)
    assert [problem.gap(out, out), problem.gap(back, back), problem.gap(out, back)] == [7, 7, 12]


@given(problems())
def test_gaps_match_the_segments_and_obey_the_triangle_inequality(problem):
    for a, b, c in product(problem.trains, repeat=3):
        gap = problem.gap(a.family, c.family)
        assert gap == oracle.least_gap(problem, a, c)
        assert gap <= problem.gap(a.family, b.family) + problem.gap(b.family, c.family)


def test_every_fault_of_a_train_is_listed():
    with pytest.raises(InputError) as caught:
        Train("IC 1", 3, ready=-5, due=1.5, weight=0)
    assert len(caught.value.faults) == 4
    assert 'Train "IC 1": direction is 3' in str(caught.value)


@pytest.mark.parametrize("weight", [0, -1, 10_001, 0.0001, float("nan"), float("inf"), "x", None])
def test_bad_weights(weight):
    with pytest.raises(InputError, match="weight"):
        Train("A", 1, weight=weight)


def test_weights_are_stored_exactly():
    assert [Train("A", 1, weight=w).weight for w in (0.1, 2.0, "1.250")] == [
        Decimal("0.1"),
        2,
        Decimal("1.25"),
    ]


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Line([]), "no segments"),
        (lambda: Line([60] * 201), "limit of 200"),
        (lambda: Line([60], ["only one"]), "give 2 names"),
        (
            lambda: Line([Segment(1, type_times=dict.fromkeys("abcdefghijklmnopq", 1))]),
            "limit of 16",
        ),
        (lambda: Segment(0), "run_time is 0"),
        (lambda: Closure(10, 10), "must end after"),
        (lambda: Train("A", 1, 367 * 86_400), "366 days"),
        (lambda: Problem(Line([1]), [Train("A", 1), Train("A", 2)]), 'named "A"'),
        (lambda: Problem(Line([1]), [Train("A", 1, type="slow")]), 'type "slow"'),
        (lambda: Problem(Line([1]), [], [(0, 1)] * 201), "limit of 200"),
        (lambda: Problem(Line([1]), [], clearance=-1), "clearance is -1"),
        (lambda: Problem(Line([1]), [Train(str(i), 1) for i in range(5001)]), "limit of 5,000"),
        (
            lambda: Problem(
                Line([10**7] * 99), [Train(str(i), 1, weight=9999 - i) for i in range(999)]
            ),
            "too large",
        ),
        (lambda: Timetable(Problem(Line([1]), []), [0]), "0 departures"),
    ],
)
def test_what_the_model_refuses(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_closures_that_overlap_or_touch_are_joined():
    problem = Problem(Line([1]), [], [(30, 40), (0, 10), (5, 8), (10, 12)])
    assert problem.closed_spans == (Closure(0, 12), Closure(30, 40))
