"""The season as months that are coloured by kind of day, for the screen and for paper."""

import calendar
from collections.abc import Mapping, Sequence
from datetime import date
from html import escape

from strsp2.io.exports.colours import colours_of

_STYLE = """<style>
.months { display: flex; flex-wrap: wrap; gap: 12px 16px; margin: 10px 0;
          print-color-adjust: exact; -webkit-print-color-adjust: exact; }
.months table { border-collapse: collapse; table-layout: fixed; flex: 0 1 220px; width: 220px;
                align-self: start; font-size: 12px; line-height: 1.1; break-inside: avoid; }
.months caption { caption-side: top; font-weight: bold; text-align: left; padding: 0 0 3px;
                  color: inherit; font-size: 13px; }
.months th { font-weight: normal; font-size: 10px; text-align: center; }
.months td { text-align: center; vertical-align: top; height: 28px; padding: 2px 0 0; color: #888; }
.months td[title], .months mark { color: #000; border: 1px solid #777; }
.months td b { display: block; font-size: 10px; }
.months mark { padding: 2px 7px; font-weight: bold; }
@media screen and (max-width: 500px) { .months table { flex-basis: calc(50% - 8px); } }
</style>"""
_WEEKDAYS = "".join(f"<th>{day[:2]}</th>" for day in calendar.day_abbr)


def months(dates: Mapping[date, str], kinds: Sequence[str]) -> str:
    """HTML for each month that has trains. Each date has letters too, for black and white."""
    colours, letters = colours_of(kinds), _letters(kinds)
    used = set(dates.values())
    key = [
        f'<span><mark style="background: {colours[kind]}">{escape(letters[kind])}</mark> '
        f"{escape(kind)}</span>"
        for kind in kinds
        if kind in used
    ]

    def cell(day: date) -> str:
        if (kind := dates.get(day)) is None:
            return f"<td>{day.day}</td>"
        return (
            f'<td title="{escape(kind)}" style="background: {colours[kind]}">'
            f"{day.day}<b>{escape(letters[kind])}</b></td>"
        )

    def table(first: date) -> str:
        weeks = (
            "".join(cell(first.replace(day=day)) if day else "<td></td>" for day in week)
            for week in calendar.Calendar().monthdayscalendar(first.year, first.month)
        )
        rows = "".join(f"<tr>{week}</tr>" for week in (_WEEKDAYS, *weeks))
        return f"<table><caption>{first:%B %Y}</caption>{rows}</table>"

    tables = map(table, sorted({day.replace(day=1) for day in dates}))
    return (
        f'{_STYLE}<div class="months">{"".join(key)}<span>No trains on other days.</span></div>'
        f'<div class="months">{"".join(tables)}</div>'
    )


def _letters(kinds: Sequence[str]) -> dict[str, str]:
    """As few of its first letters as tell a kind from the others, or else its number.

    >>> list(_letters(["Green", "Gala", "Red", "Summer 1", "Summer 2"]).values())
    ['Gr', 'Ga', 'R', '4', '5']
    """

    def own(kind: str, count: int) -> bool:
        begins = kind[:count].casefold()
        return begins.isalpha() and sum(k.casefold().startswith(begins) for k in kinds) == 1

    return {
        kind: next((kind[:count] for count in (1, 2, 3) if own(kind, count)), str(number))
        for number, kind in enumerate(kinds, 1)
    }
