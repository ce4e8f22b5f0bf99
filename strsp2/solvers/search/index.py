"""Finding a dominator among thousands of labels without trying each.

A label can only dominate if it is free no later in every family and has run at least as many jobs
of every family and weight level. Its signature grades each of those from 0 to 63, lower being
better. For each entry and grade, a bitmap marks the members with that grade or a better one, so
an AND of one bitmap per entry leaves the few members that are worth the full test. The last
members, until there are 64, are compared by their signatures directly.
"""

import numpy as np

from strsp2.solvers.compiler import inlined, lowest_bit
from strsp2.solvers.search.data import (
    CHUNK_WORDS,
    GRADES,
    ONE,
    SIGNATURE,
    TIME_ENTRIES,
    Index,
    Jobs,
    Labels,
    Window,
)
from strsp2.solvers.search.dominance import dominates


@inlined
def centre_on(jobs: Jobs, labels: Labels, label: int, index: Index) -> None:
    """Choose the grades' scales so that they tell apart labels like this one."""
    for entry in range(jobs.entries):
        index.origin[entry] = labels.done[label, entry] + GRADES // 3
    for family in range(min(labels.free.shape[1], TIME_ENTRIES)):
        index.origin[family] = labels.time[label] - jobs.span


@inlined
def _sign(jobs: Jobs, labels: Labels, label: int, index: Index, as_member: bool) -> None:
    """Write the signature to `index.query`."""
    times = min(labels.free.shape[1], TIME_ENTRIES)
    scale = GRADES / (jobs.reach + 2 * jobs.span)
    for family in range(times):
        free = labels.free[label, family]
        if as_member:
            free = labels.start[label] + jobs.rules.lag[labels.last[label], family]
        index.query[family] = int(min(max((free - index.origin[family]) * scale, 0), GRADES - 1))
    for entry in range(times, jobs.entries):
        grade = index.origin[entry] - labels.done[label, entry]
        index.query[entry] = min(max(grade, 0), GRADES - 1)


@inlined
def enrol(jobs: Jobs, labels: Labels, label: int, index: Index, place: int) -> None:
    """Make `label` member number `place`. Members are enrolled in order, from 0."""
    index.members[place] = label
    _sign(jobs, labels, label, index, True)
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
    jobs: Jobs, labels: Labels, label: int, window: Window, index: Index, members: int
) -> bool:
    """Whether one of the first `members` members dominates `label`. The newest are tried first."""
    _sign(jobs, labels, label, index, False)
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
                if dominates(jobs, labels, member, label, window):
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
