"""Lengths of time: 4.5, 4:30, 0:04:30, 270 s, 4 min."""

import re
from datetime import timedelta
from decimal import ROUND_HALF_UP, Decimal
from functools import cache

from strsp2.base import limits
from strsp2.base.errors import Fault, InputError
from strsp2.base.fields import tidy_text
from strsp2.io.cells.numbers import parse_number, read_numbers, with_decimals
from strsp2.io.cells.table import Place, Table, narrow
from strsp2.io.files.grid import Cell
from strsp2.io.files.number_formats import UNITS

SECONDS_IN = {"s": 1, "min": 60, "h": 3600}
UNIT_NAMES = {"s": "seconds", "min": "minutes", "h": "hours"}
REMEDY = "Write a duration as 4.5 (minutes), 4:30 (min:s), 0:04:30 or 270 s."
AS_MINUTES = 'read as minutes:seconds. For hours:minutes, add "(h:mm)" to the header.'
TOO_LONG = f"this is over the limit of {limits.MAX_DAYS} days. Check the value and its unit."

_COLONS = re.compile(r"(?:(\d+) days?,? )?(?:(\d+):(?=[0-5]?\d:))?(\d+):([0-5]\d(?:[.,]\d+)?)")
_PART = re.compile(r"(\d+(?:[.,]\d+)?)\s*([a-z]+\.?|['′\"″])\s*")
_HOURS_AND_MINUTES = re.compile(r"\d+ ?h ?[0-5]\d")
_DOTTED = re.compile(r"\d+[.,][0-5]\d")
_SIGNS = {"'": "min", "′": "min", '"': "s", "″": "s"}


def parse_with_units(text: str) -> Decimal | None:
    """Seconds in text such as "1 h 5 min", or ISO 8601's "PT4M30S"."""
    text = with_decimals(text).casefold().removeprefix("pt")
    text += " min" if _HOURS_AND_MINUTES.fullmatch(text) else ""
    parts = _PART.findall(text) if len(text) <= 40 and not _PART.sub("", text) else []
    units = [_SIGNS.get(word) or UNITS.get(word.rstrip(".")) for _, word in parts]
    if not parts or not set(units) <= SECONDS_IN.keys() or len(set(units)) < len(units):
        return None
    amounts = (Decimal(number.replace(",", ".")) for number, _ in parts)
    return sum((a * SECONDS_IN[str(u)] for a, u in zip(amounts, units, strict=True)), Decimal(0))


def parse_duration(text: str, unit: str | None = None) -> Decimal | None:
    """Seconds. `unit` is that of a bare number, or "h:mm" if 4:30 means hours and minutes.

    >>> [int(parse_duration(text)) for text in ("4,5", "4:30", "0:04:30", "270 s", "4 min 30 s")]
    [270, 270, 270, 270, 270]
    """
    if (number := parse_number(text)) is not None:
        return number * SECONDS_IN.get(unit or "", 60)
    if len(text) <= 40 and (match := _COLONS.fullmatch(text.removesuffix("min").strip())):
        days, hours, minutes, seconds = (Decimal(g.replace(",", ".")) for g in match.groups("0"))
        total = days * limits.DAY + hours * 3600 + minutes * 60 + seconds
        return total * 60 if unit in ("h:mm", "h") and match[2] is None else total
    return parse_with_units(text)


def whole_seconds(table: Table, exact: dict[Place, Decimal]) -> dict[Place, int]:
    """Round to whole seconds, and say so. A spreadsheet's stray microseconds go unsaid."""
    rounded = {cell: int(value.to_integral_value(ROUND_HALF_UP)) for cell, value in exact.items()}
    stray = Decimal("0.002")
    changed = [cell for cell, value in exact.items() if abs(value - rounded[cell]) > stray]
    table.remark(changed, "rounded to the nearest whole second.")
    return rounded


def is_duration(text: str) -> bool:
    return parse_duration(narrow(text)) is not None


def read_durations(table: Table, name: str, least: int = 1) -> dict[int, int]:
    """The column's valid durations, by position of the row. A running time's `least` is 1."""
    cells = table.values(name)
    if not cells:
        return {}
    unit, numbers = table.unit(name), read_numbers(table, cells)
    parse, exact = cache(parse_duration), {}
    for cell in cells:
        seconds = parse(str(numbers.get(cell, cell.text)), unit)
        if seconds is None:
            table.fault(f"this is not a duration. {REMEDY}", cell)
        elif least and seconds < Decimal("0.5"):
            table.fault("a running time must be above 0: at least one second.", cell)
        elif seconds < 0:
            table.fault("this is below 0. Give 0 or more, or leave it empty.", cell)
        elif seconds > limits.MAX_TIME:
            table.fault(TOO_LONG, cell)
        else:
            exact[cell] = seconds
    _explain(table, name, exact, list(numbers))
    return {cell.at: seconds for cell, seconds in whole_seconds(table, exact).items()}


def duration_cell(seconds: int | None, as_text: bool = False) -> Cell:
    """A wait or a stop, in a form that leaves no doubt about its unit."""
    if seconds is None:
        return None
    if not as_text:
        return timedelta(seconds=seconds)
    minutes, rest = divmod(seconds, 60)
    return f"{minutes} min {rest} s".removeprefix("0 min ") if rest else f"{minutes} min"


def read_margin(value: str, label: str) -> int:
    """A clearance or crossing margin that the user typed, in seconds. Empty means 0."""
    seconds = parse_duration(tidy_text(value) or "0")
    if seconds is None or seconds < 0:
        message = f"this is not a duration of 0 or more. {REMEDY}"
    elif seconds > limits.MAX_TIME:
        message = TOO_LONG
    elif seconds != int(seconds):
        message = f"this is {seconds.normalize():f} s. Give whole seconds."
    else:
        return int(seconds)
    raise InputError(Fault(message, label, value=value))


def read_time_step(value: str, label: str) -> int:
    """A time step that the user typed, in seconds. Empty means none, which is a step of 1."""
    seconds = read_margin(value, label) if tidy_text(value) else 1
    if not seconds or SECONDS_IN["h"] % seconds:
        message = "this does not divide an hour. Give a step such as 15 s, 30 s or 1 min."
        raise InputError(Fault(message, label, value=value))
    return seconds


def _explain(table: Table, name: str, exact: dict[Place, Decimal], bare: list[Place]) -> None:
    unit = table.unit(name)
    if bare:
        table.facts.append(f"Bare numbers in {name} are {UNIT_NAMES.get(unit or '', 'minutes')}.")
    if unit or not exact:
        return
    short = [cell for cell in exact if cell.text.count(":") == 1]
    long = [cell for cell in exact if cell.text.count(":") == 2]
    if short and _may_be_hours(table, name, exact, short, long):
        said = table.advice(AS_MINUTES, "read as minutes:seconds. For hours, write 1:05:00.")
        table.remark(sorted(short, key=lambda cell: exact[cell] or limits.DAY), said)
    elif short:
        table.facts.append(f"{short[0].text} in {name} is minutes:seconds.")
    if name.startswith("run_time") and min(exact.values()) >= 3600:
        meaning = "minutes" if bare else "hours:minutes:seconds"
        table.remark(list(exact), f"read as {meaning}, so every segment takes an hour or more.")
    elif name.startswith("run_time") and table.grid.source:
        least = min(exact.values())
        hours = [cell for cell in long if exact[cell] >= max(Decimal(3600), 20 * least)]
        table.remark(hours, "read as hours:minutes:seconds, far longer than the other segments.")
    if (
        bare
        and all(_DOTTED.fullmatch(c.text) for c in bare)
        and any(exact.get(c, 0) % 15 for c in bare)
    ):
        table.remark(bare, "read as decimal minutes. For minutes and seconds, write a colon.")


def _may_be_hours(
    table: Table, name: str, exact: dict[Place, Decimal], short: list[Place], long: list[Place]
) -> bool:
    """Whether a cell such as 0:07 or 1:05 is too short as minutes:seconds to be beyond doubt."""
    times = [exact[cell] for cell in short if exact[cell]]
    if not times or long or table.grid.sheet:
        return bool(times)
    if name.startswith("run_time"):
        # An editor writes half a minute as 0:30 itself.
        return min(times) < (60 if table.grid.source else 15) or max(times) < 60
    is_brief = name.startswith(("stop", "starting", "braking", "entry_gap"))
    return min(times) < 10 if is_brief else min(times) <= 180
