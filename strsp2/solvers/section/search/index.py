"""Finding a dominator among thousands of labels without trying each.

A dominator has run at least as many jobs of every family and weight level, is no dearer, and is
free no later in any family unless it is cheaper by enough to pay for the delay. A label's signature
grades each of those from 0 to 63, lower being better. For each entry and grade, a bitmap marks the
members with that grade or a better one, so an AND of one bitmap per entry leaves the few members
that are worth the full test. The newest members, until there are 64, are compared directly.

The index only proposes. If it overlooks a dominator the search is slower, never wrong.
"""

import numpy as np

from strsp2.solvers.arrays import ONE
from strsp2.solvers.compiler import inlined, lowest_bit
from strsp2.solvers.costs import SUM
from strsp2.solvers.section.search.data import (
    CHUNK_WORDS,
    GRADES,
    SIGNATURE,
    TIME_ENTRIES,
    Active,
    Index,
    Jobs,
    Labels,
    Store,
)
from strsp2.solvers.section.search.dominance import dominates

# Places in `Index.scale`. Costs are compared as of the time NOW, and turned into seconds of delay
# by PER_COST; LEAST is the lowest of those. SHIFTS is 1 if cost may pay for delay, else 0.
_NOW, _PER_COST, _LEAST, _SHIFTS, _TIME_ZERO, _TIME_GRADES, _COST_GRADES = range(7)


@inlined
def choose_scales(jobs: Jobs, labels: Labels, store: Store, index: Index) -> None:
    """Spread the grades over the range that the labels in the heap cover."""
    top, scale = store.heap[0], index.scale
    for entry in range(jobs.entries):
        index.origin[entry] = labels.done[top, entry] + GRADES // 3
    weight_left = 1 + jobs.total_weight - labels.weight_done[top]
    scale[_NOW] = labels.time[top] + 2 * jobs.reach
    scale[_PER_COST] = 1.0 / weight_left if jobs.kind == SUM else 0.0
    scale[_SHIFTS] = 1.0 if labels.time[top] >= jobs.shifts_from else 0.0
    least, total = np.inf, 0.0
    for place in range(store.state[0].heap):
        cost = _cost_in_seconds(labels, store.heap[place], index)
        least, total = min(least, cost), total + cost
    spread = 4 * max(0.0, total / store.state[0].heap - least)
    scale[_LEAST], scale[_TIME_ZERO] = least, labels.time[top] - jobs.span
    scale[_TIME_GRADES] = GRADES / (jobs.reach + 2 * jobs.span + spread * scale[_SHIFTS])
    scale[_COST_GRADES] = GRADES / (spread + 1e-6)


@inlined
def _cost_in_seconds(labels: Labels, label: int, index: Index) -> float:
    """What the label has cost by now, its waiting jobs included, less a constant."""
    cost = labels.weighted_time[label] - index.scale[_NOW] * labels.weight_done[label]
    return cost * index.scale[_PER_COST]


@inlined
def _grade(value: float) -> int:
    return int(min(max(value, 0), GRADES - 1))


@inlined
def _write_signature(jobs: Jobs, labels: Labels, label: int, index: Index, as_member: bool) -> None:
    """Write the signature to `index.query`: times, then the cost, then the jobs run."""
    times, scale = min(labels.free.shape[1], TIME_ENTRIES), index.scale
    cost = _cost_in_seconds(labels, label, index) - scale[_LEAST]
    for family in range(times):
        free = labels.free[label, family]
        if as_member:
            free = labels.start[label] + jobs.rules.lag[labels.last[label], family]
        later = free - scale[_TIME_ZERO] + cost * scale[_SHIFTS]
        index.query[family] = _grade(later * scale[_TIME_GRADES])
    index.query[times] = _grade(cost * scale[_COST_GRADES])
    for entry in range(times + 1, jobs.entries):
        index.query[entry] = _grade(index.origin[entry] - labels.done[label, entry])


@inlined
def add_member(jobs: Jobs, labels: Labels, label: int, index: Index, place: int) -> None:
    """Make `label` member number `place`. Members are enrolled in order, from 0."""
    index.members[place] = label
    _write_signature(jobs, labels, label, index, True)
    for entry in range(SIGNATURE):
        index.signatures[place & 63, entry] = index.query[entry]
    if place & 63 < 63:
        return
    chunk, word = divmod(place >> 6, CHUNK_WORDS)
    for entry in range(jobs.entries):
        for grade in range(GRADES):
            index.matches[grade] = 0
        for member in range(64):
            index.matches[index.signatures[member, entry]] |= ONE << np.uint64(member)
        so_far = np.uint64(0)
        for grade in range(GRADES):
            so_far |= index.matches[grade]
            index.bitmaps[chunk, entry, grade, word] = so_far


@inlined
def is_dominated(
    jobs: Jobs, labels: Labels, label: int, active: Active, index: Index, members: int
) -> bool:
    """Whether one of the first `members` members dominates `label`. The newest are tried first."""
    _write_signature(jobs, labels, label, index, False)
    full_words = members >> 6
    for chunk in range(-(-full_words // CHUNK_WORDS), -1, -1):
        first = chunk * CHUNK_WORDS
        if first >= full_words:
            first, words = full_words, _match_newest(index, members & 63)
        else:
            words = _match_chunk(jobs, index, chunk, min(CHUNK_WORDS, full_words - first))
        for word in range(words - 1, -1, -1):
            bits = index.matches[word]
            while bits:
                member = index.members[64 * (first + word) + lowest_bit(bits)]
                if dominates(jobs, labels, member, label, active):
                    return True
                bits &= bits - ONE
    return False


@inlined
def _match_newest(index: Index, count: int) -> int:
    bits = np.uint64(0)
    for member in range(count):
        worse = False
        for entry in range(SIGNATURE):
            worse |= index.signatures[member, entry] > index.query[entry]
        bits |= np.uint64(not worse) << np.uint64(member)
    index.matches[0] = bits
    return 1


@inlined
def _match_chunk(jobs: Jobs, index: Index, chunk: int, words: int) -> int:
    for word in range(words):
        index.matches[word] = ~np.uint64(0)
    for entry in range(jobs.entries):
        bitmap = index.bitmaps[chunk, entry, index.query[entry]]
        left = np.uint64(0)
        for word in range(words):
            index.matches[word] &= bitmap[word]
            left |= index.matches[word]
        if not left:
            return 0
    return words
