"""Which field each header stands for, however people write it."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from strsp2.io.cells.field import Layout, plain
from strsp2.io.cells.layouts import CLOSURES, LINE, TRAINS
from strsp2.io.files.number_formats import UNITS


class Header(NamedTuple):
    """A column's meaning. `field` is "" if it has none, and like run_time[freight] for a type."""

    field: str = ""
    unit: str | None = None
    sure: bool = True


# What an exported timetable has after each train's own columns and its departure and arrival.
RESULT_HEADERS = ("wait (min)", "late by (min)", "reason")
# In closures these are the times, unless other columns give both.
_POINT_OR_TIME = {"from": "from", "von": "from", "od": "from", "to": "to", "bis": "to", "do": "to"}

_UNIT_IN_BRACKETS = re.compile(r"(.+?)\s*[(\[]\s*(?:in\s+)?([^()\[\]]+)[)\]]")
_UNIT_AT_END = re.compile(r"(.+?)(?:[\s_,/.-]+(?:in\s+)?|(?<=[a-z])(?=[A-Z]))([A-Za-z:]+)\.?")
_TYPE = re.compile(r"([^\[]+)\[(.+)\]")


def type_of(field: str) -> str:
    """The train type of a field such as run_time[freight]; "" if it has none."""
    return field.partition("[")[2][:-1]


def read_headers(texts: Sequence[str], layout: Layout) -> list[Header]:
    """What each column under this header row holds."""
    headers = [read_header(text, layout) if text else Header() for text in texts]
    if layout is CLOSURES:
        points = [_POINT_OR_TIME.get(plain(text)) for text in texts]
        pairs = list(zip(headers, points, strict=True))
        if {"start", "end"} <= {header.field for header, point in pairs if not point}:
            return [Header(point) if point else header for header, point in pairs]
    return headers


def read_header(text: str, layout: Layout) -> Header:
    """What a column with this header holds.

    >>> read_header("Run time [freight] (s)", LINE)
    Header(field='run_time[freight]', unit='s', sure=True)
    """
    text = text[:300].rstrip("*: ")
    readings: list[tuple[str, str | None]] = []
    for pattern in (_UNIT_IN_BRACKETS, _UNIT_AT_END):
        if (match := pattern.fullmatch(text)) and plain(match[2]) in UNITS:
            readings.append((match[1], UNITS[plain(match[2])]))
    readings.append((text, UNITS.get(plain(text))))
    link = _TYPE.fullmatch(text) if layout is TRAINS else None
    if link and link[2].strip() and layout.synonyms.get(plain(link[1])) == ("after", True):
        return Header(f"after[{link[2].strip()}]")  # It has no unit, so a kind may be S or M.
    # Guesses come last, so "length_m" is that field, and no "length" in metres.
    readings.sort(key=lambda reading: not layout.synonyms.get(plain(reading[0]), ("", True))[1])
    for name, unit in readings:
        typed = _TYPE.fullmatch(name) if layout is LINE else None
        word = plain(typed[1] if typed else name)
        if word in layout.synonyms and (word or name == "#"):
            field, sure = layout.synonyms[word]
            if not typed or not typed[2].strip():
                return Header(field, unit, sure)
            if layout.by_name[field].variants:
                return Header(f"{field}[{typed[2].strip()}]", unit, sure)
    if (match := _UNIT_IN_BRACKETS.fullmatch(text)) and plain(match[1]) in layout.synonyms:
        return Header(layout.synonyms[plain(match[1])][0], sure=False)  # As "Direction (1/2)".
    return Header()
