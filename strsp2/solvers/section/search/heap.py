"""A binary heap of labels, least pair of keys on top. Numba's own heap and sorts allocate."""

from strsp2.solvers.compiler import inlined
from strsp2.solvers.section.search.data import Store


@inlined
def push(store: Store, label: int, key: float, tie: float) -> None:
    store.state[0].heap += 1
    _rise(store, store.state[0].heap - 1, label, key, tie)


@inlined
def pop(store: Store) -> int:
    """Sink the hole at the top to the bottom, and let the last entry rise from there."""
    top, hole = store.heap[0], 0
    store.state[0].heap -= 1
    size, keys = store.state[0].heap, store.keys
    while 2 * hole + 1 < size:
        below = 2 * hole + 1
        below += (below + 1 < size) & _before(store, keys[below + 1, 0], keys[below + 1, 1], below)
        _put(store, hole, store.heap[below], keys[below, 0], keys[below, 1])
        hole = below
    _rise(store, hole, store.heap[size], keys[size, 0], keys[size, 1])
    return top


@inlined
def _rise(store: Store, hole: int, label: int, key: float, tie: float) -> None:
    while hole and _before(store, key, tie, (hole - 1) >> 1):
        above = (hole - 1) >> 1
        _put(store, hole, store.heap[above], store.keys[above, 0], store.keys[above, 1])
        hole = above
    _put(store, hole, label, key, tie)


@inlined
def _before(store: Store, key: float, tie: float, place: int) -> bool:
    theirs = store.keys[place, 0]
    return (key < theirs) | ((key == theirs) & (tie < store.keys[place, 1]))


@inlined
def _put(store: Store, place: int, label: int, key: float, tie: float) -> None:
    store.heap[place], store.keys[place, 0], store.keys[place, 1] = label, key, tie
