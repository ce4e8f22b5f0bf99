"""The files that a timetable can be saved as, from the dashboard and the command line alike."""

from collections.abc import Callable
from typing import NamedTuple

from strsp2.io.exports import public_timetable, staff_sheets, working_timetable
from strsp2.io.exports.layout import SheetTable
from strsp2.io.exports.movements import Account
from strsp2.io.exports.workbook import workbook
from strsp2.io.files.delimited import write_csv
from strsp2.io.files.grid import Sheet
from strsp2.io.tables.results import timed_calls_sheet, timetable_sheet, timetable_workbook
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable

# From a timetable, its title and its days to the file's bytes.
Writer = Callable[[Timetable, str, str], bytes]


class Format(NamedTuple):
    """`ending` follows the file's name. It is offered for the problems to which it `applies`."""

    label: str
    ending: str
    write: Writer
    applies: Callable[[Problem], bool] = lambda _: True


class Handout(NamedTuple):
    """One of the four sheets."""

    title: str
    tables: Callable[[Account], list[SheetTable]]

    def workbook(self, account: Account) -> bytes:
        return workbook(self.tables(account))


WORKING = Handout(working_timetable.TITLE, working_timetable.working_tables)
STATION = Handout(staff_sheets.STATION_SHEET, staff_sheets.station_tables)
DUTY = Handout(staff_sheets.DUTY_SHEET, staff_sheets.duty_tables)
PUBLIC = Handout(public_timetable.TITLE, public_timetable.public_tables)


def has_calls(problem: Problem) -> bool:
    """Whether the times on the way say more than the departures do."""
    return bool(problem.line.loops) or any(train.calls for train in problem.trains)


def _csv(sheet: Callable[[Timetable], Sheet]) -> Writer:
    return lambda timetable, *_: write_csv(sheet(timetable))


TIMETABLE_FORMATS = {
    "csv": Format("Timetable as CSV", ".csv", _csv(timetable_sheet)),
    "xlsx": Format("Timetable as XLSX", ".xlsx", lambda found, *_: timetable_workbook(found)),
    "working-xlsx": Format(
        "Working timetable as XLSX",
        " working.xlsx",
        lambda *issued: WORKING.workbook(Account(*issued)),
    ),
    "working": Format(
        "Working timetable as CSV",
        " working.csv",
        lambda *issued: write_csv(working_timetable.working_sheet(*issued)),
    ),
    "calls": Format("Calls as CSV", " calls.csv", _csv(timed_calls_sheet), has_calls),
}
