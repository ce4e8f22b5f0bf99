"""The date part of a time, with the order of day and month settled for a whole table."""

import re
from datetime import date, datetime

from dateutil import parser

from strsp2.io.cells.table import Place, Table

_YEAR_FIRST = re.compile(r"\D*\d{4}")
_SHORT = re.compile(r"(\d\d)[-/.](\d\d?)[-/.](\d\d?)")
_NEARLY_A_YEAR = 300
_PROBES = (datetime(2001, 1, 1), datetime(2002, 3, 3))


def parse_date(text: str, day_first: bool) -> date | None:
    """None unless the text gives a day, a month and a year."""
    day_first = day_first and not _YEAR_FIRST.match(text)
    try:
        first, second = (
            parser.parse(text, default=probe, dayfirst=day_first, ignoretz=True)
            for probe in _PROBES
        )
    except (ValueError, ArithmeticError):
        return None
    return first.date() if first == second else None


def read_dates(
    table: Table, written: dict[Place, str], twelve_hours: bool, known: date | None = None
) -> dict[str, date]:
    """Each different text's date; those that are none are left out.

    A date such as 13/04/2026 settles the order for all. Failing that, take the order that keeps
    the list shortest, counting the `known` day, then the one that goes with the clock's style.
    """
    texts = set(written.values())
    readings = {
        day_first: {text: day for text in texts if (day := parse_date(text, day_first))}
        for day_first in (True, False)
    }
    short = {text: day for text in texts if (day := _short_year_first(text))}
    if short and len(short) == len(texts) and table.options.day_first is None:
        usual = min(_length(reading, known) for reading in readings.values())
        example = short[next(iter(written.values()))]
        if usual > _NEARLY_A_YEAR > _length(short, known):
            table.remark(list(written), f"read as year-month-day, {_in_words(example)}.")
            return short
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
        orders = not twelve_hours, twelve_hours
        day_first = min(orders, key=lambda order: _length(readings[order], known))
        example = readings[day_first].get(written[unclear[0]]) or date.min
        order = "day/month/year" if day_first else "month/day/year"
        table.remark(unclear, f"ambiguous; read as {order}, {_in_words(example)}.")
    return readings[day_first]


def _short_year_first(text: str) -> date | None:
    match = _SHORT.fullmatch(text)
    try:
        return date(2000 + int(match[1]), int(match[2]), int(match[3])) if match else None
    except ValueError:
        return None


def _length(days: dict[str, date], known: date | None) -> int:
    every = [*days.values(), *filter(None, [known])]
    return (max(every) - min(every)).days if every else 0


def _in_words(day: date) -> str:
    return f"{day.day} {day:%B %Y}"
