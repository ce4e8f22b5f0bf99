"""What a sheet is made of, whether it becomes a page or a workbook: tables of raw text."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from math import ceil
from typing import Literal, NamedTuple
from unicodedata import east_asian_width

from strsp2.base.limits import DAY
from strsp2.base.times import format_clock, format_time
from strsp2.io.exports.movements import Account, Movement, Working
from strsp2.railway.route import DIRECTIONS

Style = Literal["plain", "bold", "arrival", "departure", "pass", "through", "remark"]
_NUMBERED = re.compile(r"Signal \d+")


class Text(NamedTuple):
    """One cell. `key` explains its signs, at the foot of whichever page it lands on.

    A line may break between its `pieces`, which are all of it, and should not break inside one.
    """

    text: str = ""
    style: Style = "plain"
    key: tuple[str, ...] = ()
    pieces: tuple[str, ...] = ()
    colour: str = ""


# A row of one cell is a band across the table.
Cells = Sequence[Text]


@dataclass(frozen=True)
class SheetTable:
    """One table of the sheet called `sheet`. `tab` is a short name for it, in a workbook.

    The rows of each of its `groups` stay on one page. If it has trains across, the `stubs` are the
    columns before those, which every page repeats as it does the `head`.
    """

    account: Account
    sheet: str
    subject: str
    tab: str
    head: Sequence[Cells]
    groups: Sequence[Sequence[Cells]]
    stubs: int = 0
    landscape: bool = False

    @property
    def rows(self) -> list[Cells]:
        return [*self.head, *(row for group in self.groups for row in group)]

    @property
    def key(self) -> list[str]:
        return sorted({line for row in self.rows for cell in row for line in cell.key})

    @property
    def heading(self) -> list[str]:
        """The lines above it in a spreadsheet."""
        account = self.account
        lines = account.title, f"{self.sheet}: {self.subject}", account.applies, *account.warnings
        return list(filter(None, lines))

    @property
    def column_letters(self) -> list[int]:
        """How wide each column would be, if no time or name were broken."""
        columns = zip(*(row for row in self.rows if len(row) > 1), strict=True)
        return [
            max(letters(piece) for cell in set(cells) for piece in cell.pieces or [cell.text])
            for cells in columns
        ]

    def pages(self, widths: Sequence[int], page_width: int) -> list[range]:
        """Its trains' columns, shared evenly among as few pages as hold them."""
        trains, room = range(self.stubs, len(widths)), page_width - sum(widths[: self.stubs])
        for count in range(ceil(sum(widths[self.stubs :]) / room), len(trains)):
            each = ceil(len(trains) / count)
            pages = [trains[first : first + each] for first in range(0, len(trains), each)]
            if all(sum(widths[page.start : page.stop]) <= room for page in pages):
                return pages
        return [range(train, train + 1) for train in trains]

    def part(self, columns: Iterable[int]) -> "SheetTable":
        """With only these columns after the stubs, and without the rows that then say nothing."""
        kept = [*range(self.stubs), *columns]

        def cut(rows: Sequence[Cells]) -> list[Cells]:
            short = (row if len(row) == 1 else [row[at] for at in kept] for row in rows)
            return [row for row in short if any(cell.text for cell in row[bool(self.stubs) :])]

        return replace(
            self, head=cut(self.head), groups=[g for rows in self.groups if (g := cut(rows))]
        )


def letters(text: str) -> int:
    """Its width, in which East Asian letters count twice."""
    return len(text) if text.isascii() else sum(1 + (east_asian_width(c) in "WF") for c in text)


def is_only_a_signal(account: Account, point: int, movements: Iterable[Movement]) -> bool:
    """Staff have no use for the times at a signal that has only a number, and nothing to note."""
    line = account.line
    is_numbered = not line.is_loop(point) and _NUMBERED.fullmatch(line.points[point])
    return bool(is_numbered) and all(each.passes and not each.notes for each in movements)


def time_text(account: Account, time: int, style: Style = "plain") -> Text:
    """Past midnight the hours count on, as in 24:10. A list in bare numbers keeps to those."""
    problem = account.problem
    if problem.time_style != "clock":
        unit = f"Times are in {problem.time_style}."
        return Text(format_time(time, problem.time_style), style, (unit,))
    key = ("Hours count on past midnight.",) if time >= DAY else ()
    return Text(format_clock(time, fractions=problem.time_step > 1), style, key)


def staff_times(account: Account, movement: Movement) -> tuple[Text, Text]:
    """Its arrival and its departure. The arrival is left out if it is the same."""

    def cell(time: int | None, style: Style) -> Text:
        if time is None:
            return Text()
        text, _, key, *_ = time_text(account, time)
        if movement.estimated:
            text, key = f"~{text}", (*key, "~ marks a time that was worked out.")
        if movement.passes:
            return Text(f"({text})", "pass", (*key, "In brackets: the train does not stop."))
        return Text(text, style, key)

    arrival = None if movement.arrival == movement.departure else movement.arrival
    style: Style = "departure" if movement.departure is None else "arrival"
    return cell(arrival, style), cell(movement.departure, "departure")


def station_name(account: Account, point: int) -> Text:
    return Text(account.line.points[point], "bold" if account.line.is_loop(point) else "plain")


def labelled(label: str, texts: Iterable[str], style: Style = "plain") -> Cells:
    """A row that says one thing of each train."""
    return [Text(label, style), Text(), *(Text(text, style) for text in texts)]


def time_rows(name: Text, arrivals: Cells, departures: Cells) -> list[Cells]:
    """A station's rows of arrivals and departures, of which it needs at least one."""
    rows = [("arr", arrivals)] if any(cell.text for cell in arrivals) else []
    if any(cell.text for cell in departures) or not rows:
        rows.append(("dep", departures))
    return [
        [label, Text(mark, "remark"), *cells]
        for label, (mark, cells) in zip((name, Text()), rows, strict=False)
    ]


def crossing_phrases(movement: Movement) -> Iterator[list[str]]:
    for verb, (*names, last) in movement.crossings.items():
        yield [verb, *(f"{name}," for name in names), last]


def remark(phrases: Iterable[Sequence[str]], key: Iterable[str] = ()) -> Text:
    """Phrases in pieces, as one cell: "meets 102, 104; passed by IC 7"."""
    pieces: list[str] = []
    for phrase in filter(None, phrases):
        pieces = [*pieces[:-1], *(f"{last};" for last in pieces[-1:]), *phrase]
    return Text(" ".join(pieces), "remark", tuple(key), tuple(pieces))


def by_direction(workings: Sequence[Working]) -> Iterator[list[Working]]:
    """In running order: one that starts on the way stands as if it came from the first station."""
    for direction in DIRECTIONS:
        if own := [working for working in workings if working.train.direction == direction]:
            longest = max(own, key=lambda working: len(working.movements))
            at = {m.point: (m.departure or 0) - longest.departure for m in longest.movements[:-1]}
            yield sorted(own, key=lambda each: each.departure - at.get(each.movements[0].point, 0))
