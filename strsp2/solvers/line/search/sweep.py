"""One pass of the sweep, from Python."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from strsp2.solvers.arrays import Ints, Records
from strsp2.solvers.clock import Clock
from strsp2.solvers.costs import INFINITE, MAX
from strsp2.solvers.line.fitting import run_through
from strsp2.solvers.line.network import GONE
from strsp2.solvers.line.search import data
from strsp2.solvers.line.search.steps import run_steps
from strsp2.solvers.line.task import Task

# To mend a full loop, a pass that is after a timetable goes back at most this many seconds.
_RECALL = 2700
# Up to this width × legs a pass takes a few hundredths of a second, and needs no watching.
_BRIEF = 40_000


@dataclass(frozen=True)
class Pass:
    """A search among the trains of `from_rank` and higher, for a cost below `best`.

    With `prices` it is after a timetable that keeps every rule. Without, it is after a bound, and
    ignores the conflicts that a full loop causes in the past, but for those in `memories`.
    """

    width: int
    best: int
    ahead: Ints
    from_rank: int = 0
    floor: int = 0
    guide: Ints | None = None
    prices: tuple[float, ...] | None = None
    memories: Records = field(default_factory=lambda: np.empty(0, data.MEMORY))


class Outcome(NamedTuple):
    """`times` is the best found, if any, with GONE for the trains that it leaves until last.

    `raises` are the decisions that lead to it. If the pass was `exhaustive`, no label was cut.
    """

    times: Ints | None
    cost: int
    bound: int
    exhaustive: bool
    raises: Records
    work: int
    peak: int


def sweep(task: Task, plan: Pass, clock: Clock) -> Outcome:
    network, aims = task.network, task.aims
    earliest, proving = network.legs["earliest"], plan.prices is None
    absent = (aims["rank"] < plan.from_rank) | _dropped(task, earliest)
    if (earliest > aims["latest"])[~absent].any():
        return Outcome(None, INFINITE, INFINITE, True, np.empty(0, data.RAISE), 0, 0)
    frame, pool, stack, index = data.allocate(network, _vehicles(task, ~absent), plan.width)
    limited = bool(network.tracks.any())
    states = np.zeros(1, data.STATE)
    state = states[0]
    state["kind"], state["width"], state["best"] = task.kind, plan.width, plan.best
    state["proving"], state["recall"] = proving, _RECALL if limited and not proving else 0
    state["span"], state["cut"], state["parents"] = 60 << data.MOMENT_BITS, INFINITE, 1
    state["finished_rank"] = plan.from_rank
    floor = plan.floor if task.kind == MAX else 0
    pool.labels[1, 0], pool.kept[0] = (floor, floor, floor, -1, 0), 0
    guide = np.zeros_like(earliest)
    if plan.guide is not None:
        guide = np.where(_dropped(task, plan.guide), GONE, plan.guide)
    prices = np.array(plan.prices or (), np.float64)
    brief = data.Brief(network, aims, plan.ahead, guide, plan.memories, prices, states)
    if plan.width * len(earliest) > _BRIEF:
        clock.watch(run_steps, brief, frame, pool, stack, index)
    else:
        run_steps(brief, frame, pool, stack, index, np.array([not clock.left], np.int64))

    live = pool.labels[1 - state["side"], pool.kept[: state["parents"]]]
    bound = min(plan.best, state["cut"], live["bound"].min(initial=INFINITE))
    exhaustive = state["cut"] >= min(plan.best, bound + 1) and (state["done"] or not len(live))
    times, cost, raises = None, INFINITE, pool.trail[:0]
    if state["done"]:
        winner = live[live["cost"].argmin()]
        cost, raises = winner["cost"], _raises(pool, winner["step"])
        times = earliest.copy()
        np.maximum.at(times, raises["leg"], raises["time"])
        times = run_through(network, times)
        times[absent | _dropped(task, times)] = GONE
        exhaustive = cost <= bound
    if limited and not proving:
        bound = 0  # Its dominance took no account of the past, which a full loop can change.
    return Outcome(
        times,
        int(cost),
        int(bound),
        bool(exhaustive),
        raises,
        int(state["work"]),
        int(state["peak"]),
    )


def _dropped(task: Task, times: Ints) -> Ints:
    """By leg, whether its train can as well wait until the line is empty."""
    return (times > task.aims["drop_after"])[task.network.legs["last"]]


def _vehicles(task: Task, present: Ints) -> Records:
    """Those with legs in the search, in the order in which they enter the frame."""
    legs = np.flatnonzero(present)
    vehicle = task.network.legs["vehicle"][legs]
    starts = np.flatnonzero(vehicle != np.append(-1, vehicle[:-1]))
    vehicles, begin = np.zeros(len(starts), data.VEHICLE), legs[starts]
    vehicles["low"] = vehicles["high"] = begin
    vehicles["end"] = legs[np.append(starts[1:], len(legs))[: len(starts)] - 1] + 1
    vehicles["entry"] = task.network.legs["earliest"][begin] - task.aims["lead"][begin]
    return vehicles[np.argsort(vehicles["entry"], kind="stable")]


def _raises(pool: data.Pool, step: int) -> Records:
    before, steps = pool.trail["before"], []
    while step >= 0:
        steps.append(step)
        step = before[step]
    return pool.trail[steps]
