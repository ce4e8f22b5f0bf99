"""The eight objectives. Solvers, tables, charts and the command line all read this one list."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from strsp2.base.errors import InputError
from strsp2.base.fields import Number, simplest
from strsp2.base.times import format_duration
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable
from strsp2.railway.train import Train


class Penalty(Enum):
    """What one train costs."""

    ARRIVAL = "its arrival time"
    TARDINESS = "the time by which it is late"
    LATE = "1 if it is late"


@dataclass(frozen=True)
class Objective:
    """A penalty per train, times its weight if `weighted`; the largest if `worst`, else the sum.

    `label` names the aim, `measure` the figure that `shown` returns, `notation` the paper's term.
    """

    name: str
    label: str
    measure: str
    description: str
    notation: str
    penalty: Penalty
    weighted: bool = False
    worst: bool = False

    @property
    def needs_due_times(self) -> bool:
        return self.penalty is not Penalty.ARRIVAL

    @property
    def sums_arrivals(self) -> bool:
        """True where the value is a sum of clock times, which people see as waiting instead."""
        return self.penalty is Penalty.ARRIVAL and not self.worst

    @property
    def is_a_time(self) -> bool:
        """True where the value is a point in time, not an amount."""
        return self.penalty is Penalty.ARRIVAL and self.worst

    def value(self, timetable: Timetable) -> Number:
        return self._total(timetable.problem, timetable.arrivals)

    def floor(self, problem: Problem) -> Number:
        """The value if no train ever waited. Optimality gaps are measured above it."""
        return self._total(problem, [journey.arrival for journey in problem.journeys])

    def score(self, timetable: Timetable) -> Number:
        """The timetable's figure under `measure`."""
        return self.shown(self.value(timetable), timetable.problem)

    def shown(self, value: Number, problem: Problem) -> Number:
        """`value` as the figure that `measure` names."""
        return simplest(value - self.floor(problem)) if self.sums_arrivals else value

    def format(self, shown: Number, problem: Problem) -> str:
        """A figure from `shown` as text: a clock time, a duration or a count."""
        if self.penalty is Penalty.LATE:
            return f"{shown:,}"
        if self.is_a_time:
            return problem.time_text(int(shown))
        return format_duration(shown)

    def _total(self, problem: Problem, arrivals: Sequence[int]) -> Number:
        costs = map(self._cost, problem.trains, arrivals)
        return simplest(max(costs, default=0) if self.worst else sum(costs))

    def _cost(self, train: Train, arrival: int) -> Number:
        cost = arrival
        if self.needs_due_times:
            tardiness = 0 if train.due is None else max(0, arrival - train.due)
            cost = tardiness if self.penalty is Penalty.TARDINESS else int(tardiness > 0)
        return cost * train.weight if self.weighted else cost


_ALL = (
    Objective(
        "makespan",
        "Earliest finish",
        "Last arrival",
        "The last train arrives as early as possible.",
        "Cmax",
        Penalty.ARRIVAL,
        worst=True,
    ),
    Objective(
        "total_completion",
        "Least waiting",
        "Total waiting",
        "The waits of all trains add up to as little as possible.",
        "ΣCj",
        Penalty.ARRIVAL,
    ),
    Objective(
        "weighted_completion",
        "Least weighted waiting",
        "Weighted waiting",
        "Each minute of waiting counts as often as the train's weight.",
        "ΣwjCj",
        Penalty.ARRIVAL,
        weighted=True,
    ),
    Objective(
        "total_tardiness",
        "Least lateness",
        "Total lateness",
        "The minutes by which trains miss their due times add up to as little as possible.",
        "ΣTj",
        Penalty.TARDINESS,
    ),
    Objective(
        "weighted_tardiness",
        "Least weighted lateness",
        "Weighted lateness",
        "Each minute of lateness counts as often as the train's weight.",
        "ΣwjTj",
        Penalty.TARDINESS,
        weighted=True,
    ),
    Objective(
        "max_tardiness",
        "Smallest worst lateness",
        "Worst lateness",
        "The latest train misses its due time by as little as possible.",
        "Tmax",
        Penalty.TARDINESS,
        worst=True,
    ),
    Objective(
        "late_trains",
        "Fewest late trains",
        "Late trains",
        "As many trains as possible are on time, however late the others become.",
        "ΣUj",
        Penalty.LATE,
    ),
    Objective(
        "weighted_late_trains",
        "Least weight of late trains",
        "Weight of late trains",
        "The weights of the late trains add up to as little as possible.",
        "ΣwjUj",
        Penalty.LATE,
        weighted=True,
    ),
)

OBJECTIVES: dict[str, Objective] = {objective.name: objective for objective in _ALL}

# It means something for any list, with or without due times and weights.
DEFAULT_OBJECTIVE = "total_completion"


def objective_named(name: str) -> Objective:
    if not isinstance(name, str) or name not in OBJECTIVES:
        raise InputError(f'There is no objective "{name}": use one of {", ".join(OBJECTIVES)}.')
    return OBJECTIVES[name]
