"""A time that the user types into a field, with no column around it to show what it means."""

from strsp2.base.errors import Fault, InputError
from strsp2.base.fields import tidy_text
from strsp2.base.limits import DAY, MAX_TIME
from strsp2.io.cells.clocks import HALF_DAY, next_at, parse_clock
from strsp2.io.cells.dates import parse_date
from strsp2.io.cells.durations import TOO_LONG, parse_duration
from strsp2.io.cells.moments import time_unit
from strsp2.railway.problem import Problem


def read_time(value: str, label: str, problem: Problem, after: int = 0) -> int:
    """In the problem's style. A time of day is the first such that is not before `after`."""
    unit, text = time_unit(problem), tidy_text(value)
    seconds = parse_duration(text, unit) if unit else _on_the_clock(text, problem, after)
    if seconds is None or seconds < 0:
        remedy = f"Give a number ({unit})." if unit else "Write it as 06:30, 6:30 PM or 01:10 +1."
        raise InputError(
            Fault(f"this is not a time of this timetable. {remedy}", label, value=value)
        )
    if seconds > MAX_TIME:
        raise InputError(Fault(TOO_LONG, label, value=value))
    return round(seconds)


def read_now(value: str, label: str, problem: Problem) -> int:
    """A time of day over 12 hours before the first train is ready is on the next day."""
    first = min((train.ready for train in problem.trains), default=0)
    return read_time(value, label, problem, after=first - HALF_DAY)


def _on_the_clock(text: str, problem: Problem, after: int) -> int | None:
    clock = parse_clock(text)
    if clock is None:
        return None
    seconds = round(clock.seconds)
    if not clock.has_day:
        return next_at(seconds, after)
    if clock.date is None:
        return seconds
    day = parse_date(clock.date, day_first=True)
    if day is None or problem.first_day is None or day != parse_date(clock.date, day_first=False):
        return None
    return seconds + DAY * (day - problem.first_day).days
