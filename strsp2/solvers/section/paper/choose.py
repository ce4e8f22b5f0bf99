"""Which of the paper's problems a task is, if any."""

from collections.abc import Callable
from typing import NamedTuple

from strsp2.solvers.arrays import Ints
from strsp2.solvers.clock import Clock
from strsp2.solvers.costs import COUNT, MAX, SUM
from strsp2.solvers.section.paper.fronts import best_merge
from strsp2.solvers.section.paper.late_jobs import most_on_time
from strsp2.solvers.section.paper.weighted_completion import order_by_weight
from strsp2.solvers.section.task import Task


class Recurrence(NamedTuple):
    """`run(ceiling, clock)` gives an optimal order, late jobs aside; None if it gives up."""

    method: str
    run: Callable[[int, Clock], Ints | None]


def recurrence_for(task: Task) -> Recurrence | None:
    """The polynomial algorithm that applies to `task`, which must have no deadlines.

    The lemmas need two families and a machine that is always open. They do not need the two
    families to take equally long, nor any particular setups.
    """
    machine = task.machine
    if len(machine.lag) > 2 or any(machine.blocked):
        return None
    together = _constant(machine.release - machine.head[machine.family])
    unweighted = _constant(task.weight)
    completion = task.kind == SUM and bool((task.limit == machine.release).all())
    makespan = task.kind == MAX and _constant(
        task.limit + (machine.processing + machine.tail)[machine.family]
    )

    def merge_by(key: Ints) -> Callable[[int, Clock], Ints | None]:
        return lambda ceiling, clock: best_merge(task, key, ceiling, clock)

    if makespan:
        return Recurrence("polynomial: makespan (Lemma 5)", merge_by(machine.release))
    if completion and together and not unweighted:
        return Recurrence(
            "polynomial: weighted completion (Lemma 5)",
            lambda *_: order_by_weight(task),
        )
    if completion and unweighted:
        return Recurrence("polynomial: total completion (Lemma 5)", merge_by(machine.release))
    if task.kind == SUM and together and unweighted:
        return Recurrence("polynomial: total tardiness (Lemma 5)", merge_by(task.limit))
    if task.kind == COUNT and together and unweighted:
        return Recurrence("polynomial: late jobs (Lemma 7)", lambda *_: most_on_time(task))
    if task.kind == COUNT and together:
        return Recurrence("polynomial: weighted late jobs (Lemma 6)", merge_by(task.limit))
    return None


def _constant(values: Ints) -> bool:
    return bool((values == values[0]).all())
