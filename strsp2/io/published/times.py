"""The times in one cell of a published timetable: 7:15, x 7.15, 07 15½, 715, 7:15 PM, 7:15/7:17."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from datetime import date
from typing import Literal, NamedTuple

from strsp2.base.limits import DAY

HOUR = 3600
ESTIMATED = "~"

# How a time is written: 7:15, 7.15, 07 15, 7h15, 715 or, for 0:04 or 4.00, just 4.
Style = Literal["colon", "dot", "space", "letter", "digits", "short"]
# What a sheet's plain numbers are: nothing, hours and minutes as 9.1, or as 910.
Numbers = Literal["no times", "decimal", "digits"]


class Time(NamedTuple):
    """`seconds` includes any day that the cell names. `note` is what stands beside the time."""

    seconds: int
    style: Style
    note: str = ""


_FRACTIONS = {"¼": 15, "½": 30, "¾": 45}
_MARKED: dict[Style, str] = {
    "colon": r"(?P<h>\d{1,4}) ?[:時时시] ?(?P<m>[0-5]\d)[分분]?(?:[:.](?P<s>[0-5]\d)(?:\.\d+)?)?",
    "dot": r"(?P<h>[0-3]?\d)\.(?P<m>[0-5]\d)(?:[.:](?P<s>[0-5]\d))?",
    "space": r"(?P<h>[0-2]?\d)[ /](?P<m>[0-5]\d)(?: (?P<s>[0-5]\d))?",
    "letter": r"(?P<h>[0-2]?\d) ?[a-zHч*] ?(?P<m>[0-5]\d)",
}
_PLAIN: dict[Numbers, dict[Style, str]] = {
    "no times": {},
    "decimal": {"dot": r"(?P<h>[0-3]?\d)[.,](?P<m>[0-5]\d?)", "short": r"(?P<h>[0-2]?\d)"},
    "digits": {
        "digits": r"(?P<h>[0-2]?\d)(?P<m>[0-5]\d)(?P<s>[0-5]\d)?",
        "short": r"(?P<m>[0-5]?\d)",
    },
}
_DATE = re.compile(r"(\d{4})[-/](\d\d?)[-/](\d\d?)[ T]+|(\d\d?)\.(\d\d?)\.(\d{4}),? +")
_DAYS_LATER = re.compile(r" ?\(?\+ ?(\d{1,3})\)?$")
_INEXACT = re.compile(r"\d\d?[.,]\d\d(?:0{8}|9{8})\d+")  # As 9.12 comes out of a spreadsheet.
_FOOTNOTE = re.compile(r"\[\w{1,2}\]|(?<=\d) ?\(\d\)|(?<=\d) \d\)|[¹²³⁰-⁹①-⑳]")
_NOTE = r"[\W_]{0,3}(?:[^\W\d_]{1,4}|[aApP]\. ?[mM])?[\W_]{0,3}"
_TWO = re.compile(r"(.*?\d[:.]\d\d(?::\d\d)?\D*?) ?[ /–-] ?(\D{0,5}\d\d?[:.]\d\d.*)")
_PATTERNS = {
    numbers: [
        (style, re.compile(time if style == "short" else f"(?P<a>{_NOTE}){time}(?P<b>{_NOTE})"))
        for style, time in (*_MARKED.items(), *plain.items())
    ]
    for numbers, plain in _PLAIN.items()
}
_HALVES = {"am": 0, "午前": 0, "오전": 0, "上午": 0, "pm": 12, "午後": 12, "오후": 12, "下午": 12}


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
    found = _fractions_of_a_day(distinct) or {
        text: times for text in distinct if (times := times_in(text, numbers))
    }
    halves = _HALVES | ({"a": 0, "p": 12} if _letters_are_halves(found.values()) else {})
    return {text: tuple(_on_24_hours(t, halves) for t in times) for text, times in found.items()}


def half_of_day(text: str) -> int | None:
    """The hour at which the half of the day that `text` names begins: 0 for AM and 12 for PM."""
    return _HALVES.get(_letters(text))


def step(first: int, second: int) -> int:
    """From one time of day to another by the shorter way round the clock; negative if back."""
    return (second - first + DAY // 2) % DAY - DAY // 2


def _time(text: str, numbers: Numbers) -> Time | None:
    seconds = sum(part for sign, part in _FRACTIONS.items() if sign in text)
    text = _FOOTNOTE.sub("", re.sub("[¼½¾]", "", text))
    text = " ".join(unicodedata.normalize("NFKC", text).split())
    if not text.isascii():
        text = "".join(str(int(sign)) if sign.isdecimal() else sign for sign in text)
    if _INEXACT.fullmatch(text):
        text = f"{float(text.replace(',', '.')):.2f}"
    dated, later = _DATE.match(text), _DAYS_LATER.search(text)
    days = (_day(dated) if dated else 0) + (int(later[1]) if later else 0)
    text = text[dated.end() if dated else 0 : later.start() if later else None]
    for style, pattern in _PATTERNS[numbers]:
        match = pattern.fullmatch(text)
        if match:
            parts = match.groupdict("")
            hours, minutes, rest = (parts.get(name) or "0" for name in "hms")
            minutes = minutes.ljust(2, "0") if style == "dot" else minutes
            seconds += days * DAY + int(hours) * HOUR + int(minutes) * 60 + int(rest)
            return Time(seconds, style, (parts.get("a", "") + parts.get("b", "")).strip())
    return None


def _day(match: re.Match[str]) -> int:
    """A spreadsheet writes a time that is a little past 24:00 as a date in 1900, which is none."""
    year, month, day = map(int, match.group(1, 2, 3) if match[1] else match.group(6, 5, 4))
    try:
        return date(year, month, day).toordinal() if year > 1904 else 0
    except ValueError:
        return 0


def _fractions_of_a_day(texts: set[str]) -> dict[str, tuple[Time, ...]]:
    """Time cells that have lost their format, if most numbers are such: 0.2708333 is 6:30."""
    days = {t: float(t.replace(",", ".")) for t in texts if re.fullmatch(r"[01][.,]\d+", t)}
    exact = [t for t, day in days.items() if len(t) > 6 and abs((day * DAY + 1) % 30 - 1) < 0.5]
    if len(exact) <= max(2, len(days) / 2, sum(":" in text for text in texts)):
        return {}
    return {text: (Time(round(day * DAY), "colon"),) for text, day in days.items()}


def _plain_numbers(texts: set[str]) -> Numbers:
    """Times outnumber the train numbers and kilometres, when each value is counted once."""
    styles = Counter(time.style for text in texts for time in times_in(text, "digits"))
    decimals = sum(bool(re.fullmatch(r"[0-2]?\d[.,][0-5]\d?", text)) for text in texts)
    if styles["digits"] > max(5 * styles["colon"], decimals, styles["space"], styles["letter"]):
        return "digits"
    marked = styles["colon"] + styles["space"] + styles["letter"]
    return "decimal" if decimals > 1.5 * marked else "no times"


def _letters_are_halves(cells: Iterable[tuple[Time, ...]]) -> bool:
    """As footnotes, a and p stand beside a few times only, and beside hours above 12 too."""
    times = [time for cell in cells for time in cell if time.style != "short"]
    marked = [time for time in times if _letters(time.note) in ("a", "p")]
    return len(marked) > 0.7 * len(times) and all(t.seconds < 13 * HOUR for t in marked)


def _on_24_hours(time: Time, halves: dict[str, int]) -> Time:
    half, hours = halves.get(_letters(time.note)), time.seconds % DAY // HOUR
    if half is None or hours > 12:
        return time
    return time._replace(seconds=time.seconds + (hours % 12 + half - hours) * HOUR, note="")


def _letters(text: str) -> str:
    return "".join(filter(str.isalpha, text)).casefold()
