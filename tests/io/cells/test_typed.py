from dataclasses import replace
from datetime import date

import pytest

from strsp2 import InputError, Line, Problem
from strsp2.io.cells.typed import read_time

CLOCK = Problem(Line([60]), [], first_day=date(2026, 3, 4))


@pytest.mark.parametrize(
    ("text", "after", "minutes"),
    [("6:30", 0, 390), ("0:10", 80_000, 1450), ("25:10", 0, 1510), ("2026-03-05 01:00", 0, 1500)],
)
def test_a_time_of_day_is_the_next_such(text, after, minutes):
    assert read_time(text, "Until", CLOCK, after) == 60 * minutes


def test_a_list_in_bare_numbers_takes_bare_numbers():
    assert read_time("1,5", "Until", replace(CLOCK, time_style="minutes")) == 90
    assert read_time("15", "Until", replace(CLOCK, time_style="seconds")) == 15


@pytest.mark.parametrize("text", ["", "630", "soon", "05/03/2026 6:00", "2026-03-01 6:00"])
def test_what_is_not_clearly_a_time_is_refused(text):
    with pytest.raises(InputError, match=r"Until.*Write it as 06:30"):
        read_time(text, "Until", CLOCK)
