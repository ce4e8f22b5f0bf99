"""From the tables of services and of a line to their best pattern."""

from collections.abc import Callable, Sequence

from strsp2.io.cells.table import Source
from strsp2.io.tables.services import read_specification
from strsp2.planning.patterns.search import best_pattern
from strsp2.planning.solving.result import DEFAULT_TIME_LIMIT
from strsp2.railway.line import Line
from strsp2.railway.services.pattern import Pattern
from strsp2.railway.services.service import DEFAULT_TIME_STEP, Service


def find_pattern(
    services: Source | Sequence[Service],
    line: Source | Line,
    clearance: int = 0,
    crossing_margin: int = 0,
    time_step: int | None = DEFAULT_TIME_STEP,
    time_limit: float = DEFAULT_TIME_LIMIT,
    compile_first: bool = True,
    *,
    should_stop: Callable[[], bool] | None = None,
    encoding: str | None = None,
) -> Pattern:
    """The pattern with the fewest sets, and then the least waiting. Durations are in seconds.

    Each table is a text file, a workbook or a DataFrame, or else the objects themselves. The time
    limit, `should_stop` and `compile_first` are as in `solve`. Raises `NoTimetable` if there is no
    pattern to give; that is `proven` only if none exists.

    >>> pattern = find_pattern([Service("Local", every=3600)], Line([1200]))
    >>> pattern.sets, pattern.waiting, pattern.optimal
    (1, 0, True)
    """
    wanted = read_specification(services, line, clearance, crossing_margin, time_step, encoding)
    return best_pattern(wanted, time_limit, should_stop, compile_first)
