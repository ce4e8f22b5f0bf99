"""The working timetable as HTML tables that each fit across a printed page."""

from collections.abc import Iterator, Sequence
from html import escape
from math import ceil

from strsp2.io.exports.working_timetable import (
    LEGEND,
    TITLE,
    WorkingBlock,
    WorkingRow,
    working_blocks,
)
from strsp2.railway.timetable import Timetable

_TRAINS_PIXELS, _LEAST_COLUMN_PIXELS, _DIGIT_PIXELS = 836, 64, 7.5

STYLE = """
.working { table-layout: fixed; width: auto; font-size: 11px; line-height: 1.15;
           margin-bottom: 16px; break-inside: avoid; }
.working caption { text-align: left; font-weight: bold; font-size: 13px; }
.working th, .working td { padding: 1px 3px; border: 0; border-left: 1px solid #bbb;
                           box-sizing: border-box; overflow-wrap: anywhere; white-space: normal; }
.working thead th { width: var(--column); border-bottom: 1px solid #000; }
.working thead th:first-child { width: 136px; }
.working thead th:nth-child(2) { width: 28px; }
.working tbody th { font-weight: normal; }
.working .station > * { border-top: 1px solid #bbb; }
.working .loop th { font-weight: bold; }
.working .crossings td { font-size: 9px; font-style: italic; vertical-align: top; }
"""


def working_tables(timetable: Timetable) -> Iterator[str]:
    blocks = working_blocks(timetable)
    yield f"<h2>{TITLE}</h2>"
    if any(block.has_estimates for block in blocks):
        yield f"<p>{escape(LEGEND)}</p>"
    for block in blocks:
        times = (cell for row in block.rows if row.mark for cell in row.cells)
        pixels = max(_LEAST_COLUMN_PIXELS, ceil(_DIGIT_PIXELS * max(map(len, times)) + 6))
        tables = ceil(len(block.trains) / (_TRAINS_PIXELS // pixels))
        across = ceil(len(block.trains) / tables)
        for first in range(0, len(block.trains), across):
            yield _table(block, slice(first, first + across), pixels)


def _table(block: WorkingBlock, part: slice, column_pixels: int) -> str:
    head = _cells("th", ["Train", "", *block.trains[part]])
    rows = (_row(row, part) for row in block.rows if row.mark or any(row.cells[part]))
    return (
        f'<table class="working" style="--column: {column_pixels}px">'
        f"<caption>{escape(block.title)}</caption>"
        f"<thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody></table>"
    )


def _row(row: WorkingRow, part: slice) -> str:
    kinds = {"station": row.station, "loop": row.is_loop, "crossings": not row.mark}
    classes = " ".join(kind for kind, applies in kinds.items() if applies)
    cells = _cells("th", [row.station]) + _cells("td", [row.mark, *row.cells[part]])
    return f'<tr class="{classes}">{cells}</tr>'


def _cells(tag: str, texts: Sequence[str]) -> str:
    return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)
