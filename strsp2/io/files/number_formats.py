"""A workbook's number as text, with what its number format adds: a clock, zeros or a unit."""

import re
from datetime import datetime, time, timedelta

from openpyxl.styles.numbers import is_date_format, is_timedelta_format

from strsp2.base import limits
from strsp2.io.files.grid import cell_text

EPOCH = datetime(1899, 12, 30)
# A unit is seconds, minutes or hours for bare numbers, or says how to read a clock-like value.
UNITS = {
    word: unit
    for unit, words in {
        "s": "s sec secs second seconds sek sekunden 秒",
        "min": "m min mins minute minutes minuten 分",
        "h": "h hr hrs hour hours std",
        "h:mm": "hmm hhmm hhmmss hmmss clock",
        "m:ss": "mss mmss minsec",
        "km": "km kilometres kilometers",
        "mi": "mi miles",
        "metres": "metres meters",
    }.items()
    for word in words.split()
}
_UNIT_AT_END = re.compile(r"(?:General|[#0?.,]+)\s*([^\W\d]+)\.?\s*")
_HOURS_AND_MINUTES = re.compile(r'h\]?(?:\\?[:.]|"[:.]")m')


def number_text(number: float, style: str, epoch: datetime = EPOCH) -> str:
    """A number as its user sees it, where its number format `style` carries meaning."""
    if style == "General":
        return cell_text(number)
    if unit := _unit(style):
        return f"{cell_text(number)} {unit}"
    if is_date_format(style):
        return _moment_text(number, style, epoch)
    if number.is_integer() and re.fullmatch("00+", style):
        return f"{number:0{len(style)}.0f}"
    if (
        number.is_integer()
        and number >= 0
        and re.fullmatch(r'[#0]+("[:h]"|\\?:|\\h)[#0]{2}', style)
    ):
        return f"{number // 100:.0f}:{number % 100:02.0f}"
    if not number.is_integer() and round(number, 2) == number and re.fullmatch(r"0+\.00", style):
        return f"{number:.2f}"
    return cell_text(number)


def _unit(style: str) -> str | None:
    """As in 0" s" or 0.0\\ \\m\\i\\n. Kilometres need not be said."""
    first = style.partition(";")[0]
    match = _UNIT_AT_END.fullmatch(re.sub(r'["\\]|_.', "", first))
    word = match[1].casefold() if match and not is_date_format(first) else ""
    if UNITS.get(word) not in ("s", "min", "h", "mi", "metres"):
        return None
    return word if word == "m" else UNITS[word]  # Under a length, m means metres.


def _moment_text(days: float, style: str, epoch: datetime) -> str:
    """A moment in a workbook's first year is a time past midnight, whichever year that is."""
    try:
        span = timedelta(milliseconds=round(days * limits.DAY * 1000))
        moment = epoch + span
    except (OverflowError, ValueError):
        return "#VALUE!"
    if days > limits.MAX_DAYS + 1 and not is_timedelta_format(style):
        is_date = moment.time() == time() and not re.search("[hs]", style.lower())
        return cell_text(moment.date() if is_date else moment)
    text = cell_text(span)
    # Typing 4:30 makes four and a half hours. As text it means what it looks like, in any column.
    if (
        not _HOURS_AND_MINUTES.search(style.lower())
        or "s" in style.lower()
        or text.startswith("00:")
    ):
        return text
    return re.sub(r"^(\d+:\d\d):00$", r"\1", text)
