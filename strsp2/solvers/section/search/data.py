"""The arrays that the search works on.

A label is a partial schedule: the jobs still to do, the last job's family and start, and the cost
so far. Labels are taken in rounds, each a short span of the time at which they can next start a
job, so labels that have done different numbers of jobs meet and can rule each other out.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from strsp2.solvers.arrays import Ints, Records, Words, record
from strsp2.solvers.costs import COUNT, SUM, Lateness
from strsp2.solvers.section.machine import NEVER, Rules
from strsp2.solvers.section.task import Task

# A label's signature has this many small numbers; see index.py.
SIGNATURE = 32
TIME_ENTRIES = 8
GRADES = 64
CHUNK_WORDS = 64

# What one pass may allocate, 160 MB in all. A hard solve runs two passes at once and the dashboard
# two solves, which together stay under 1 GB.
_LABEL_BYTES = 130_000_000
_MOST_STEPS = 5_000_000

STATE = record(
    "used spare open heap members steps",  # how many rows, or entries, there are of each
    "admitted released",  # the number of active jobs, and of those released before the round's end
    "best best_job best_step",  # the cost to beat, reached by that job after that earlier step
    "cut",  # the least bound of a label dropped for want of room
    "front",  # the least bound of a live label
)


class TailBound(NamedTuple):
    """For a pass that is after a bound on a sum; `ahead` is empty in any other.

    `ahead[i]` bounds the cost of the jobs from `by_release[i]` on. A job of family f takes the
    machine for at least `busy[f]`, and `lead[f, g]` is the least time from its start to that of one
    of family g, not counting how long the jobs between them take.
    """

    ahead: Ints
    busy: Ints
    lead: Ints


class Jobs(NamedTuple):
    """The task's jobs, numbered by family and then by priority, which is also the order of bits.

    `marks[j, e]` is 1 if job j counts towards entry e of a signature. `price[i]` estimates what a
    second's delay costs the jobs from `by_release[i]` on. Family f's jobs begin at `first[f]`, and
    `follower[j]` is the next release in j's family. `span` is the length of a round and `reach` the
    longest lag. From `shifts_from` on, any schedule stays feasible when it is delayed as a whole.
    """

    kind: int
    first: Ints
    family: Ints
    release: Ints
    limit: Ints
    weight: Ints
    deadline: Ints
    lateness: Lateness
    by_release: Ints
    follower: Ints
    marks: NDArray[np.int16]
    entries: int
    price: NDArray[np.float64]
    span: int
    reach: int
    total_weight: int
    shifts_from: int
    rules: Rules
    tails: TailBound


class Labels(NamedTuple):
    """A row per label. `job` led to it from the label recorded as `step` of the history.

    `free[f]` is the first time that it can start a job of family f, and `time` the least of those.
    `bound` is a cost that none of its completions beats. Summed over the jobs it has run,
    `weight_done` is their weight, `weighted_time` weight × max(start, limit), and `done` the marks.
    """

    todo: Words
    cost: Ints
    job: Ints
    last: Ints
    start: Ints
    step: Ints
    time: Ints
    bound: Ints
    weight_done: Ints
    weighted_time: NDArray[np.float64]
    free: Ints
    done: NDArray[np.int16]


class Active(NamedTuple):
    """The jobs in play, and working space for one label at a time.

    `admitted` has a bit for each job released before the round's end plus `reach`;
    `next_release[f]` is the first release of family f beyond those. The rest describes the label
    looked at last: its admitted jobs `waiting`, those `chosen` to go next, the `own` and `other`
    jobs in which two labels differ, and three figures per family.
    """

    admitted: Words
    next_release: Ints
    waiting: Ints
    chosen: Ints
    own: Ints
    other: Ints
    slot: Ints
    work: Ints
    late_weight: Ints


class Index(NamedTuple):
    """The labels that may dominate others, and a bitmap index on their signatures."""

    members: Ints
    signatures: NDArray[np.uint8]
    bitmaps: Words
    query: NDArray[np.uint8]
    origin: Ints
    scale: NDArray[np.float64]
    matches: Words


class Store(NamedTuple):
    """Which rows of `Labels` are `spare`, `open` or in the round's `heap`, and the history.

    The history keeps the job and the step before for every label that was expanded.
    """

    spare: Ints
    open: Ints
    heap: Ints
    keys: NDArray[np.float64]
    history_job: NDArray[np.int16]
    history_before: NDArray[np.int32]
    state: Records


_NO_TAILS = TailBound(np.empty(0, np.int64), np.empty(0, np.int64), np.empty((0, 0), np.int64))
_NO_LATENESS = Lateness(np.empty(0, np.int64), np.empty(0, np.int64))


def priority_order(task: Task) -> Ints:
    """Within a family: heaviest first (but for COUNT), then by deadline, due time and limit."""
    heaviest = np.zeros_like(task.weight) if task.kind == COUNT else -task.weight
    due = task.lateness.due if task.lateness else task.limit
    return np.lexsort((-task.weight, task.limit, due, task.deadline, heaviest, task.machine.family))


def pack_jobs(task: Task, rules: Rules, price: NDArray[np.float64], ahead: Ints | None) -> Jobs:
    """`task` must be in `priority_order`; `price` and `ahead` are by job."""
    machine = task.machine
    family, release = machine.family, machine.earliest
    by_release = np.argsort(release, kind="stable")
    in_family = np.lexsort((release, family))
    follower = np.full(machine.size, NEVER)
    same = family[in_family[:-1]] == family[in_family[1:]]
    follower[in_family[:-1][same]] = release[in_family[1:][same]]
    marks, entries = _marks(task)
    return Jobs(
        kind=task.kind,
        first=np.searchsorted(family, np.arange(len(machine.lag) + 1)),
        family=family,
        release=release,
        limit=task.limit,
        weight=task.weight,
        deadline=task.deadline,
        lateness=task.lateness or _NO_LATENESS,
        by_release=by_release,
        follower=follower,
        marks=marks,
        entries=entries,
        price=np.append(price[by_release], 0.0),
        span=int(machine.lag.diagonal()[family].mean()),
        reach=int(machine.lag.max()),
        total_weight=int(task.weight.sum()),
        shifts_from=_shifts_from(task),
        rules=rules,
        tails=_NO_TAILS if ahead is None else _tail_bound(machine.lag, ahead[by_release]),
    )


def _tail_bound(lag: Ints, ahead: Ints) -> TailBound:
    busy = lag.min(axis=1)
    setup = lag - busy[:, None]
    for via in range(len(lag)):
        setup = np.minimum(setup, setup[:, via, None] + setup[via])
    before_any = np.zeros_like(busy)
    return TailBound(np.append(ahead, 0), busy, np.vstack([setup + busy[:, None], before_any]))


def _shifts_from(task: Task) -> int:
    if task.kind != SUM or task.lateness or (task.deadline < NEVER).any():
        return NEVER
    return max((spans[-1][1] for spans in task.machine.blocked if spans), default=0)


def _marks(task: Task) -> tuple[NDArray[np.int16], int]:
    """After times and cost, an entry per family and weight level: jobs at least so heavy."""
    family = task.machine.family
    marks = np.zeros((len(family), SIGNATURE), dtype=np.int16)
    first = min(len(task.machine.lag), TIME_ENTRIES) + 1
    if task.kind == COUNT:
        return marks, first
    families = np.flatnonzero(np.bincount(family))[: SIGNATURE - first]
    weights = np.unique(task.weight)
    count = min(len(weights), (SIGNATURE - first) // len(families))
    levels = weights[np.arange(count) * len(weights) // count]
    counts = (family[:, None] == families)[:, None, :] & (task.weight[:, None] >= levels)[..., None]
    entries = first + count * len(families)
    marks[:, first:entries] = counts.reshape(len(family), -1)
    return marks, entries


def most_labels(task: Task) -> int:
    """How many labels fit in the memory that one search may use."""
    words, families = _words(task.machine.size), len(task.machine.lag)
    return _LABEL_BYTES // (8 * (words + families + 15) + SIGNATURE * (3 + GRADES // 8))


def allocate(task: Task, width: int) -> tuple[Labels, Active, Index, Store]:
    """Room for a search that expands at most `width` labels a round."""
    jobs, families = task.machine.size, len(task.machine.lag)
    rows = min(most_labels(task), 32 * (width + 8) * max(2, families))
    steps = min(_MOST_STEPS, (4 * jobs + 16) * width)

    def ints(*shape: int) -> Ints:
        return np.empty(shape, dtype=np.int64)

    labels = Labels(
        todo=np.empty((rows, _words(jobs)), dtype=np.uint64),
        cost=ints(rows),
        job=ints(rows),
        last=ints(rows),
        start=ints(rows),
        step=ints(rows),
        time=ints(rows),
        bound=ints(rows),
        weight_done=ints(rows),
        weighted_time=np.empty(rows),
        free=ints(rows, families),
        done=np.empty((rows, SIGNATURE), dtype=np.int16),
    )
    active = Active(
        np.zeros(_words(jobs), dtype=np.uint64),
        np.full(families, NEVER),
        *(ints(jobs) for _ in range(4)),
        *(ints(families) for _ in range(3)),
    )
    chunks = -(-_words(rows) // CHUNK_WORDS)
    index = Index(
        members=ints(rows),
        signatures=np.empty((64, SIGNATURE), dtype=np.uint8),
        bitmaps=np.empty((chunks, SIGNATURE, GRADES, min(CHUNK_WORDS, _words(rows))), np.uint64),
        query=np.zeros(SIGNATURE, dtype=np.uint8),
        origin=ints(SIGNATURE),
        scale=np.zeros(7),
        matches=np.empty(CHUNK_WORDS, dtype=np.uint64),
    )
    history = np.empty(steps, dtype=np.int16), np.empty(steps, dtype=np.int32)
    store = Store(
        ints(rows),
        ints(rows),
        ints(rows),
        np.empty((rows, 2)),
        *history,
        np.zeros(1, STATE),
    )
    return labels, active, index, store


def _words(bits: int) -> int:
    return (bits + 63) // 64
