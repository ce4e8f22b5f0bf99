"""The times in one cell of a published timetable: 7:15, x 7.15, 07 15½, 715, 7:15 PM, 7:15/7:17."""

import re
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from typing import Literal, NamedTuple

from strsp2.base.limits import DAY, HOUR
from strsp2.io.cells import clocks
from strsp2.io.cells.clocks import HALF_DAY, HALVES, Clock, clock_step, parse_clock
from strsp2.io.cells.dates import parse_date
from strsp2.io.cells.table import narrow

ESTIMATED = "~"

# How a time is written: 7:15, 7.15, 07 15, 7h15, 715 or, for 0:04 or 4.00, just 4.
Style = Literal["colon", "dot", "space", "letter", "digits", "short"]
# What a sheet's plain numbers are: nothing, hours and minutes as 9.1, or as 910.
Numbers = Literal["no times", "decimal", "digits"]


class Time(NamedTuple):
    """`seconds` includes any day that the cell names. `note` is what stands beside the time.

    Brackets around it, or a slash in it, mean that the train `passes`.
    """

    seconds: int
    style: Style
    note: str = ""
    passes: bool = False


_STYLES: dict[str, Style] = {".": "dot", " ": "space", "h": "letter", "ч": "letter"}
_INEXACT = re.compile(r"\d\d?[.,]\d\d(?:0{8}|9{8})\d+")  # As 9.12 comes out of a spreadsheet.
_FOOTNOTE = re.compile(r"\[\w{1,2}\]|(?<=\d) ?\(\d\)|(?<=\d) \d\)|[¹²³⁰-⁹①-⑳]")
_NOTE = r"[\W_]{0,3}(?:[^\W\d_]{1,4}|[aApP]\. ?[mM])?[\W_]{0,3}"
_TWO = re.compile(r"(.*?\d[:.]\d\d(?::\d\d)?\D*?) ?[ /–-] ?(\D{0,5}\d\d?[:.]\d\d.*)")
_NOTED = re.compile(rf"({_NOTE})(\d(?:.*[\d¼½¾])?[分분]?)({_NOTE})")
# Working timetables put a footnote in place of the colon, as in 07w15, and a slash for a pass.
_NOTE_INSIDE = re.compile(r"^([0-2]?\d) ?([a-zH*/]) ?(?=[0-5]\d[¼½¾]?$)")
_PASS = re.compile(r"\d\d? ?/ ?\d\d[¼½¾]?")
_HALVES = HALVES | {"am": 0, "pm": 12}
# Plain numbers are only taken as times if they outnumber the clear times by these factors, as a
# sheet of clear times has train numbers and kilometres too.
_DIGITS_PER_COLON, _DECIMALS_PER_MARKED = 5, 1.5
# If this share of the times has an a or a p, those are no footnotes.
_MOSTLY = 0.7
# Two times of a twelve-hour clock that seem this far apart lie on both sides of one o'clock.
PAST_ONE = 9 * HOUR


def step(first: int, second: int) -> int:
    """From one time to another by the shorter way round the clock, so also from 12:55 to 1:03."""
    found = clock_step(first, second)
    if abs(found) > PAST_ONE and all(HOUR <= time < HALF_DAY + HOUR for time in (first, second)):
        return found - HALF_DAY if found > 0 else found + HALF_DAY
    return found


def times_in(text: str, numbers: Numbers = "no times") -> tuple[Time, ...]:
    """None, one, or an arrival and a departure.

    >>> [time.seconds for text in ("x 7.15", "07 15½", "7:15/7:17") for time in times_in(text)]
    [26100, 26130, 26100, 26220]
    """
    if len(text) > 40 or not any(map(str.isdigit, text)):
        return ()
    two = _TWO.fullmatch(text)
    found = [_time(part, numbers) for part in (two.groups() if two else [text])]
    return tuple(filter(None, found)) if all(found) else ()


def sheet_times(texts: Iterable[str]) -> dict[str, tuple[Time, ...]]:
    """The times in each text of one sheet. The sheet as a whole settles what 9.1 and 7:15a mean."""
    distinct = set(texts)
    numbers = _plain_numbers(distinct)
    found = _in_a_stated_unit(distinct) or _fractions_of_a_day(distinct)
    found = found or {text: times for text in distinct if (times := times_in(text, numbers))}
    halves = _HALVES | ({"a": 0, "p": 12} if _letters_are_halves(found.values()) else {})
    return {text: tuple(_on_24_hours(t, halves) for t in times) for text, times in found.items()}


def half_of_day(text: str) -> int | None:
    """The hour at which the half of the day that `text` names begins: 0 for AM and 12 for PM."""
    return _HALVES.get(_letters(text))


def _time(text: str, numbers: Numbers) -> Time | None:
    text = " ".join(narrow(_FOOTNOTE.sub("", text)).split())
    if _INEXACT.fullmatch(text):
        text = f"{float(text.replace(',', '.')):.2f}"
    if noted := _NOTED.fullmatch(text):
        before, bare, after = noted.groups()
        passes = ("(" in before and ")" in after) or bool(_PASS.fullmatch(bare))
        bare = _NOTE_INSIDE.sub(lambda m: m[1] + (" " if m[2] == "/" else "h"), bare)
        note, clock = (before + after).strip(), parse_clock(bare)
        if clock and clock.separator:
            found = _as_time(clock, _STYLES.get(clock.separator, "colon"), note)
        else:
            found = _number(bare, note, numbers)
        if found:
            return found._replace(passes=passes)
    clock = parse_clock(text)  # As 7 PM, or 01:10 (+1).
    if clock and (clock.separator or clock.twelve_hours):
        return _as_time(clock, _STYLES.get(clock.separator, "colon"), "")
    return None


def _number(text: str, note: str, numbers: Numbers) -> Time | None:
    is_short = len(text) <= 2
    if numbers == "no times" or (is_short and note):
        return None
    clock = clocks.digits_as_clock(text) if numbers == "digits" else clocks.decimal_as_clock(text)
    style: Style = "short" if is_short else "digits" if numbers == "digits" else "dot"
    return clock and _as_time(clock, style, note)


def _as_time(clock: Clock, style: Style, note: str) -> Time | None:
    """A spreadsheet writes a time that is a little past 24:00 as a date in 1900, which is none."""
    day = parse_date(clock.date, day_first=True) if clock.date else None
    if clock.date and not day:
        return None
    days = day.toordinal() if day and day.year > 1904 else 0
    return Time(int(clock.seconds) + days * DAY, style, note)


def _in_a_stated_unit(texts: set[str]) -> dict[str, tuple[Time, ...]]:
    """Our own working timetable of a list in bare numbers says in its key what they count."""
    said = " ".join(texts)
    unit = 60 if "Times are in minutes." in said else int("Times are in seconds." in said)
    numbers = (re.fullmatch(r"(\(?~?)(\d{1,9}(?:\.\d+)?)\)?", text) for text in texts if unit)
    return {
        n[0]: (Time(round(float(n[2]) * unit), "digits", n[1].strip("("), "(" in n[1]),)
        for n in filter(None, numbers)
    }


def _fractions_of_a_day(texts: set[str]) -> dict[str, tuple[Time, ...]]:
    """Time cells that have lost their format, if most numbers are such: 0.2708333 is 6:30."""
    days = {t: float(t.replace(",", ".")) for t in texts if re.fullmatch(r"[01][.,]\d+", t)}
    exact = [t for t, day in days.items() if len(t) > 6 and abs((day * DAY + 1) % 30 - 1) < 0.5]
    if len(exact) <= max(2, len(days) / 2, sum(":" in text for text in texts)):
        return {}
    return {
        text: (Time(int(clocks.days_as_clock(Decimal(day)).seconds), "colon"),)
        for text, day in days.items()
    }


def _plain_numbers(texts: set[str]) -> Numbers:
    """Times outnumber the train numbers and kilometres, when each value is counted once."""
    styles = Counter(time.style for text in texts for time in times_in(text, "digits"))
    decimals = sum(bool(re.fullmatch(r"[0-2]?\d[.,][0-5]\d?", text)) for text in texts)
    if styles["digits"] > max(
        _DIGITS_PER_COLON * styles["colon"], decimals, styles["space"], styles["letter"]
    ):
        return "digits"
    marked = styles["colon"] + styles["space"] + styles["letter"]
    return "decimal" if decimals > _DECIMALS_PER_MARKED * marked else "no times"


def _letters_are_halves(cells: Iterable[tuple[Time, ...]]) -> bool:
    """As footnotes, a and p stand beside a few times only, and beside hours above 12 too."""
    times = [time for cell in cells for time in cell if time.style != "short"]
    marked = [time for time in times if _letters(time.note) in ("a", "p")]
    return len(marked) > _MOSTLY * len(times) and all(t.seconds < 13 * HOUR for t in marked)


def _on_24_hours(time: Time, halves: dict[str, int]) -> Time:
    half, hours = halves.get(_letters(time.note)), time.seconds % DAY // HOUR
    if half is None or hours > 12:
        return time
    return time._replace(seconds=time.seconds + (hours % 12 + half - hours) * HOUR, note="")


def _letters(text: str) -> str:
    return "".join(filter(str.isalpha, text)).casefold()
