"""One cell that holds a time of day: 6:30, 6:30 PM, 6h30, 25:10, 01:10 +1, perhaps after a date."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from strsp2.base.limits import DAY

_CLOCK = re.compile(
    r"""
    (?: (?P<before>\d{1,3}) \s* d(?:ays?)? ,? \s+ | (?P<date> .*? [^\s,]) (?: ,?\s+ | (?<=\d)t ) )??
    (?P<hours>\d{1,5})
    (?: \s* (?P<mark>[:h.]) \s*
        (?: (?P<minutes>[0-5]\d)
            (?: [:.m]\s* (?P<seconds>[0-5]\d(?:[.,]\d+)?) s? | \s*m(?:in)?
              | \s? (?P<part>[¼½¾]) )? )?
    )?
    \s* (?: (?P<half>[ap]) \.?\s?m \.? | (?P<word>uhr|hrs|h) )?
    \s* (?: (?P<zone> z | (?:utc|gmt) (?:[+-][01]?\d)? | (?:utc|gmt)? [+-][01]\d:?[0-5]\d | -[01]\d
                  | (?(date) \+[01]\d | (?<=\d) \+0\d ) )
          | \(? \+ \s* (?P<days>\d{1,3}) \s* (?:d|days?)? \)? )?
    """,
    re.VERBOSE | re.IGNORECASE,
)


class Clock(NamedTuple):
    """`seconds` includes any days. `has_day` is whether the cell itself says which day."""

    seconds: Decimal
    has_day: bool
    date: str | None = None
    zone: str | None = None
    twelve_hours: bool = False


@lru_cache(maxsize=1 << 16)
def parse_clock(text: str) -> Clock | None:
    """Two digits after a plus are a time zone if there is a date, or a 0 and no space; else days.

    >>> [int(parse_clock(text).seconds) // 60 for text in ("6h30", "6:30 PM", "25:10", "01:10 +1")]
    [390, 1110, 1510, 1510]
    """
    match = _CLOCK.fullmatch(" ".join(text.split())) if len(text) <= 80 else None
    if match is None:
        return None
    marked = match["half"] or match["word"] or (match["mark"] or "").lower() == "h"
    if not (marked or match["minutes"]) or (match["mark"] in (":", ".") and not match["minutes"]):
        return None
    if re.fullmatch(r"-[01]\d", match["zone"] or "") and not (match["date"] or match["seconds"]):
        return None  # 9:30-10 is a span of time.
    hours = int(match["hours"])
    if match["half"]:
        if hours > 12:
            return None
        hours = hours % 12 + 12 * (match["half"].lower() == "p")
    days = match["days"] or match["before"]
    seconds = Decimal((match["seconds"] or "0").replace(",", "."))
    seconds += {"¼": 15, "½": 30, "¾": 45}.get(match["part"], 0)
    seconds += int(days or 0) * DAY + hours * 3600 + int(match["minutes"] or 0) * 60
    has_day = bool(days or match["date"]) or hours >= 24
    return Clock(seconds, has_day, match["date"], match["zone"], bool(match["half"]))
