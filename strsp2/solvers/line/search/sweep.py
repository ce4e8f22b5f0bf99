"""One pass of the sweep, from Python."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from strsp2.solvers.arrays import Ints, Records
from strsp2.solvers.clock import Clock
from strsp2.solvers.compiler import is_compiled
from strsp2.solvers.costs import INFINITE, MAX
from strsp2.solvers.line.fitting import run_through
from strsp2.solvers.line.network import NEVER
from strsp2.solvers.line.relaxation import Relaxation
from strsp2.solvers.line.search import data
from strsp2.solvers.line.search.steps import run_steps
from strsp2.solvers.line.task import Task

# To mend what a full loop or a short hold upsets, a pass that is after a timetable goes back up to
# _LOOK_BACK seconds, and further where trains queue for a closure.
_LOOK_BACK, _LONGEST_QUEUE = 3000, 3 * 3600
# A thread that watches the clock costs more than a small pass. So on a day of few legs, and up to
# this width × legs, a pass is first tried without one, for this many labels.
_FEW_LEGS, _SMALL, _UNWATCHED_WORK = 1500, 100_000, 25_000
_FEW_CHILDREN = 28
# For a clock that goes by work: the seconds that a pass counts as, and that each leg adds to it,
# and the same for a label and each section.
_PASS_SECONDS, _LEG_SECONDS, _LABEL_SECONDS, _SECTION_SECONDS = 4e-4, 5e-7, 6e-7, 1.5e-7


@dataclass(frozen=True)
class Pass:
    """A search for a cost below `best`, among the trains of `from_rank` and higher.

    With `prices` it is after a timetable that keeps every rule. Without, it is after a bound under
    `relaxation`, and ends early once a train beyond `last_rank` has finished. See `data.Given`.
    With `most_work` it goes through the whole day depth first, for up to so many labels.
    """

    width: int
    best: int
    ahead: Ints
    relaxation: Relaxation = field(default_factory=Relaxation)
    from_rank: int = 0
    last_rank: int = NEVER
    guide: Ints | None = None
    prices: tuple[float, ...] | None = None
    most_work: int = 0


class Swept(NamedTuple):
    """`times` is the best found, if any, with NEVER for the trains that it leaves until last.

    `delays` are the decisions that lead to it. If the pass was `exhaustive`, a wider one would
    give the same. `work` counts the labels looked at.
    """

    times: Ints | None
    delays: Records
    bound: int
    exhaustive: bool
    work: int


def sweep(task: Task, plan: Pass, clock: Clock) -> Swept:
    a_label = _LABEL_SECONDS + _SECTION_SECONDS * len(task.network.sections)
    most_work = plan.most_work or NEVER
    if clock.meter:
        most_work = min(most_work, int(clock.left / a_label) + 1)
    outcome = _sweep_within(task, plan, most_work, clock)
    clock.count(_PASS_SECONDS + _LEG_SECONDS * len(task.network.legs) + a_label * outcome.work)
    return outcome


def _sweep_within(task: Task, plan: Pass, most_work: int, clock: Clock) -> Swept:
    present = _present(task, plan)
    if (task.network.legs["earliest"] > task.terms["latest"])[present].any():
        return Swept(None, np.empty(0, data.DELAY), INFINITE, True, 0)  # A train is late alone.
    if not present.any():
        return Swept(np.full(len(present), NEVER), np.empty(0, data.DELAY), 0, True, 0)
    is_small = len(present) <= _FEW_LEGS and plan.width * len(present) <= _SMALL
    if is_small and is_compiled(run_steps) and not plan.most_work and most_work > _UNWATCHED_WORK:
        outcome = _sweep(task, plan, present, _UNWATCHED_WORK, clock)
        if outcome.work < _UNWATCHED_WORK:
            return outcome
    return _sweep(task, plan, present, most_work, clock)


def _sweep(
    task: Task, plan: Pass, present: NDArray[np.bool_], most_work: int, clock: Clock
) -> Swept:
    given = _given(task, plan)
    state = given.state[0]
    state["most_work"] = most_work
    active, pool, stack, index = data.allocate(task.network, _sets(task, present), plan.width)
    bound = plan.ahead[plan.from_rank]
    cost = bound if task.kind == MAX else 0  # Below a known bound, a largest overrun is all one.
    pool.labels[1, 0], pool.kept[0] = (cost, cost, bound, -1, 0), 0
    is_brief = len(present) <= _FEW_LEGS and most_work <= _UNWATCHED_WORK
    clock.watch(run_steps, given, active, pool, stack, index, is_brief=is_brief)

    done = bool(state["done"])
    if plan.most_work:
        complete = pool.labels[0, : state["children"]]
        bound, exhaustive = state["best"] if done else 0, done
    else:
        live = pool.labels[1 - state["side"], pool.kept[: state["parents"]]]
        complete, uncut = live if done else live[:0], live["bound"].min(initial=plan.best)
        ended = done or not len(live) or state["finished_rank"] > plan.last_rank
        # A pass that mends the past gives no bound, as its dominance ignores what it may mend.
        bound = 0 if state["look_back"] else min(uncut, state["cut"])
        exhaustive = ended and state["cut"] >= uncut
    entry = complete["last_delay"][complete["cost"].argmin()] if len(complete) else -1
    delays = _delays(pool, entry)
    times = _times(task, present, delays) if len(complete) else None
    return Swept(times, delays, int(bound), bool(exhaustive), int(state["work"]))


def _given(task: Task, plan: Pass) -> data.Given:
    network, relaxation, states = task.network, plan.relaxation, np.zeros(1, data.STATE)
    state = states[0]
    state["kind"], state["width"], state["best"] = task.kind, plan.width, plan.best
    state["few"] = _FEW_CHILDREN
    state["finished_rank"], state["last_rank"] = plan.from_rank, plan.last_rank
    state["span"], state["cut"], state["parents"] = 60 << data.MOMENT_BITS, INFINITE, 1
    state["now"] = min(0, network.legs["earliest"].min()) << data.MOMENT_BITS
    if plan.most_work:
        state["depth_first"], state["look_back"] = True, NEVER // 2
        state["span"] = NEVER << data.MOMENT_BITS
    elif plan.prices is None:
        watched = np.bincount(relaxation.watches["loop"], minlength=len(network.tracks)) > 0
        network, state["proving"] = network._replace(tracks=network.tracks * watched), True
    elif network.reaches_back:
        shut = (network.barred["until"] - network.barred["since"]).max(initial=0)
        state["look_back"] = _LOOK_BACK + min(shut, _LONGEST_QUEUE)
    guide = np.zeros(len(network.legs), np.int64)
    if plan.guide is not None:
        guide = np.where(task.dropped(plan.guide), NEVER, plan.guide)
    prices = np.array(plan.prices or (), np.float64)
    spans = relaxation.watches, relaxation.memories
    return data.Given(network, task.terms, plan.ahead, guide, *spans, prices, states)


def _present(task: Task, plan: Pass) -> NDArray[np.bool_]:
    return (task.terms["rank"] >= plan.from_rank) & task.at_stake


def _sets(task: Task, present: NDArray[np.bool_]) -> Records:
    """Those with legs in the search, in the order in which they become active."""
    legs = np.flatnonzero(present)
    train_set = task.network.legs["set"][legs]
    begin = legs[train_set != np.append(-1, train_set)[:-1]]
    last = legs[train_set != np.append(train_set, -1)[1:]]
    sets = np.zeros(len(begin), data.SET)
    sets["low"], sets["high"], sets["end"] = begin, begin, last + 1
    sets["entry"] = task.network.legs["earliest"][begin] - task.terms["lead"][begin]
    return sets[np.argsort(sets["entry"], kind="stable")]


def _times(task: Task, present: NDArray[np.bool_], delays: Records) -> Ints:
    times = np.where(present, task.network.legs["earliest"], 0)
    np.maximum.at(times, delays["leg"], delays["time"])
    times = run_through(task.network, times)
    times[~present | task.dropped(times)] = NEVER
    return times


def _delays(pool: data.Pool, entry: int) -> Records:
    before, entries = pool.history["before"], []
    while entry >= 0:
        entries.append(entry)
        entry = before[entry]
    return pool.history[entries]
