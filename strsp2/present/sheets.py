"""The sheets as HTML tables that each fit across a page, or across the screen."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import lru_cache
from html import escape
from math import ceil

from strsp2.io.exports import public_timetable
from strsp2.io.exports.colours import colours_of
from strsp2.io.exports.layout import Cells, SheetTable, Text, letters
from strsp2.io.exports.movements import Account
from strsp2.present.months import months
from strsp2.present.paper import PAGE_PIXELS, PORTRAIT_PIXELS, document, element

_STATION_PIXELS, _MARK_PIXELS, _LETTER_PIXELS, _PADDING = 150, 30, 6.6, 10
_LEAST_COLUMN_PIXELS, _MOST_COLUMN_PIXELS = 54, 100
# A longer name may break, so that it cannot push a table off the page.
_LONGEST_UNBROKEN = 16
_NO_TRAINS = "<p>There are no trains for this sheet.</p>"

# Rules and shades are half-transparent greys, which serve on paper and in both themes.
STYLE = """<style>
.sheet { margin-bottom: 14px; font-size: 12px; line-height: 1.2; print-color-adjust: exact;
         -webkit-print-color-adjust: exact; overflow-wrap: anywhere; }
.sheet header div { display: flex; align-items: center; gap: 4px 14px; margin-bottom: 4px; }
.sheet header .masthead { justify-content: space-between; align-items: end; font-size: 11px;
                          border-bottom: 1px solid; padding-bottom: 1px; }
.sheet header strong { font-size: 16px; }
.sheet header b { font-size: 13px; border: 1.5px solid; padding: 1px 8px; }
.sheet header em { font: inherit; font-weight: bold; flex: 1; border: 3px double; padding: 3px;
                    text-align: center; font-size: 13px; }
.sheet footer span { display: inline-block; font-size: 10px; margin: 3px 14px 0 0; }
.sheet table { border-collapse: separate; border-spacing: 0; border-top: 2px solid;
                border-bottom: 2px solid; font-variant-numeric: tabular-nums; }
.sheet tbody { break-inside: avoid; }
.sheet th, .sheet td { padding: 0.3px 4px; box-sizing: border-box; text-align: left;
                        font-weight: normal; vertical-align: baseline; }
.sheet tbody tr:first-child > * { border-top: 1px solid #8887; }
.sheet thead tr > *, .sheet th[colspan] { background: #8883; padding-block: 2px; }
.sheet thead tr:last-child > * { border-bottom: 1px solid; }
.sheet .bold, .sheet .departure { font-weight: bold; }
.sheet .pass { font-style: italic; }
.sheet .whole, .sheet .arrival, .sheet .departure, .sheet .pass { white-space: nowrap; }
.sheet .across tr > :nth-child(n + 3) { border-left: 1px solid #8889; padding-left: 6px; }
.sheet .across .pass { text-indent: -4px; }
.sheet .across .through { padding-left: 19px; }
.sheet .across tr > :last-child { border-right: 1px solid #8889; }
.sheet .across .remark { font-size: 10px; line-height: 1.1; }
.sheet .down { width: 100%; }
.sheet .down tr > * { padding: 2.5px 6px; }
.sheet .down tr > * + * { border-left: 1px solid #8887; }
.sheet .down tr + tr > * { border-top: 1px solid #8884; }
.sheet .down thead tr > :last-child { width: 38%; }
@media screen { .sheet > div { overflow-x: auto; font-size: 13px; line-height: 1.35; } }
@media print {
  /* As a table, a sheet repeats its heading and its key on each of its pages. */
  .sheet { display: table; width: 100%; break-inside: avoid; }
  .sheet header { display: table-header-group; break-inside: avoid; }
  .sheet footer { display: table-footer-group; break-inside: avoid; }
  .sheet.apart ~ .sheet { break-before: page; }
}
</style>"""
_PAGE_STYLE = """<style>
nav a { display: inline-block; border: 1.5px solid; padding: 8px 14px; margin: 0 8px 14px 0;
        color: inherit; font-weight: bold; text-decoration: none; }
@media screen and (max-width: 720px) {
  .sheet .across tr > :first-child { position: sticky; left: 0; background: #fff;
                                     min-width: 104px; border-right: 1px solid #8887; }
  .sheet .across thead tr > :first-child { background: #e7e7e7; }
  .sheet .across, .sheet col { width: auto !important; }
  .sheet .across tr > * { padding: 4px 6px; }
  /* A shadow at the edge, for as long as there are more trains to scroll to. */
  .sheet > div { background: linear-gradient(#fff, #fff) right / 16px 100% no-repeat local,
                             linear-gradient(90deg, #fff, #888) right / 16px 100% no-repeat; }
}
@media screen { .kind ~ .kind .masthead, .sheet ~ .kind .masthead { display: none; } }
.kind { break-inside: avoid; }
.kind header b { background: var(--colour); }
@media print { nav { display: none; } }
</style>"""


def sheet_page(tables: Sequence[SheetTable]) -> bytes:
    """For printing. A table of one station or one set begins a page, to be handed out alone."""
    landscape = any(table.landscape for table in tables)
    width = PAGE_PIXELS if landscape else PORTRAIT_PIXELS
    names = (tables[0].account.title, tables[0].sheet, tables[0].account.kind) if tables else ()
    body = list(sections(tables, width)) or [_NO_TRAINS]
    return document(" · ".join(filter(None, names)), body, STYLE + _PAGE_STYLE, landscape)


def public_page(season: Account, days: Sequence[Account], dates: Mapping[date, str]) -> bytes:
    """Every kind of day, under the calendar. It needs no other file, and reads on a phone."""
    kinds = [account.kind for account in days]
    body, colours = [], colours_of(kinds)
    if dates:
        heading = _heading(season, public_timetable.TITLE, "Days of running")
        body.append(f'<section class="sheet">{heading}<div>{months(dates, kinds)}</div></section>')
    links, parts = [], []
    for at, account in enumerate(days):
        if tables := "".join(sections(public_timetable.public_tables(account), PORTRAIT_PIXELS)):
            colour = f"--colour: {colours[account.kind] if dates else 'none'}"
            links.append(f'<a href="#kind-{at}">{escape(account.kind)}</a>')
            parts.append(f'<div id="kind-{at}" class="kind" style="{colour}">{tables}</div>')
    body += [f"<nav>{''.join(links)}</nav>"] if links[1:] else []
    body += parts or [_NO_TRAINS]
    title = " · ".join(filter(None, (season.title, public_timetable.TITLE)))
    return document(title, body, STYLE + _PAGE_STYLE, landscape=False)


def sections(tables: Sequence[SheetTable], width: int, on_paper: bool = True) -> Iterator[str]:
    """On paper each has its own heading and key, as one page may be all that its reader gets."""

    def heading(table: SheetTable, continued: bool = False) -> str:
        subject = table.subject + (", continued" if continued else "")
        if on_paper:
            return _heading(table.account, table.sheet, subject)
        return f"<header><div>{element('strong', subject)}</div></header>"

    for table in tables:
        if not table.stubs:
            yield _section(table, heading(table), '<table class="down">')
            continue
        widths = [_STATION_PIXELS, _MARK_PIXELS, *map(_pixels, table.column_letters[table.stubs :])]
        for number, page in enumerate(table.pages(widths, width)):
            opening = _across(widths[page.start : page.stop], width)
            yield _section(table.part(page), heading(table, continued=number > 0), opening)


def _pixels(count: int) -> int:
    needed = ceil(_LETTER_PIXELS * min(count, _LONGEST_UNBROKEN)) + _PADDING
    return max(_LEAST_COLUMN_PIXELS, needed)


def _across(needed: Sequence[int], width: int) -> str:
    """Opens a table whose trains' columns share the room that is left, the narrowest first."""
    room = width - _STATION_PIXELS - _MARK_PIXELS
    least = _MOST_COLUMN_PIXELS
    while least and sum(max(least, each) for each in needed) > room:
        least -= 1
    widths = _STATION_PIXELS, _MARK_PIXELS, *(max(least, each) for each in needed)
    columns = "".join(f'<col style="width: {each}px">' for each in widths)
    return f'<table class="across" style="width: {sum(widths)}px">{columns}'


def _heading(account: Account, sheet: str, subject: str) -> str:
    title = " · ".join(filter(None, (account.title, sheet)))
    masthead = f'{element("span", title)}<span class="whole">{account.date_of_issue}</span>'
    lines = [
        element("strong", subject) + (element("b", account.applies) if account.applies else ""),
        "".join(element("em", warning) for warning in account.warnings),
    ]
    below = "".join(f"<div>{line}</div>" for line in lines if line)
    return f'<header><div class="masthead">{masthead}</div>{below}</header>'


def _section(table: SheetTable, heading: str, opening: str) -> str:
    def group(tag: str, rows: Sequence[Cells]) -> str:
        html = (_row(row, len(table.head[0]), tag == "thead") for row in rows)
        return f"<{tag}>{''.join(html)}</{tag}>"

    body = "".join(group("tbody", rows) for rows in table.groups)
    key = "".join(element("span", line) for line in table.key)
    return (
        f'<section class="sheet{"" if table.stubs else " apart"}">{heading}'
        f"<div>{opening}{group('thead', table.head)}{body}</table></div>"
        f"<footer>{key}</footer></section>"
    )


def _row(row: Cells, columns: int, is_head: bool) -> str:
    if len(row) == 1:
        return f'<tr><th colspan="{columns}" class="bold">{escape(row[0].text)}</th></tr>'
    return f"<tr>{''.join(_cell(cell, 'th' if is_head else 'td') for cell in row)}</tr>"


@lru_cache(maxsize=4096)
def _cell(cell: Text, tag: str) -> str:
    if not cell.text:
        return f"<{tag}></{tag}>"
    if cell.style in ("arrival", "departure", "pass"):
        return f'<{tag} class="{cell.style}">{escape(cell.text)}</{tag}>'
    html = " ".join(
        f'<span class="whole">{escape(piece)}</span>'
        if letters(piece) <= _LONGEST_UNBROKEN
        else escape(piece)
        for piece in cell.pieces or [cell.text]
    )
    return f'<{tag} class="{cell.style}">{html}</{tag}>'
