"""A train list's ready and due times, from their own columns or those headed by the stations."""

from collections.abc import Mapping, Sequence
from datetime import date
from itertools import pairwise

from strsp2.base.limits import DAY, MAX_TIME
from strsp2.base.times import TimeStyle
from strsp2.io.cells.moments import HALF_DAY, Moment, not_before, read_moments
from strsp2.io.cells.table import Place, Table
from strsp2.railway.line import Line
from strsp2.railway.train import Call


class Wishes:
    """`style` is None if the list gives no times. `directions` are those that the times show."""

    def __init__(self, table: Table, line: Line | None, first_day: date | None) -> None:
        self.table = table
        self.moments = read_moments(table, ["ready", "due"], first_day)
        self.first_day = self.moments.first_day
        self.style: TimeStyle | None = None
        if any(self.moments.by_field.values()):
            self.style = self.moments.style
        self.directions: dict[int, int] = {}

    def ready_time(self, at: int) -> int | None:
        moment = self.moments.by_field["ready"].get(at)
        return moment.seconds if moment else None

    def settled(
        self,
        directions: Mapping[int, int],
        calls: Mapping[int, Sequence[Call]],
        calls_day: date | None,
    ) -> list[tuple[int | None, int | None]]:
        """Each row's ready and due time. They count from `calls_day` if that is the earlier."""
        table = self.table
        ready, due = (self._counted_from(calls_day, name) for name in ("ready", "due"))
        self.first_day = min(filter(None, (self.first_day, calls_day)), default=None)
        wanted = {at: own[0].leaves for at, own in calls.items() if own}
        starts = not_before(table, ready, _half_a_day_before(wanted), _BEFORE_CALLS)
        earliest = wanted | starts
        ends = not_before(table, due, _half_a_day_before(earliest), _BEFORE_READY)
        if ready:
            rows = (at for at, text in enumerate(table.texts("ready")) if not text)
            empty = [Place(at, "ready", "") for at in rows if at not in calls]
            table.remark(empty, "empty, so the train is ready at 0.")
        _remark_on_midnight(table, [m for at, m in sorted(ready.items()) if at not in calls])
        early = [moment.cell for at, moment in due.items() if ends[at] < earliest.get(at, 0)]
        table.remark(early, "this is before the train is ready, so it will be late.")
        return [(starts.get(at), ends.get(at)) for at in range(len(table.rows))]

    def _counted_from(self, day: date | None, name: str) -> dict[int, Moment]:
        shift = max(0, (self.first_day - day).days * DAY) if day and self.first_day else 0
        return {
            at: moment._replace(seconds=min(MAX_TIME, moment.seconds + shift))
            for at, moment in self.moments.by_field[name].items()
        }


_BEFORE_CALLS = "over 12 hours before its first call"
_BEFORE_READY = "over 12 hours before its ready time"


def _half_a_day_before(times: dict[int, int]) -> dict[int, int]:
    return {at: seconds - HALF_DAY for at, seconds in times.items()}


def _remark_on_midnight(table: Table, ready: list[Moment]) -> None:
    """A list in order of time that starts over in the small hours may mean the next day."""
    steps_back = [(a, b) for a, b in pairwise(ready) if b.seconds < a.seconds]
    past_midnight = [
        later.cell
        for earlier, later in (steps_back if len(steps_back) <= 2 else [])
        if later.floating and later.seconds < DAY // 8 and 7 * DAY // 8 < earlier.seconds < DAY
    ]
    table.remark(past_midnight, 'read as early on the first day. For the next day, add "+1".')
