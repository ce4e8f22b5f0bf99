"""Whether a label makes another needless, and an index that finds the few that might.

The index has a figure for each of a few trains (the sum of its times) and one for the cost that is
settled. A label can only dominate one whose figures are all at least as high.
"""

import numpy as np

from strsp2.solvers.arrays import ONE, Records
from strsp2.solvers.compiler import helper, inlined, lowest_bit, view
from strsp2.solvers.costs import COUNT, MAX
from strsp2.solvers.line.search.appraise import charged
from strsp2.solvers.line.search.data import (
    CHUNK_WORDS,
    FIGURES,
    GRADES,
    Brief,
    Frame,
    Index,
    Pool,
    Row,
)

_CHUNK = 64 * CHUNK_WORDS
_FEW = 24  # For so few labels, trying each pair is quicker.


@view
def row_of(pool: Pool, side: int, label: int, slots: int) -> Row:
    return pool.times[side][label * slots : (label + 1) * slots]


@helper
def choose_figures(brief: Brief, frame: Frame, pool: Pool, index: Index) -> None:
    """Grade each figure by a sample of the leaves, and leave out the trains that do not vary."""
    state = brief.state[0]
    state.figures = 0
    for number in range(-1, state.charges if state.leaves > _FEW else -1):
        if state.figures == FIGURES or (number >= 0 and frame.charges[number].optional):
            continue
        steps = index.steps[state.figures]
        for count in range(GRADES):
            leaf = (2 * count + 1) * state.leaves // (2 * GRADES)
            times = row_of(pool, state.side, leaf, state.slots)
            if number < 0:
                value = _settled_cost(brief, frame, times, pool.labels[state.side, leaf], False)
            else:
                value = _time_sum(frame, times, frame.charges[number])
            at = count
            while at and steps[at - 1] > value:
                steps[at] = steps[at - 1]
                at -= 1
            steps[at] = value
        index.charges[state.figures] = number
        state.figures += number < 0 or steps[0] < steps[GRADES - 1]


@inlined
def admit(brief: Brief, frame: Frame, pool: Pool, index: Index, leaf: int, kept: int) -> bool:
    """Make the leaf the next label kept, unless one of the `kept` before it dominates it."""
    state = brief.state[0]
    times, label = row_of(pool, state.side, leaf, state.slots), pool.labels[state.side, leaf]
    for figure in range(state.figures):
        if figure:
            value = _time_sum(frame, times, frame.charges[index.charges[figure]])
        else:
            value = _settled_cost(brief, frame, times, label, True)
        index.grades[figure] = _grade(index, figure, value)
    for chunk in range((kept - 1) // _CHUNK, -1, -1):
        words = _match(index, state.figures, chunk, min(_CHUNK, kept - chunk * _CHUNK))
        for word in range(words):
            bits = index.matches[word]
            while bits:
                other = pool.kept[chunk * _CHUNK + 64 * word + lowest_bit(bits)]
                theirs = row_of(pool, state.side, other, state.slots)
                rival = pool.labels[state.side, other]
                if dominates(brief, frame, theirs, rival, times, label):
                    rival.bound = min(rival.bound, label.bound)  # It stands for both from now on.
                    return False
                bits &= bits - ONE
    if state.figures:
        index.grades[0] = _grade(index, 0, _settled_cost(brief, frame, times, label, False))
    _enrol(index, state.figures, kept)
    pool.kept[kept] = leaf
    return True


@inlined
def dominates(
    brief: Brief, frame: Frame, times: Row, label: Records, other_times: Row, other: Records
) -> bool:
    """It is nowhere later, and what is settled in it costs no more than in the other.

    Where late trains are counted it may be later with a train, at the price of giving that up.
    """
    state, forget = brief.state[0], frame.forget
    if state.kind != COUNT:
        later = False
        for at in range(len(times)):
            later |= (times[at] > other_times[at]) & (times[at] >= forget[at])
        if later:
            return False
        if state.kind == MAX:
            return label.cost <= other.cost
    excess = label.retired - other.retired
    for charge in frame.charges[: state.charges]:
        time, theirs = times[charge.slot], charged(state.kind, charge, other_times[charge.slot])
        more = charged(state.kind, charge, time) - theirs
        if state.kind == COUNT and _is_later(frame, charge, times, other_times):
            if not charge.optional:
                return False
            excess += charge.weight - theirs
        else:
            excess += more if time < charge.settled else max(0, more)
    return excess <= 0


@inlined
def _is_later(frame: Frame, charge: Records, times: Row, other_times: Row) -> bool:
    for at in range(charge.first, charge.slot + 1):
        if times[at] > other_times[at] and times[at] >= frame.forget[at]:
            return True
    return False


@inlined
def _time_sum(frame: Frame, times: Row, charge: Records) -> int:
    total = 0
    for at in range(charge.first, charge.slot + 1):
        total += max(times[at], frame.forget[at] - 1)
    return total


@inlined
def _settled_cost(brief: Brief, frame: Frame, times: Row, label: Records, in_any: bool) -> int:
    """The cost of the trains that are settled in this label, or that may be in any."""
    state, cost = brief.state[0], label.retired
    if state.kind == MAX:
        return label.cost
    for charge in frame.charges[: state.charges]:
        time = times[charge.slot]
        if (frame.slots[charge.slot].low if in_any else time) < charge.settled:
            cost += charged(state.kind, charge, time)
    return cost


@inlined
def _grade(index: Index, figure: int, value: int) -> int:
    grade = 0
    for step in range(GRADES - 1):
        grade += index.steps[figure, step] < value
    return grade


@inlined
def _match(index: Index, figures: int, chunk: int, count: int) -> int:
    """Mark which of a chunk's first `count` labels have low enough grades; count the words."""
    words, matches = (count + 63) >> 6, index.matches
    for word in range(CHUNK_WORDS):
        matches[word] = ~np.uint64(0)
    if count & 63:
        matches[words - 1] = (ONE << np.uint64(count & 63)) - ONE
    for figure in range(figures):
        bitmap = index.bitmaps[chunk, figure, index.grades[figure]]
        for word in range(CHUNK_WORDS):
            matches[word] &= bitmap[word]
    return words


@inlined
def _enrol(index: Index, figures: int, place: int) -> None:
    chunk, word, bit = place // _CHUNK, (place % _CHUNK) >> 6, ONE << np.uint64(place & 63)
    for figure in range(figures):
        bitmaps = index.bitmaps[chunk, figure]
        if bit == ONE:
            bitmaps[:, word] = 0
        for grade in range(index.grades[figure], GRADES):
            bitmaps[grade, word] |= bit
