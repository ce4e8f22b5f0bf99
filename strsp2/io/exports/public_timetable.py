"""The public timetable: public trains at their public stops, and the dates on which they run."""

from calendar import day_abbr
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from itertools import groupby

from strsp2.base.limits import DAY
from strsp2.base.times import format_time
from strsp2.io.exports.colours import colours_of
from strsp2.io.exports.layout import (
    Cells,
    SheetTable,
    Style,
    Text,
    by_direction,
    labelled,
    station_name,
    time_rows,
    time_text,
)
from strsp2.io.exports.movements import Account, PublicTimes, Working
from strsp2.railway.route import Route, along

TITLE = "Public timetable"
_RUNS_THROUGH = Text("|", "through", ("| The train does not call here.",))
# A station gets a row of arrivals where some train stands for longer than this, or ends.
_BRIEF_STOP = 60


def public_tables(account: Account) -> list[SheetTable]:
    """For each direction that has public trains."""
    public = [working for working in account.workings.values() if working.public_stops]
    return [_table(account, workings) for workings in by_direction(public)]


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
    head = [[Text(weekday, "bold") for weekday in day_abbr]]
    return SheetTable(account, TITLE, "Days of running", "Calendar", head, groups)


def _table(account: Account, workings: Sequence[Working]) -> SheetTable:
    trains, columns = [each.train for each in workings], [each.public_stops for each in workings]
    head = [
        labelled("Train", (train.name for train in trains), "bold"),
        labelled("Type", (train.type for train in trains)),
    ]
    points = sorted({point for stops in columns for point in stops})[along(trains[0].direction)]
    groups = [_station_rows(account, point, columns) for point in points]
    origin, destination = (account.line.points[points[at]] for at in (0, -1))
    names = TITLE, f"{origin} to {destination}", f"{account.kind} to {destination}".strip()
    return SheetTable(account, *names, head, groups, stubs=2).part(range(2, 2 + len(columns)))


def _station_rows(
    account: Account, point: int, columns: Sequence[dict[int, PublicTimes]]
) -> list[Cells]:
    arrivals, departures, has_arrivals = [], [], False
    for column in columns:
        first, *_, last = column
        if times := column.get(point):
            style: Style = "departure" if point == last else "arrival"
            arrivals.append(Text() if point == first else _time(account, times.arrival, style))
            departures.append(Text() if point == last else _time(account, times.departure))
            has_arrivals |= point == last or times.departure - times.arrival > _BRIEF_STOP
        else:
            arrivals.append(_RUNS_THROUGH if point in Route(first, last).points else Text())
            departures.append(arrivals[-1])
    return time_rows(station_name(account, point), arrivals if has_arrivals else [], departures)


def _time(account: Account, time: int, style: Style = "departure") -> Text:
    """Passengers are not given hours that count on past midnight."""
    if time < DAY or account.problem.time_style != "clock":
        return time_text(account, time, style)
    return Text(format_time(time), style, ("+1 is the next day.",))
