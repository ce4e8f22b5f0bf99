"""The working timetable as HTML tables that each fit across a page, or across the screen."""

import re
from collections.abc import Iterator, Sequence
from html import escape
from itertools import pairwise
from math import ceil

from strsp2.io.exports.working_timetable import (
    TITLE,
    WorkingBlock,
    WorkingRow,
    is_pass,
    legend,
    working_blocks,
)
from strsp2.present.paper import PAGE_PIXELS, document, element
from strsp2.railway.checking.checker import check
from strsp2.railway.timetable import Timetable

_STATION_PIXELS, _MARK_PIXELS, _LETTER_PIXELS = 150, 30, 7.2
_LEAST_COLUMN_PIXELS, _MOST_COLUMN_PIXELS, _HEADING_PIXELS = 58, 100, 900
_SPACE_IN_A_NAME = re.compile("(?<!meets)(?<!passes)(?<!passed)(?<!passed by)(?<![,;]) ")

# Rules and shades are half-transparent greys, which serve on paper and in both themes.
STYLE = f"""<style>
.working {{ margin-bottom: 14px; break-inside: avoid; font-size: 12px; line-height: 1.2;
            print-color-adjust: exact; }}
.working header {{ display: flex; gap: 24px; font-size: 13px; margin-bottom: 3px;
                   break-after: avoid; }}
.working header span:last-of-type {{ margin-left: auto; font-size: 11px; }}
.working footer {{ font-size: 10px; margin-top: 2px; break-before: avoid; }}
.working table {{ table-layout: fixed; border-collapse: separate; border-spacing: 0;
                  border: 1px solid #888; font-variant-numeric: tabular-nums; }}
@media screen {{ .working div {{ overflow-x: auto; font-size: 13px; line-height: 1.35; }} }}
.working tbody {{ break-inside: avoid; }}
.working th, .working td {{ padding: 1px 4px; box-sizing: border-box; text-align: left;
                            overflow-wrap: anywhere; font-weight: normal; }}
.working tr > :nth-child(n + 3) {{ border-left: 1px solid #8886; padding-left: 7px; }}
.working tr > :nth-child(2) {{ font-size: 10px; }}
.working tbody tr:first-child > * {{ border-top: 1px solid #8886; }}
.working thead tr:first-child > :first-child {{ width: {_STATION_PIXELS}px; }}
.working thead tr:first-child > :nth-child(2) {{ width: {_MARK_PIXELS}px; }}
.working thead tr:first-child > *, .working .loop th {{ font-weight: bold; }}
.working .about > * {{ background: #8882; }}
.working .dep td:nth-child(n + 3), .working .arr:last-child td:nth-child(n + 3) {{
    font-weight: 600; }}
.working tr td.pass.pass {{ font-style: italic; font-weight: normal; padding-left: 3px; }}
.working .crossings td {{ font-size: 10px; vertical-align: top; }}
</style>"""


def working_page(timetable: Timetable, title: str = "", days: str = "") -> bytes:
    """The working timetable alone, for printing."""
    body = [element("h1", title or TITLE), *printed_tables(timetable, title, days)]
    return document(title or TITLE, body, STYLE)


def printed_tables(timetable: Timetable, title: str, days: str) -> Iterator[str]:
    """Each has its own heading and legend, as one page may be all that its reader is given."""
    warning = "NOT FIT TO RUN: it has conflicts" if check(timetable, 1) else ""
    return tables(
        working_blocks(timetable),
        PAGE_PIXELS,
        [days, warning],
        f"{title} · {TITLE}" if title else TITLE,
    )


def tables(
    blocks: Sequence[WorkingBlock], width: int, remarks: Sequence[str] = (), title: str = ""
) -> Iterator[str]:
    """A block's trains are shared evenly among as few tables of this width as hold them."""
    for block in blocks:
        room, least = width - _STATION_PIXELS - _MARK_PIXELS, _column_pixels(block)
        count = ceil(len(block.trains) / max(1, room // least))
        across = ceil(len(block.trains) / count)
        pixels = max(least, min(room // across, _MOST_COLUMN_PIXELS))
        for first in range(0, len(block.trains), across):
            yield _section(block.part(slice(first, first + across)), pixels, remarks, title)


def _column_pixels(block: WorkingBlock) -> int:
    """Room for every time, and if possible for every name in one line."""
    times, names = (
        ceil(_LETTER_PIXELS * max(map(len, texts))) + 12 for texts in (block.times, block.trains)
    )
    return max(_LEAST_COLUMN_PIXELS, times, min(names, _MOST_COLUMN_PIXELS))


def _section(block: WorkingBlock, pixels: int, remarks: Sequence[str], title: str) -> str:
    heading = [element("b", text) for text in (block.title, *remarks) if text]
    firsts = [at for at, row in enumerate(block.rows) if row.label]
    stations = (block.rows[first:after] for first, after in pairwise([*firsts, None]))
    width = _STATION_PIXELS + _MARK_PIXELS + pixels * len(block.trains)
    return (
        f'<section class="working" style="max-width: {max(width, _HEADING_PIXELS)}px">'
        f"<header>{''.join(heading)}{element('span', title)}</header>"
        f'<div><table style="width: {width}px">{_group("thead", block.head)}'
        f"{''.join(_group('tbody', rows) for rows in stations)}</table></div>"
        f"{element('footer', legend([block]))}</section>"
    )


def _group(tag: str, rows: Sequence[WorkingRow]) -> str:
    return f"<{tag}>{''.join(map(_row, rows))}</{tag}>"


def _row(row: WorkingRow) -> str:
    label, *texts = row.texts
    if row.kind == "crossings":
        texts = [_SPACE_IN_A_NAME.sub("\N{NO-BREAK SPACE}", text) for text in texts]
    cells = "".join(
        f'<td class="pass">{escape(text)}</td>'
        if row.has_times and is_pass(text)
        else element("td", text)
        for text in texts
    )
    return f'<tr class="{row.kind}{" loop" * row.is_loop}">{element("th", label)}{cells}</tr>'
