"""The working timetable: stations down, trains across, a table a direction."""

from collections.abc import Iterable, Sequence

from openpyxl.utils import get_column_letter

from strsp2.base.sentences import with_full_stop
from strsp2.io.exports.layout import (
    SheetTable,
    Text,
    by_direction,
    crossing_phrases,
    is_only_a_signal,
    labelled,
    remark,
    staff_times,
    station_name,
    time_rows,
)
from strsp2.io.exports.movements import Account, Working
from strsp2.io.files.grid import Sheet
from strsp2.railway.timetable import Run, Timetable

TITLE = "Working timetable"
_LONGEST_IN_A_COLUMN = 14


def working_tables(
    account: Account, only: Iterable[Run] | None = None, every_signal: bool = False
) -> list[SheetTable]:
    """For each direction that has trains, which are in the order in which they run."""
    chosen = list(account.workings.values() if only is None else map(account.working, only))
    notes = _Notes()
    return [_table(account, workings, notes, every_signal) for workings in by_direction(chosen)]


def working_sheet(timetable: Timetable, title: str = "", days: str = "") -> Sheet:
    """The tables one under the other, for a CSV file. `days` says when the timetable applies."""
    tables = working_tables(Account(timetable, title, days), every_signal=True)
    rows: list[list[str]] = []
    for table in tables:
        rows += [[line] for line in table.heading]
        rows += [*([cell.text for cell in row] for row in table.rows), []]
    key = " ".join(sorted({line for table in tables for line in table.key}))
    rows = [*rows, [key]] if key else rows[:-1]
    width = max(map(len, rows), default=0)
    return [[*row, *[""] * (width - len(row))] for row in rows]


class _Notes:
    """A note stands in its train's column if it is short and cannot be taken for a time there.

    Any other gets a letter, and stands at the foot.
    """

    def __init__(self) -> None:
        self._letters: dict[str, str] = {}

    def cell(self, notes: Iterable[str], phrases: Iterable[list[str]] = ()) -> Text:
        said, key = list(phrases), []
        for note in notes:
            if len(note) <= _LONGEST_IN_A_COLUMN and not any(map(str.isdigit, note)):
                said.append(note.split(" "))
            else:
                letter = self._letters.setdefault(note, get_column_letter(len(self._letters) + 1))
                said.append([f"note {letter}"])
                key.append(f"Note {letter}: {with_full_stop(note)}")
        return remark(said, key)


def _table(
    account: Account, workings: Sequence[Working], notes: _Notes, every_signal: bool
) -> SheetTable:
    trains = [working.train for working in workings]
    head = [
        labelled("Train", (train.name for train in trains), "bold"),
        labelled("Type", (train.type for train in trains)),
        labelled("Set", (working.set for working in workings)),
        [Text("Notes"), Text(), *(notes.cell(working.notes) for working in workings)],
    ]
    columns = [{each.point: each for each in working.movements} for working in workings]
    route, groups = account.line.route(trains[0].direction), []
    for point in route.points:
        here = [column.get(point) for column in columns]
        if every_signal or not is_only_a_signal(account, point, filter(None, here)):
            times = (staff_times(account, each) if each else (Text(), Text()) for each in here)
            said = (notes.cell(m.notes, crossing_phrases(m)) if m else Text() for m in here)
            rows = time_rows(station_name(account, point), *zip(*times, strict=True))
            groups.append([*rows, [Text(), Text(), *said]])
    groups.append([labelled("Next working", (working.forms for working in workings))])
    origin, destination = (account.line.points[point] for point in route)
    names = TITLE, f"{origin} to {destination}", f"To {destination}"
    table = SheetTable(account, *names, head, groups, stubs=2, landscape=True)
    return table.part(range(2, 2 + len(trains)))
