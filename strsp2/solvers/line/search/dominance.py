"""Whether a label makes another needless, and an index that finds the few that might.

The index has a feature for each of a few trains (the sum of its times) and one for the cost that is
settled. A label can only dominate one whose features are all at least as high.
"""

import numpy as np

from strsp2.solvers.arrays import ONE, Records
from strsp2.solvers.compiler import helper, inlined, lowest_bit, view
from strsp2.solvers.costs import COUNT, MAX
from strsp2.solvers.line.search.appraise import cost_of
from strsp2.solvers.line.search.data import (
    BUCKETS,
    CHUNK_WORDS,
    FEATURES,
    Active,
    Given,
    Index,
    Pool,
    Row,
)

_CHUNK = 64 * CHUNK_WORDS


@view
def row_of(pool: Pool, side: int, label: int, columns: int) -> Row:
    return pool.times[side][label * columns : (label + 1) * columns]


@helper
def choose_features(given: Given, active: Active, pool: Pool, index: Index) -> None:
    """Set each feature's buckets by a sample of the children. Skip trains that do not vary."""
    state = given.state[0]
    state.features = 0
    for number in range(-1, state.trains if state.children > state.few else -1):
        if state.features == FEATURES or (number >= 0 and active.trains[number].optional):
            continue
        edges = index.edges[state.features]
        for count in range(BUCKETS):
            child = (2 * count + 1) * state.children // (2 * BUCKETS)
            times = row_of(pool, state.side, child, state.columns)
            if number < 0:
                value = _settled_cost(given, active, times, pool.labels[state.side, child], False)
            else:
                value = _time_sum(active, times, active.trains[number])
            at = count
            while at and edges[at - 1] > value:
                edges[at] = edges[at - 1]
                at -= 1
            edges[at] = value
        index.trains[state.features] = number
        state.features += number < 0 or edges[0] < edges[BUCKETS - 1]


@inlined
def admit(given: Given, active: Active, pool: Pool, index: Index, child: int, kept: int) -> bool:
    """Make the child the next label kept, unless one of the `kept` before it dominates it."""
    state = given.state[0]
    times, label = row_of(pool, state.side, child, state.columns), pool.labels[state.side, child]
    for feature in range(state.features):
        if feature:
            value = _time_sum(active, times, active.trains[index.trains[feature]])
        else:
            value = _settled_cost(given, active, times, label, True)
        index.buckets[feature] = _bucket(index, feature, value)
    for chunk in range((kept - 1) // _CHUNK, -1, -1):
        words = _match(index, state.features, chunk, min(_CHUNK, kept - chunk * _CHUNK))
        for word in range(words):
            bits = index.matches[word]
            while bits:
                other = pool.kept[chunk * _CHUNK + 64 * word + lowest_bit(bits)]
                if absorbs(given, active, pool, other, times, label):
                    return False
                bits &= bits - ONE
    if state.features:
        index.buckets[0] = _bucket(index, 0, _settled_cost(given, active, times, label, False))
    _enrol(index, state.features, kept)
    pool.kept[kept] = child
    return True


@inlined
def absorbs(
    given: Given, active: Active, pool: Pool, child: int, times: Row, label: Records
) -> bool:
    """Whether a child dominates the label. If so it stands for both, and takes the lower bound."""
    state = given.state[0]
    own, own_times = pool.labels[state.side, child], row_of(pool, state.side, child, state.columns)
    if not _dominates(given, active, own_times, own, times, label):
        return False
    own.bound = min(own.bound, label.bound)
    return True


@inlined
def _dominates(
    given: Given, active: Active, times: Row, label: Records, other_times: Row, other: Records
) -> bool:
    """It is nowhere later, and what is settled in it costs no more than in the other.

    Where late trains are counted it may be later with a train, at the price of giving that up.
    Safe: it can copy any completion of the other, as its forgotten legs meet no conflict again.
    """
    state, forget = given.state[0], active.forget
    if state.kind != COUNT:
        later = False
        for at in range(len(times)):
            later |= (times[at] > other_times[at]) & (times[at] >= forget[at])
        if later:
            return False
        if state.kind == MAX:
            return label.cost <= other.cost
    excess = label.retired - other.retired
    for train in active.trains[: state.trains]:
        time, theirs = times[train.column], cost_of(state.kind, train, other_times[train.column])
        more = cost_of(state.kind, train, time) - theirs
        if state.kind == COUNT and _is_later(active, train, times, other_times):
            if not train.optional:
                return False
            excess += train.weight - theirs
        else:
            excess += more if time < train.settled else max(0, more)
    return excess <= 0


@inlined
def _is_later(active: Active, train: Records, times: Row, other_times: Row) -> bool:
    for at in range(train.first, train.column + 1):
        if times[at] > other_times[at] and times[at] >= active.forget[at]:
            return True
    return False


@inlined
def _time_sum(active: Active, times: Row, train: Records) -> int:
    total = 0
    for at in range(train.first, train.column + 1):
        total += max(times[at], active.forget[at] - 1)
    return total


@inlined
def _settled_cost(given: Given, active: Active, times: Row, label: Records, in_any: bool) -> int:
    """The cost of the trains that are settled in this label, or that may be in any."""
    state, cost = given.state[0], label.retired
    if state.kind == MAX:
        return label.cost
    for train in active.trains[: state.trains]:
        time = times[train.column]
        if (active.columns[train.column].low if in_any else time) < train.settled:
            cost += cost_of(state.kind, train, time)
    return cost


@inlined
def _bucket(index: Index, feature: int, value: int) -> int:
    bucket = 0
    for edge in range(BUCKETS - 1):
        bucket += index.edges[feature, edge] < value
    return bucket


@inlined
def _match(index: Index, features: int, chunk: int, count: int) -> int:
    """Mark which of a chunk's first `count` labels have low enough buckets; count the words."""
    words, matches = (count + 63) >> 6, index.matches
    for word in range(CHUNK_WORDS):
        matches[word] = ~np.uint64(0)
    if count & 63:
        matches[words - 1] = (ONE << np.uint64(count & 63)) - ONE
    for feature in range(features):
        bitmap = index.bitmaps[chunk, feature, index.buckets[feature]]
        for word in range(CHUNK_WORDS):
            matches[word] &= bitmap[word]
    return words


@inlined
def _enrol(index: Index, features: int, place: int) -> None:
    chunk, word, bit = place // _CHUNK, (place % _CHUNK) >> 6, ONE << np.uint64(place & 63)
    for feature in range(features):
        bitmaps = index.bitmaps[chunk, feature]
        if bit == ONE:
            bitmaps[:, word] = 0
        for bucket in range(index.buckets[feature], BUCKETS):
            bitmaps[bucket, word] |= bit
