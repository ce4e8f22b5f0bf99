"""The arrays that the sweep works on.

A label gives each leg an earliest departure, and stands for all timetables that leave no earlier.
The sweep takes the day in steps, in each of which only some legs are active. A label is stored as
a row of times, with a column for each active leg. A step's parents are the labels that it begins
with, and its children those that it makes of them.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from strsp2.base.limits import MAX_TRACKS
from strsp2.solvers.arrays import Ints, Records, Words, record
from strsp2.solvers.line.network import Network

Row = NDArray[np.int32]

# A moment is a time with a section's number in its lowest bits. So a step can end between two
# conflicts that begin in the same second.
MOMENT_BITS = 8
# The index on labels: so many features a label, in so many buckets, in chunks of so many words.
FEATURES, BUCKETS, CHUNK_WORDS = 32, 16, 16
MOST_RIVALS = MAX_TRACKS + 1

# It becomes active at `entry`. Of its legs, which end before `end`, those from `low` to `high` - 1
# are active, from column `at` on.
SET = record("entry end low high at")
COLUMN = record(
    "leg source",  # `source` is its column in the step before, or -1
    "lag",  # as the leg's, or -1 if the next column is another set's
    "low high",  # the range of its times over all labels
    "earliest latest drop_after section step",
    "reach",  # it is in the way of no departure that is this much later
    "since",  # conflicts that begin earlier are not looked at
)
# A column that shares its section with `Active.users[rivals_from:rivals_to]`.
CONTENDER = record("column section since reach rivals_from rivals_to")
COUNTS = record("contenders loops")
WITHOUT_PAST, WITH_PAST = range(2)
# The hold before `column` is 0 or at least `least`. It is ignored after a leg before `since`.
HOLD = record("column lag least since section")
# A column whose leg enters a loop with an entry gap. Of those before it in the list, `beside` is
# the last from the same side and `opposite` the last from the other side, or -1.
ENTRY = record("column arrives until since section beside opposite")
# An active train, whose columns are `first` to `column`. Its times here are those of `column`.
TRAIN = record(
    "first column earliest limit weight due fine rank",
    "settled",  # earlier than this, nothing can change its cost
    "ahead",  # a bound on what the trains of higher rank cost
    "optional",  # whether it can be left until the line is empty
)
# What is left of a train's path: columns from `first` on, and the sections `low` to `high` - 1. The
# fields from `weight` on are of the label being looked at, as is a passage's `time`.
PATH = record("train first low high outward weight late partner value")
PASSAGE = record(
    "earliest onward lead until limit time"
)  # `onward` is from its train's last column
# A track is held from the time of column `comes` plus `after` until that of `goes` plus `until`.
# For a train that stands there now, `after` is -NEVER: it has always held it.
STAY = record("comes after goes until next")
LOOP = record("number stays_from stays_to tracks since")  # one that more trains want than fit
# From `since` until `until`, what happens in the section is not forgotten.
MEMORY = record("section since until")
# From `since` until `until`, the loop holds no more trains than it has tracks.
WATCH = record("loop since until")
LABEL = np.dtype(
    [
        ("retired", np.int64),  # the cost of the trains that are no longer active
        ("cost", np.int64),
        ("bound", np.int64),
        ("last_delay", np.int64),  # its latest entry in the history
        ("key", np.float64),
    ]
)
# `leg` was put back from `was` to `time` in the step that began at `now`.
DELAY = np.dtype([(name, np.int32) for name in ("before", "leg", "was", "time", "now")])
ORDER = record("first second gap")  # two columns, and how much later the second must be
# What a conflict is about: legs in one section, stays in a full loop, two legs that enter a loop
# too close together, or two legs of a train between which it cannot be held so briefly.
IN_SECTION, FULL_LOOP, AT_ENTRY, SHORT_HOLD = range(4)
CONFLICT = record(
    "kind loop members",  # The members of a full loop are stays, and all others are columns.
    "choices choice",  # how many ways out there are, and which is tried next
    "orders scope",  # how many orders were decided on the way here, and whether the past changed
    "hold_backs",  # how many more full loops may be settled without deciding an order
)
STATE = record(
    "kind width",
    "few",  # up to so many children, an index and looking ahead cost more than they save
    "best",  # only cheaper timetables are wanted
    "proving",  # whether it is after a bound, rather than a timetable
    "look_back",  # how far back a delay may reach, if conflicts in the past are to be mended
    "depth_first",  # whether one step takes the whole day
    "now span",  # the moment at which the step begins, and how many moments it may take
    "horizon",  # every leg that matters before this time is active
    "upcoming",  # the earliest conflict that a child still has
    "admitted",  # how many sets have become active so far
    "sets columns trains retiring paths holds entries features parents children history",  # in use
    "shut",  # whether an active leg may yet meet a closure
    "scope",  # of the label being looked at
    "finished_rank",  # no train of this rank or higher has finished in any label
    "last_rank",  # the pass ends when a train beyond this rank has finished
    "side",  # of the pool, on which the children lie
    "cut",  # the least bound of a label dropped for want of room
    "work",  # the number of labels looked at
    "most_work",  # at which the pass halts itself, if it is not 0
    "done",
)


class Given(NamedTuple):
    """What a pass is given. `ahead[r]` bounds the cost of the trains of rank r and higher.

    A label that is nowhere later than `guide` is never cut. `prices` weighs, in a label's key, the
    waiting of the trains under way, the conflicts just ahead, and all crossings ahead.
    """

    network: Network
    terms: Records
    ahead: Ints
    guide: Ints
    watches: Records
    memories: Records
    prices: NDArray[np.float64]
    state: Records


class Active(NamedTuple):
    """What is in play in one step. `users` to `counts` have a row a scope: see conflicts.py."""

    sets: Records
    columns: Records
    trains: Records
    retiring: Records  # the trains that were active in the step before, and are no longer
    paths: Records
    passages: Records
    users: Ints
    contenders: Records
    stays: Records
    loops: Records
    counts: Records
    holds: Records
    entries: Records
    forget: Row  # by column: an earlier time plays no part in dominance
    low: Row  # by column of the step before, the range of the parents' times
    high: Row
    since: Ints  # by section: conflicts that begin earlier are not looked at
    heads: Ints  # working space, by section or loop
    sides: Ints  # the same, by side of a loop


class Pool(NamedTuple):
    """The labels of two steps, by `side`, and the rows of their times. `kept` lists the parents."""

    labels: Records
    times: Row
    kept: Ints
    heap: Ints
    history: Records
    moved_to: Row


class Stack(NamedTuple):
    """The branching below one parent: times and a conflict for each level, and the orders made."""

    label: Records
    times: Row
    conflicts: Records
    members: Ints
    orders: Records


class Index(NamedTuple):
    """Bit m of `bitmaps[chunk, f, b]` is set if label m's feature f is in bucket b or below."""

    trains: Ints
    edges: Ints
    buckets: Ints
    bitmaps: Words
    matches: Words


_DEPTH, _ORDERS = 400, 20_000
_TIME_CELLS, _MOST_DELAYS = 24_000_000, 5_000_000
_MOST_PATHS = 40
WIDEST = 200_000


def allocate(network: Network, sets: Records, width: int) -> tuple[Active, Pool, Stack, Index]:
    """Room for a pass that keeps `width` labels a step. Only what it uses takes up memory."""
    legs, loops = len(network.legs), len(network.tracks)
    trains, rows = int(network.legs["train"][-1]) + 1, 4 * width + 200
    active = Active(
        sets=sets,
        columns=np.empty(legs, COLUMN),
        trains=np.empty(trains + 1, TRAIN),
        retiring=np.empty(trains, TRAIN),
        paths=np.empty(_MOST_PATHS, PATH),
        passages=np.empty((_MOST_PATHS, loops), PASSAGE),
        users=np.empty((2, legs), np.int64),
        contenders=np.empty((2, legs), CONTENDER),
        stays=np.empty((3, legs + trains), STAY),
        loops=np.empty((2, loops), LOOP),
        counts=np.zeros(2, COUNTS),
        holds=np.empty(legs, HOLD),
        entries=np.empty(legs, ENTRY),
        forget=np.empty(legs, np.int32),
        low=np.empty(legs, np.int32),
        high=np.empty(legs, np.int32),
        since=np.empty(loops, np.int64),
        heads=np.empty(loops + 1, np.int64),
        sides=np.empty(2 * loops, np.int64),
    )
    delays = min(_MOST_DELAYS, 24 * rows + 16 * legs + 20_000)
    pool = Pool(
        labels=np.empty((2, rows), LABEL),
        times=np.empty((2, min(_TIME_CELLS, rows * legs)), np.int32),
        kept=np.empty(rows, np.int64),
        heap=np.empty(rows, np.int64),
        history=np.empty(delays, DELAY),
        moved_to=np.empty(delays, np.int32),
    )
    stack = Stack(
        label=np.empty(1, LABEL),
        times=np.empty(min(_DEPTH * legs, _TIME_CELLS // 8), np.int32),
        conflicts=np.empty(_DEPTH, CONFLICT),
        members=np.empty((_DEPTH, MOST_RIVALS), np.int64),
        orders=np.empty(_ORDERS, ORDER),
    )
    chunks = width // (64 * CHUNK_WORDS) + 1
    index = Index(
        trains=np.empty(FEATURES, np.int64),
        edges=np.empty((FEATURES, BUCKETS), np.int64),
        buckets=np.empty(FEATURES + 1, np.int64),
        bitmaps=np.empty((chunks, FEATURES, BUCKETS, CHUNK_WORDS), np.uint64),
        matches=np.empty(CHUNK_WORDS, np.uint64),
    )
    return active, pool, stack, index
