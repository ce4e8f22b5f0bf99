"""The arrays that the sweep works on.

A label gives each leg an earliest departure, and stands for all timetables that leave no earlier.
The sweep takes the day in steps. The legs in play in a step are its frame, each has a slot in it,
and a label stores one row of times, a time a slot.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strsp2.base.limits import MAX_TRACKS
from strsp2.solvers.arrays import Ints, Records, Words, record
from strsp2.solvers.line.network import Network

Row = NDArray[np.int32]

# A moment is a time and then a section, so that a step can end between conflicts of one instant.
MOMENT_BITS = 8
# The index on labels: so many figures a label, in so many grades, in chunks of so many words.
FIGURES, GRADES, CHUNK_WORDS = 32, 16, 16
MOST_RIVALS = MAX_TRACKS + 1

# The legs `low` to `high` - 1 are in the frame, from slot `at`. The vehicle's legs end at `end`.
VEHICLE = record("entry end low high at")
SLOT = record(
    "leg source",  # `source` is its slot in the frame before, or -1
    "lag",  # as the leg's, or -1 if the next slot is another vehicle's
    "low high",  # the range of its times over all labels
    "earliest latest drop_after section",
    "block",  # it is in the way of no departure that is this much later
    "since",  # conflicts that begin earlier are not looked at
)
# A slot that shares its section, whose slots are `rivals_from` to `rivals_to` - 1 of `Frame.users`.
CONTENDER = record("slot section since block rivals_from rivals_to")
COUNTS = record("contenders crowds")
WITHOUT_PAST, WITH_PAST = range(2)
# A train in the frame, with slots `first` to `slot`. Its times here are those of `slot`.
CHARGE = record(
    "first slot earliest limit weight rank",
    "settled",  # earlier than this, nothing can change its cost
    "ahead",  # a bound on what the trains of higher rank cost
    "optional",  # whether it can be left until the line is empty
)
# What is left of a train's way: slots from `first` on, and the sections `low` to `high` - 1. The
# fields from `weight` on are of the label being looked at, as is a passage's `time`.
WAY = record("charge first low high outward weight late partner value")
PASSAGE = record("earliest onward block limit time")  # `onward` is from its train's last slot
# A track is held from the time of slot `comes` plus `after` until that of `goes` plus `until`.
STAY = record("comes after goes until next")
CROWD = record("loop stays_from stays_to tracks since")  # a loop that more trains want than fit
# From `since` until `until`, what happens in the section is not forgotten.
MEMORY = record("section since until")
# From `since` until `until`, the loop holds no more trains than it has tracks.
WATCH = record("loop since until")
LABEL = np.dtype(
    [
        ("retired", np.int64),  # the cost of the trains that have left the frame
        ("cost", np.int64),
        ("bound", np.int64),
        ("step", np.int64),  # its last entry in the trail
        ("key", np.float64),
    ]
)
# `leg` was raised from `was` to `time` in the step that began at `now`.
RAISE = np.dtype([(name, np.int32) for name in ("before", "leg", "was", "time", "now")])
ORDER = record("first second gap")  # two slots, and how much later the second must be
# A conflict being branched on. Its members are slots, or if `loop` is not 0, stays there. From here
# down, `loose` more full loops may be settled with fewer choices, which decide no order.
FORK = record("loop members choices choice orders scope loose")
STATE = record(
    "kind width",
    "best",  # only cheaper timetables are wanted
    "proving",  # whether the aim is a bound, rather than a timetable
    "recall",  # how far back a raise may reach, if conflicts in the past are to be mended
    "patience",  # how long after a train sets off for a full loop that may be left open
    "whole",  # whether one step takes the whole day, which makes the pass a depth-first search
    "now span",  # the moment at which the step begins, and how many moments it may take
    "horizon",  # the time up to which the frame has every leg
    "upcoming",  # the earliest conflict that a label of this step still has
    "admitted active slots charges retiring ways shut",
    "scope",  # of the label being looked at
    "finished_rank",  # no train of this rank or higher has finished in any label
    "last_rank figures",
    "side parents leaves trail",
    "cut",  # the least bound of a label dropped for want of room
    "work",  # the number of labels looked at
    "most_work",  # at which the pass halts itself, if it is not 0
    "done",
)


class Brief(NamedTuple):
    """What a pass is given. `ahead[r]` bounds the cost of the trains of rank r and higher.

    A label that is nowhere later than `guide` is never cut. `prices` weighs, in a label's key, the
    waiting of the trains under way, the conflicts just ahead, and all crossings ahead.
    """

    network: Network
    aims: Records
    ahead: Ints
    guide: Ints
    watches: Records
    memories: Records
    prices: NDArray[np.float64]
    state: Records


class Frame(NamedTuple):
    """`users` to `counts` have a row a scope: see meetings.py.

    Below `forget[slot]` a time plays no part in dominance. `low` and `high` are by slot of the
    frame before. `horizons` and `heads` are working space by section and loop.
    """

    vehicles: Records
    slots: Records
    charges: Records
    retiring: Records
    ways: Records
    passages: Records
    users: Ints
    contenders: Records
    stays: Records
    crowds: Records
    counts: Records
    forget: Row
    low: Row
    high: Row
    horizons: Ints
    heads: Ints


class Pool(NamedTuple):
    """The labels of two steps, by `side`, and the rows of their times. `kept` lists the parents."""

    labels: Records
    times: Row
    kept: Ints
    heap: Ints
    trail: Records
    marks: Row


class Stack(NamedTuple):
    """The branching below one label: `times` and a fork for each level, and the orders decided."""

    label: Records
    times: Row
    forks: Records
    members: Ints
    orders: Records


class Index(NamedTuple):
    """Bit m of `bitmaps[chunk, f, g]` is set if the m-th label's figure f has grade g or less."""

    charges: Ints
    steps: Ints
    grades: Ints
    bitmaps: Words
    matches: Words


_DEPTH, _ORDERS = 400, 20_000
_TIME_CELLS, _MOST_RAISES = 24_000_000, 5_000_000
_MOST_WAYS = 40
WIDEST = 200_000


def allocate(network: Network, vehicles: Records, width: int) -> tuple[Frame, Pool, Stack, Index]:
    """Room for a pass that keeps `width` labels a step. Only what it uses takes up memory."""
    legs, loops = len(network.legs), len(network.tracks)
    trains, rows = int(network.legs["train"][-1]) + 1, 4 * width + 200

    def empty(dtype: Any, *shape: int) -> Any:
        return np.empty(shape, dtype)

    frame = Frame(
        vehicles=vehicles,
        slots=empty(SLOT, legs),
        charges=empty(CHARGE, trains + 1),
        retiring=empty(CHARGE, trains),
        ways=empty(WAY, _MOST_WAYS),
        passages=empty(PASSAGE, _MOST_WAYS, loops),
        users=empty(np.int64, 2, legs),
        contenders=empty(CONTENDER, 2, legs),
        stays=empty(STAY, 3, legs + trains),
        crowds=empty(CROWD, 2, loops),
        counts=np.zeros(2, COUNTS),
        forget=empty(np.int32, legs),
        low=empty(np.int32, legs),
        high=empty(np.int32, legs),
        horizons=empty(np.int64, loops),
        heads=empty(np.int64, loops + 1),
    )
    raises = min(_MOST_RAISES, 24 * rows + 16 * legs + 20_000)
    pool = Pool(
        labels=empty(LABEL, 2, rows),
        times=empty(np.int32, 2, min(_TIME_CELLS, rows * legs)),
        kept=empty(np.int64, rows),
        heap=empty(np.int64, rows),
        trail=empty(RAISE, raises),
        marks=empty(np.int32, raises),
    )
    stack = Stack(
        label=empty(LABEL, 1),
        times=empty(np.int32, min(_DEPTH * legs, _TIME_CELLS // 8)),
        forks=empty(FORK, _DEPTH),
        members=empty(np.int64, _DEPTH, MOST_RIVALS),
        orders=empty(ORDER, _ORDERS),
    )
    chunks = width // (64 * CHUNK_WORDS) + 1
    index = Index(
        charges=empty(np.int64, FIGURES),
        steps=empty(np.int64, FIGURES, GRADES),
        grades=empty(np.int64, FIGURES + 1),
        bitmaps=empty(np.uint64, chunks, FIGURES, GRADES, CHUNK_WORDS),
        matches=empty(np.uint64, CHUNK_WORDS),
    )
    return frame, pool, stack, index
