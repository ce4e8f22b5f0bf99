"""Writing times and durations for people. Inside the package both are whole seconds."""

from decimal import Decimal
from typing import Literal

from strsp2.base.limits import DAY

TimeStyle = Literal["clock", "minutes", "seconds"]
_FRACTIONS = {15: "¼", 30: "½", 45: "¾"}


def format_time(seconds: int, style: TimeStyle = "clock", fractions: bool = False) -> str:
    """A point in time, in the style that the train list was written in.

    >>> format_time(23_400), format_time(90_615), format_time(90, "minutes")
    ('06:30', '01:10:15 +1', '1.5')
    """
    if style == "seconds":
        return str(seconds)
    if style == "minutes":
        return f"{seconds / 60:.2f}".rstrip("0").rstrip(".")
    days, rest = divmod(seconds, DAY)
    clock = format_clock(rest, fractions)
    return f"{clock} {days:+}" if days else clock


def format_clock(seconds: int, fractions: bool = False) -> str:
    """The hours count on past midnight. With `fractions`, seconds are written as railways do.

    >>> format_clock(87_030), format_clock(87_030, fractions=True)
    ('24:10:30', '24:10½')
    """
    minutes, rest = divmod(seconds, 60)
    clock = f"{minutes // 60:02}:{minutes % 60:02}"
    if fractions and rest in _FRACTIONS:
        return clock + _FRACTIONS[rest]
    return f"{clock}:{rest:02}" if rest else clock


def format_duration(seconds: int | Decimal) -> str:
    """A length of time, to the nearest second.

    >>> format_duration(720), format_duration(3_930), format_duration(0)
    ('12 min', '1 h 5 min 30 s', '0 min')
    """
    whole = abs(round(seconds))
    parts = ((whole // 3600, "h"), (whole // 60 % 60, "min"), (whole % 60, "s"))
    text = " ".join(f"{count:,} {unit}" for count, unit in parts if count) or "0 min"
    return f"−{text}" if round(seconds) < 0 else text


def format_minutes_seconds(seconds: int) -> str:
    """A running time as people type it: 4:30."""
    return f"{seconds // 60}:{seconds % 60:02}"
