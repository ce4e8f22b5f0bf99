"""The public timetable: public trains at their public stops, and the dates on which they run."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta
from itertools import groupby

from strsp2.base.limits import DAY
from strsp2.base.times import format_time
from strsp2.io.exports.colours import colours_of
from strsp2.io.exports.layout import Cells, SheetTable, Style, Text, in_running_order, time_text
from strsp2.io.exports.movements import Account, PublicTimes
from strsp2.railway.route import DIRECTIONS

TITLE = "Public timetable"
_RUNS_THROUGH = Text("|", "through", ("| The train does not call here.",))
# A station gets a row of arrivals where some train stands for longer than this, or ends.
_BRIEF_STOP = 60
_WEEKDAYS = "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"

_Column = dict[int, PublicTimes]


def public_tables(account: Account) -> list[SheetTable]:
    """For each direction that has public trains."""
    tables = []
    for direction in DIRECTIONS:
        stops = {
            name: working.public_stops
            for name, working in account.workings.items()
            if working.train.direction == direction and working.public_stops
        }
        leaving = {name: {p: t.departure for p, t in own.items()} for name, own in stops.items()}
        if columns := {name: stops[name] for name in in_running_order(leaving)}:
            tables.append(_table(account, direction, columns))
    return tables


def calendar_table(account: Account, dates: Mapping[date, str], kinds: Sequence[str]) -> SheetTable:
    """For a workbook: a row for each week that has trains, under its month."""
    colours = colours_of(kinds)

    def cell(day: date, month: date) -> Text:
        if day.month != month.month:
            return Text()
        kind = dates.get(day, "")
        return Text(f"{day.day} {kind}".strip(), colour=colours.get(kind, ""))

    groups = []
    for month, days in groupby(sorted(dates), key=lambda day: day.replace(day=1)):
        mondays = sorted({day - timedelta(day.weekday()) for day in days})
        weeks = [[cell(monday + timedelta(at), month) for at in range(7)] for monday in mondays]
        groups.append([[Text(f"{month:%B %Y}", "bold")], *weeks])
    head = [[Text(weekday, "bold") for weekday in _WEEKDAYS]]
    return SheetTable(account, TITLE, "Days of running", "Calendar", head, groups)


def _table(account: Account, direction: int, columns: dict[str, _Column]) -> SheetTable:
    types = (account.workings[name].train.type for name in columns)
    head = [
        [Text("Train", "bold"), Text(), *(Text(name, "bold") for name in columns)],
        [Text("Type"), Text(), *map(Text, types)],
    ]
    served = {point for column in columns.values() for point in column}
    points = [point for point in account.line.route(direction).points if point in served]
    groups = [list(_station_rows(account, point, list(columns.values()))) for point in points]
    origin, destination = (account.line.points[points[at]] for at in (0, -1))
    names = TITLE, f"{origin} to {destination}", f"{account.kind} to {destination}".strip()
    return SheetTable(account, *names, head, groups, stubs=2).part(range(2, 2 + len(columns)))


def _station_rows(account: Account, point: int, columns: Sequence[_Column]) -> Iterator[Cells]:
    arrivals, departures, has_arrivals = [], [], False
    for column in columns:
        first, *_, last = column
        if times := column.get(point):
            style: Style = "departure" if point == last else "arrival"
            arrivals.append(Text() if point == first else _time(account, times.arrival, style))
            departures.append(Text() if point == last else _time(account, times.departure))
            has_arrivals |= point == last or times.departure - times.arrival > _BRIEF_STOP
        else:
            is_on_its_way = min(first, last) < point < max(first, last)
            arrivals.append(_RUNS_THROUGH if is_on_its_way else Text())
            departures.append(arrivals[-1])
    name = Text(account.line.points[point], "bold" if account.line.is_loop(point) else "plain")
    if has_arrivals:
        yield [name, Text("arr", "remark"), *arrivals]
    if any(cell.text for cell in departures):
        yield [Text() if has_arrivals else name, Text("dep", "remark"), *departures]


def _time(account: Account, time: int, style: Style = "departure") -> Text:
    """Passengers are not given hours that count on past midnight."""
    if time < DAY or account.problem.time_style != "clock":
        return time_text(account, time, style)
    return Text(format_time(time), style, ("+1 is the next day.",))
