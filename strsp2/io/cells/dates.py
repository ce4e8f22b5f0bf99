"""The date part of a time, with the order of day and month settled for a whole table."""

import re
import warnings
from datetime import date, datetime

from dateutil import parser

from strsp2.io.cells.table import Place, Table

_YEAR_FIRST = re.compile(r"\D*\d{4}")
_PROBES = (datetime(2001, 1, 1), datetime(2002, 3, 3))


def parse_date(text: str, day_first: bool) -> date | None:
    """None unless the text gives a day, a month and a year."""
    day_first = day_first and not _YEAR_FIRST.match(text)
    try:
        with warnings.catch_warnings(action="ignore"):
            first, second = (parser.parse(text, default=p, dayfirst=day_first) for p in _PROBES)
    except (ValueError, ArithmeticError):
        return None
    return first.date() if first == second else None


def read_dates(table: Table, written: dict[Place, str], twelve_hours: bool) -> dict[str, date]:
    """Each different text's date; those that are none are left out.

    A date such as 13/04/2026 settles the order for all. Failing that, take the order that keeps
    the list shortest, then the one that goes with the clock's style, and say so.
    """
    texts = set(written.values())
    readings = {
        day_first: {text: day for text in texts if (day := parse_date(text, day_first))}
        for day_first in (True, False)
    }
    unclear = [
        c for c, text in written.items() if readings[True].get(text) != readings[False].get(text)
    ]
    if not unclear:
        return readings[True]
    shown = {
        int(numbers[0]) == day.day
        for text, day in readings[True].items()
        if day.day > 12 and len(numbers := re.findall(r"\d+", text)) == 3 and len(numbers[0]) < 4
    }
    day_first = table.options.day_first
    if day_first is None and len(shown) == 1:
        day_first = shown.pop()
    elif day_first is None:
        day_first = min((not twelve_hours, twelve_hours), key=lambda d: _length(readings[d]))
        example = readings[day_first].get(written[unclear[0]]) or date.min
        order = "day/month/year" if day_first else "month/day/year"
        table.remark(unclear, f"ambiguous; read as {order}, {example.day} {example:%B %Y}.")
    return readings[day_first]


def _length(days: dict[str, date]) -> int:
    return (max(days.values()) - min(days.values())).days if days else 0
