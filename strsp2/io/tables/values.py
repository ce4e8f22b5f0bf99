"""Reading and writing the plain fields of a table, each by its entry in `layouts.py`."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import timedelta
from functools import partial
from typing import Any, NamedTuple

from strsp2.base import limits
from strsp2.base.fields import CLOSED, EVERY_DAY, MOST_DEGREES, kinds_in
from strsp2.base.times import format_minutes_seconds
from strsp2.io.cells.durations import duration_cell, is_duration, read_durations
from strsp2.io.cells.field import Field, Layout, Value, plain
from strsp2.io.cells.flags import read_flags, read_flags_if_any
from strsp2.io.cells.headers import type_of
from strsp2.io.cells.numbers import parse_number
from strsp2.io.cells.stations import Stations
from strsp2.io.cells.table import Table, narrow
from strsp2.io.files.grid import Cell, Sheet
from strsp2.io.files.number_formats import UNITS
from strsp2.railway.line import Line

# A sheet's cells by header.
Columns = dict[str, Sequence[Cell]]

_UNLIMITED = {"unlimited", "any", "inf", "infinite", "∞", "unbegrenzt", "illimite"}
# For a length, "m" means metres, though `UNITS` has it as minutes.
METRES_IN = {"min": 1, "metres": 1, "km": 1000, "mi": 1609.344}
_WORD_AT_END = re.compile(r"\s*([a-zA-Z]+)$")
_THOUSANDS = re.compile(r"[1-9]\d?[.,]\d{3}")
_DEGREES = re.compile(
    r"(?P<sign>[-−+]?)(?P<degrees>[\d.,]+)\s*"
    r"(?:°\s*(?:(?P<minutes>[\d.,]+)\s*['′]\s*(?:(?P<seconds>[\d.,]+)\s*(?:\"|″|′′|'')\s*)?)?)?"
    r"(?P<side>[NSEW]?)"
)


def read_plain(table: Table, types: Sequence[str] = ()) -> list[dict[str, Any]]:
    """For each row, its filled plain fields as the record takes them.

    `types` are the train types as the other columns spell them.
    """
    rows, spelt = [dict[str, Any]() for _ in table.rows], list(types)
    for field in table.layout.fields:
        if field.value is None:
            continue
        kind = _KINDS[field.value]
        if table.grid.source and not field.strict:
            _ignore_if_uncomputed(table, field.name)
            kind.ignore_if_other(table, field.name)
        for name in [name for name in table.position if name.partition("[")[0] == field.name]:
            variant = _as_spelt(type_of(name), spelt)
            for at, value in kind.read(table, name).items():
                if variant:
                    rows[at].setdefault(field.variants, {})[variant] = value
                else:
                    rows[at][name] = value
    return rows


def plain_columns(
    layout: Layout,
    records: Sequence[Mapping[str, Any]],
    as_text: bool = False,
    always: Collection[str] = (),
    variant: str = "",
) -> Columns:
    """The plain columns that hold anything, for records given as their fields by name.

    With a `variant`, such as a train type, they are its own columns.
    """
    columns: Columns = {}
    for field in layout.fields:
        if field.value is None or (variant and not field.variants):
            continue
        write, usual = _KINDS[field.value].write, layout.usual(field.name)
        if variant:
            values = [record[field.variants].get(variant) for record in records]
        else:
            values = [_unless_usual(record.get(field.name), field, usual) for record in records]
        if field.name in always or any(value is not None for value in values):
            cells = [None if value is None else write(value, as_text) for value in values]
            columns[type_header(field.name, variant) if variant else field.name] = cells
    return columns


def sheet_of(columns: Columns) -> Sheet:
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def type_header(name: str, kind: str) -> str:
    """A type that is called like a unit needs a unit after it, to be told from one."""
    return f"{name}[{kind}]" + (" (min)" if plain(kind.removeprefix("in ")) in UNITS else "")


def line_duration(seconds: int, as_text: bool) -> Cell:
    return format_minutes_seconds(seconds) if as_text else timedelta(seconds=seconds)


def station_names(table: Table, name: str, line: Line | None) -> dict[int, str]:
    """By position of the row, as the line spells them. With no `line`, any name passes."""
    if line is None:
        return _read_texts(table, name)
    return {at: line.points[point] for at, point in Stations(line).read(table, name).items()}


def number_and_unit(text: str) -> tuple[str, str | None]:
    """
    >>> number_and_unit("4.5 km"), number_and_unit("900"), number_and_unit("9 furlongs")
    (('4.5', 'km'), ('900', None), ('9', 'unknown'))
    """
    number, *word = _WORD_AT_END.split(text[:100])
    return number, UNITS.get(word[0].casefold(), "unknown") if word else None


def _unless_usual(value: Any, field: Field, usual: Any) -> Any:
    """A usual turnaround of 5 min is worth showing. A usual yes, or a single track, is not."""
    is_plain_default = not usual or field.value in (Value.FLAG, Value.TRACKS)
    return None if value == usual and is_plain_default else value


def _as_spelt(kind: str, spelt: list[str]) -> str:
    """The type of `spelt` that is meant. A new one is added to them."""
    if kind and kind not in spelt:
        same = [each for each in spelt if plain(each) == plain(kind) != ""]
        if same:
            return same[0]
        spelt.append(kind)
    return kind


def _read_texts(table: Table, name: str) -> dict[int, str]:
    return {at: text for at, text in enumerate(table.texts(name)) if text}


def _read_flags(table: Table, name: str) -> dict[int, bool]:
    own_words = {"double": True, "single": False} if name == "double_track" else {}
    if table.layout.by_name[name].strict:
        return read_flags(table, name, **own_words)
    return read_flags_if_any(table, name)


def _read_tracks(table: Table, name: str) -> dict[int, int | str]:
    found: dict[int, int | str] = {}
    for cell in table.values(name):
        number = parse_number(cell.text)
        if (plain(cell.text) or cell.text) in _UNLIMITED:
            found[cell.at] = "unlimited"
        elif number is not None and number in range(1, limits.MAX_TRACKS + 1):
            found[cell.at] = int(number)
        else:
            remedy = f'Give 1 up to the limit of {limits.MAX_TRACKS}, or "unlimited".'
            table.fault(f"this is not a number of tracks. {remedy}", cell)
    return found


def _read_metres(table: Table, name: str) -> dict[int, float]:
    found, grouped = {}, []
    for cell in table.values(name):
        text, unit = number_and_unit(cell.text)
        number = parse_number(text) or 0
        factor = METRES_IN.get(unit or table.meanings[table.position[name]].unit or "metres", 0)
        if factor == 1 and _THOUSANDS.fullmatch(text):
            number *= 1000
            grouped.append(cell)
        if 0 < float(number) * factor < 1e9:
            found[cell.at] = float(number) * factor
        else:
            table.fault("this is not a length. Give metres above 0, or leave it empty.", cell)
    table.remark(grouped, "the mark was read as separating thousands, not decimals.")
    return found


def _degrees(text: str, sides: str = "NSEW") -> float | None:
    """
    >>> _degrees("57,125"), _degrees("3.5° W"), _degrees("57° 7' 30″ N"), _degrees("3 W", "NS")
    (57.125, -3.5, 57.125, None)
    """
    match = _DEGREES.fullmatch(text[:60].upper())
    if not match or match["side"] not in sides:
        number = parse_number(text)  # As 1e-05.
        return None if number is None else float(number)
    parts = [parse_number(match[name] or "0") for name in ("degrees", "minutes", "seconds")]
    if None in parts:
        return None
    size = float(sum((part or 0) / 60**place for place, part in enumerate(parts) if part))
    return -size if match["sign"] in ("-", "−") or match["side"] in ("S", "W") else size


def _read_degrees(most: int, sides: str, table: Table, name: str) -> dict[int, float]:
    found = {}
    for cell in table.values(name):
        degrees = _degrees(cell.text, sides)
        if degrees is not None and abs(degrees) <= most:
            found[cell.at] = degrees
        else:
            table.fault(f"give degrees from -{most} to {most}, such as 52.105.", cell)
    return found


def _read_kinds_of_day(table: Table, name: str) -> dict[int, tuple[str, ...]]:
    found = {}
    for at, text in _read_texts(table, name).items():
        words = set(map(str.casefold, kinds_in(text)))
        if CLOSED in words:
            message = f'"{CLOSED}" is the calendar\'s word for no trains. Use another name.'
            table.fault(message, table.cell(at, name))
        elif not words & EVERY_DAY:
            found[at] = kinds_in(text)
    return found


def _ignore_if_uncomputed(table: Table, name: str) -> None:
    """A formula among the notes need not keep a timetable from being read."""
    column = table.position.get(name)
    formulas = [fault for (_, at), fault in table.grid.uncomputed.items() if at == column]
    if formulas and table.layout.by_name[name].value is Value.TEXT:
        table.ignore(name, "it has a formula that was never computed")
        if name not in table.position:
            table.faults = [fault for fault in table.faults if fault not in formulas]


def _ignore_if_codes(table: Table, name: str) -> None:
    """Dates, or codes such as 1111100, can be too many to be meant as kinds of day."""
    kinds = kinds_in(set(table.texts(name)))
    if len(kinds) > limits.MAX_KINDS and not any(map(str.isalpha, "".join(kinds))):
        table.ignore(name, f"it holds over {limits.MAX_KINDS} codes, and no names of kinds of day")


def _ignore_unless(fits: Callable[[str], bool], what: str) -> Callable[[Table, str], None]:
    return lambda table, name: table.ignore_unless(name, fits, f"it holds no {what}")


def _is_length(text: str) -> bool:
    return parse_number(number_and_unit(narrow(text))[0]) is not None


def _number(value: float, as_text: bool) -> Cell:
    return int(value) if value == int(value) else repr(value) if as_text else value


class _Kind(NamedTuple):
    """`read` gives a column's valid values by position of the row. `write` takes `as_text`."""

    read: Callable[[Table, str], Mapping[int, Any]]
    write: Callable[[Any, bool], Cell] = lambda value, _: value
    ignore_if_other: Callable[[Table, str], None] = lambda *_: None


_DURATION = _Kind(
    partial(read_durations, least=0), duration_cell, _ignore_unless(is_duration, "durations")
)
_IF_NO_DEGREES = _ignore_unless(lambda text: _degrees(narrow(text)) is not None, "degrees")
_KINDS = {
    Value.TEXT: _Kind(_read_texts),
    Value.FLAG: _Kind(_read_flags, lambda flag, _: "yes" if flag else "no"),
    Value.DURATION: _DURATION,
    Value.MINUTES_SECONDS: _DURATION._replace(write=line_duration),
    Value.METRES: _Kind(_read_metres, _number, _ignore_unless(_is_length, "lengths")),
    Value.LATITUDE: _Kind(
        partial(_read_degrees, MOST_DEGREES["lat"], "NS"), _number, _IF_NO_DEGREES
    ),
    Value.LONGITUDE: _Kind(
        partial(_read_degrees, MOST_DEGREES["lon"], "EW"), _number, _IF_NO_DEGREES
    ),
    Value.TRACKS: _Kind(_read_tracks),
    Value.KINDS_OF_DAY: _Kind(
        _read_kinds_of_day, lambda kinds, _: ", ".join(kinds), _ignore_if_codes
    ),
}
