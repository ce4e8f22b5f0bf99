"""A train list's ready and due times, from their own columns or those headed by the stations."""

from collections.abc import Mapping, Sequence
from datetime import date
from itertools import pairwise

from strsp2.base.limits import DAY, MAX_TIME
from strsp2.base.times import TimeStyle
from strsp2.io.cells.clocks import HALF_DAY, clock_step, parse_clock
from strsp2.io.cells.headers import Header
from strsp2.io.cells.moments import Moment, not_before, read_moments
from strsp2.io.cells.numbers import parse_number
from strsp2.io.cells.stations import Stations
from strsp2.io.cells.table import Place, Table
from strsp2.io.tables.routes import Way
from strsp2.railway.line import Line
from strsp2.railway.train import Call


class WantedTimes:
    """`style` is None if the list gives no times. `directions` are those that the times show."""

    def __init__(self, table: Table, line: Line | None, first_day: date | None) -> None:
        self.table = table
        self._ends = _take_station_columns(table, line) if line else {}
        self.moments = read_moments(table, ["ready", "due", *self._ends], first_day)
        self.first_day = self.moments.first_day
        self.style: TimeStyle | None = None
        if any(self.moments.by_field.values()):
            self.style = self.moments.style
        self.directions = self._directions()

    def ready_time(self, at: int) -> int | None:
        moment = self.moments.by_field["ready"].get(at)
        return moment.seconds if moment else None

    def settled(
        self,
        ways: Mapping[int, Way],
        calls: Mapping[int, Sequence[Call]],
        calls_day: date | None,
    ) -> list[tuple[int | None, int | None]]:
        """Each row's ready and due time. They count from `calls_day` if that is the earlier."""
        table = self.table
        ready, due = (self._counted_from(calls_day, name) for name in ("ready", "due"))
        for name, leaves in self._ends.items():
            for at, moment in self._counted_from(calls_day, name).items():
                if at in ways and ways[at].direction == leaves and not ways[at].origin:
                    ready[at] = moment
                elif at in ways and ways[at].direction != leaves and not ways[at].destination:
                    due.setdefault(at, moment)
        self.first_day = min(filter(None, (self.first_day, calls_day)), default=None)
        wanted = {at: own[0].leaves for at, own in calls.items() if own}
        starts = not_before(table, ready, _half_a_day_before(wanted), _BEFORE_CALLS)
        earliest = wanted | starts
        sooner = (at for at in wanted if 0 < starts.get(at, 0) < wanted[at])
        idle = [ready[at].cell for at in sooner if _starts_by_calls(ways.get(at), calls[at])]
        table.remark(idle, _NO_SOONER)
        ends = not_before(table, due, _half_a_day_before(earliest), _BEFORE_READY)
        if ready:
            rows = (at for at in range(len(table.rows)) if at not in ready and at not in calls)
            column = next(iter(ready.values())).cell.field
            empty = [Place(at, column, "") for at in rows if not table.has_fault(at)]
            table.remark(empty, "empty, so the train is ready at 0.")
        _remark_on_midnight(table, [m for at, m in sorted(ready.items()) if at not in calls])
        early = [moment.cell for at, moment in due.items() if ends[at] < earliest.get(at, 0)]
        table.remark(early, "this is before the train is ready, so it will be late.")
        return [(starts.get(at), ends.get(at)) for at in range(len(table.rows))]

    def _directions(self) -> dict[int, int]:
        """Under the two stations, the earlier time is where the train starts."""
        times: dict[int, dict[int, int]] = {}
        for name, leaves in self._ends.items():
            for at, moment in self.moments.by_field[name].items():
                times.setdefault(at, {})[leaves] = moment.seconds
        has_column = self.table.position.keys() & {"direction", "from", "to"}
        directions = {}
        for at, own in times.items():
            (first, earlier), (second, later) = min(own.items()), max(own.items())
            if earlier != later:
                directions[at] = first if clock_step(earlier, later) >= 0 else second
            elif first == second and not has_column:
                directions[at] = first
        return directions

    def _counted_from(self, day: date | None, name: str) -> dict[int, Moment]:
        shift = max(0, (self.first_day - day).days * DAY) if day and self.first_day else 0
        return {
            at: moment._replace(seconds=min(MAX_TIME, moment.seconds + shift))
            for at, moment in self.moments.by_field[name].items()
        }


_BEFORE_CALLS = "over 12 hours before its first call"
_NO_SOONER = (
    "this has no effect, as a train never leaves before the time of its first call. "
    "To send it earlier, move its calls."
)
_BEFORE_READY = "over 12 hours before its ready time"


def _take_station_columns(table: Table, line: Line) -> dict[str, int]:
    """In a list with no ready times: the fields of the columns of times that an end heads.

    Each has the direction that leaves that end.
    """
    if "ready" in table.position:
        return {}
    stations, columns = Stations(line), {}
    for at, header in table.unused().items():
        texts = [text for row in table.rows[:50] for text in row.cells[at : at + 1] if text]
        times = sum(bool(parse_clock(text)) or parse_number(text) is not None for text in texts)
        if 2 * times > len(texts) and (point := stations.guess(header)) in stations.ends:
            columns[at] = stations.ends[point or 0]
    if len(set(columns.values())) < 2:
        return {}
    for at in columns:
        table.take(at, Header(f"time in column {at + 1}"))
    headers = " and ".join(f'"{table.header.cells[at]}"' for at in columns)
    table.notices.append(
        f"Under {headers}, each train is ready at the time where it starts, and due at the time "
        "where it ends."
    )
    return {table.meanings[at].field: leaves for at, leaves in columns.items()}


def _starts_by_calls(way: Way | None, calls: Sequence[Call]) -> bool:
    """Whether its first call is at its origin. If not, it is rightly ready before that."""
    return way is not None and len(calls) > 1 and way.origin in ("", calls[0].station)


def _half_a_day_before(times: dict[int, int]) -> dict[int, int]:
    return {at: seconds - HALF_DAY for at, seconds in times.items()}


def _remark_on_midnight(table: Table, ready: list[Moment]) -> None:
    """A list in order of time that starts over in the small hours may mean the next day."""
    steps_back = [(a, b) for a, b in pairwise(ready) if b.seconds < a.seconds]
    past_midnight = [
        later.cell
        for earlier, later in (steps_back if len(steps_back) <= 2 else [])
        if not later.has_day and later.seconds < DAY // 8 and 7 * DAY // 8 < earlier.seconds < DAY
    ]
    table.remark(past_midnight, 'read as early on the first day. For the next day, add "+1".')
