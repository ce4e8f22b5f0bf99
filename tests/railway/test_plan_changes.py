from dataclasses import replace

import pytest

from strsp2 import InputError, Timetable, Train
from strsp2.railway.changes.plan_changes import moved
from tests.support.valley import CROSSING

PLAN = Timetable.of_legs(CROSSING, [(0, 840), (240, 840)])


def test_a_train_keeps_its_times_before_the_loop_and_its_spacing_after_it():
    assert moved(PLAN, "Up", 1, 900).leaves == ((0, 900), (240, 840))
    later = moved(PLAN, "Up", 0, 60)
    assert (later.leaves[0], later.problem) == ((60, 900), CROSSING)


def test_a_train_that_is_moved_before_its_ready_time_takes_its_own_times_along():
    problem = replace(CROSSING, trains=[Train("Down", 2, 240, due=1500)])
    earlier = moved(Timetable.at_ready_times(problem), "Down", 3, 60)
    assert earlier.leaves == ((60, 660),)
    assert earlier.problem.trains == (Train("Down", 2, 60, due=1320),)


def test_a_train_cannot_leave_a_loop_before_it_is_there():
    with pytest.raises(InputError, match='Up cannot leave "Mill" before 10'):
        moved(PLAN, "Up", 1, 540)
