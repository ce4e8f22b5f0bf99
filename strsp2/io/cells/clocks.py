"""The grammar of clock times, and the rule that says which day one is on."""

import re
from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from strsp2.base.limits import DAY
from strsp2.io.cells.table import narrow

HALF_DAY = DAY // 2
# A train that starts before this, and is listed after the evening's, belongs to the same night.
NIGHT_ENDS = 4 * 3600
# The halves of the day that are named before the time, and the hour at which each begins.
HALVES = {"午前": 0, "오전": 0, "上午": 0, "午後": 12, "오후": 12, "下午": 12}

_CLOCK = re.compile(
    rf"""
    (?: (?P<days_before>\d{{1,3}}) \s* d(?:ays?)? ,? \s+
      | (?P<date> .*? [^\s,]) (?: ,?\s+ | (?<=\d)t ) )??
    (?: (?P<half_before>{"|".join(HALVES)}) \s* )?
    (?P<hours>\d{{1,5}})
    (?: \s* (?P<separator>[:.hч時时시\s]) \s*
        (?: (?P<minutes>[0-5]\d)
            (?: [:.m\s] \s* (?P<seconds>[0-5]\d(?:[.,]\d+)?) s? | \s* (?:min|[m分분])
              | \s? (?P<fraction>[¼½¾]) )? )?
    )??
    \s* (?: (?P<half> [ap] \.?\s?m | (?(minutes)[ap]|(?!)) ) \.? | (?P<word>uhr|hrs|h) )?
    \s* (?: (?P<zone> z | (?:utc|gmt) (?:[+-][01]?\d)? | (?:utc|gmt)? [+-][01]\d:?[0-5]\d | -[01]\d
                  | (?(date) \+[01]\d | (?<=\d) \+0\d ) )
          | \(? \+ \s* (?P<days>\d{{1,3}}) \s* (?:d|days?)? \)? )?
    """,
    re.VERBOSE,
)
_FRACTIONS = {"¼": 15, "½": 30, "¾": 45}
_DIGITS = re.compile(r"([0-3]?\d)([0-5]\d)([0-5]\d|[¼½¾])?")
_DECIMAL = re.compile(r"([0-3]?\d)(?:[.,]([0-5]\d?))?")
_SPREADSHEET_DAY_0 = date(1899, 12, 30)


class Clock(NamedTuple):
    """`seconds` includes any days. `has_day` is whether the cell itself says which day.

    `separator` stands between the hours and the minutes; it is "" if there are no minutes.
    """

    seconds: Decimal
    has_day: bool
    date: str | None = None
    zone: str | None = None
    twelve_hours: bool = False
    separator: str = ""


@lru_cache(maxsize=1 << 16)
def parse_clock(text: str) -> Clock | None:
    """Two digits after a plus are a time zone if there is a date, or a 0 and no space; else days.

    >>> [int(parse_clock(text).seconds) // 60 for text in ("6h30", "6:30p", "25:10", "01:10 +1")]
    [390, 1110, 1510, 1510]
    """
    text = " ".join(narrow(text).split())
    match = _CLOCK.fullmatch(text.lower()) if len(text) <= 80 else None
    if match is None or not _is_time_of_day(match):
        return None
    hours, half = int(match["hours"]), match["half_before"] or match["half"]
    if half and hours > 12:
        return None
    if half:
        hours = hours % 12 + HALVES.get(half, 12 if half.startswith("p") else 0)
    days = match["days"] or match["days_before"]
    seconds = Decimal((match["seconds"] or "0").replace(",", "."))
    seconds += _FRACTIONS.get(match["fraction"], 0)
    seconds += int(days or 0) * DAY + hours * 3600 + int(match["minutes"] or 0) * 60
    day = match["date"] and text[: match.end("date")]
    has_day = bool(days or day) or hours >= 24
    separator = match["separator"] if match["minutes"] else ""
    return Clock(seconds, has_day, day, match["zone"], bool(half), separator)


def digits_as_clock(text: str) -> Clock | None:
    """715, 0715½ or 071530, where bare numbers are known to be times. 4 is 0:04."""
    match = _DIGITS.fullmatch(text.zfill(3)) if text else None
    if match is None:
        return None
    hours, minutes, rest = match.groups("")
    return parse_clock(f"{hours}:{minutes}{':' if rest.isdecimal() else ''}{rest}")


def decimal_as_clock(text: str) -> Clock | None:
    """9.15 as a spreadsheet keeps it, where bare numbers are known to be times. 9.1 is 9:10."""
    match = _DECIMAL.fullmatch(text)
    return match and parse_clock(f"{match[1]}.{(match[2] or '').ljust(2, '0')}")


def days_as_clock(days: Decimal) -> Clock:
    """A time cell that has lost its format: 0.2708333 is 6:30. From 3 on, it holds a date."""
    if days < 3:
        return Clock(Decimal(round(days * DAY)), has_day=days >= 1)
    day = _SPREADSHEET_DAY_0 + timedelta(int(days))
    return Clock(Decimal(round(days % 1 * DAY)), True, str(day))


def next_at(seconds: int, earliest: int, period: int = DAY) -> int:
    """`seconds`, moved on by as few days as bring it to `earliest` or later.

    >>> next_at(600, earliest=85_800), next_at(85_800, earliest=600)
    (87000, 85800)
    """
    return seconds if seconds >= earliest else earliest + (seconds - earliest) % period


def following(seconds: int, previous: int) -> int:
    """A time over 12 hours before the one that it follows is on the next day."""
    return next_at(seconds, previous - HALF_DAY)


def clock_step(first: int, second: int) -> int:
    """From one time of day to another by the shorter way round the clock; negative if back."""
    return (second - first + HALF_DAY) % DAY - HALF_DAY


def _is_time_of_day(match: re.Match[str]) -> bool:
    """A bare number is none. Nor is 9:30-10, which is a span of time, nor 2026 03 04."""
    separator = match["separator"]
    if re.fullmatch(r"-[01]\d", match["zone"] or "") and not (match["date"] or match["seconds"]):
        return False
    if match["minutes"]:
        return separator != " " or len(match["hours"]) <= 2
    if separator:
        return separator not in ":. "
    return bool(match["half"] or match["half_before"] or match["word"])
