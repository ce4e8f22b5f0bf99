"""When one label makes another needless.

Label A dominates B if A can copy any completion of B at no more cost. Where their jobs differ, A
puts a job that only it has left into the slot of one, of the same family, that only B has left.
If A is free later, it delays the whole copy and pays for that with all the weight it has left.
"""

from strsp2.solvers.arrays import ONE, Ints
from strsp2.solvers.compiler import inlined, lowest_bit
from strsp2.solvers.costs import COUNT, MAX
from strsp2.solvers.section.search.data import Active, Jobs, Labels
from strsp2.solvers.section.search.evaluation import lateness_cost, overrun_cost


@inlined
def dominates(jobs: Jobs, labels: Labels, a: int, b: int, active: Active) -> bool:
    delay = 0
    for family in range(len(active.slot)):
        free = labels.start[a] + jobs.rules.lag[labels.last[a], family]
        delay = max(delay, free - labels.free[b, family])
    if delay and labels.time[b] < jobs.shifts_from:
        return False
    spare = (labels.bound[b] if jobs.kind == MAX else labels.cost[b]) - labels.cost[a]
    spare -= delay * (jobs.total_weight - labels.weight_done[a])
    if spare < 0 and (jobs.kind == MAX or jobs.kind == COUNT):
        return False
    own = _only_in(labels, a, b, active.own)
    other = _only_in(labels, b, a, active.other)
    if jobs.kind == COUNT:
        return _can_swap_or_give_up(jobs, active, own, other, spare)
    return _can_swap(jobs, active, labels.free[b], own, other, spare)


@inlined
def _only_in(labels: Labels, a: int, b: int, into: Ints) -> int:
    """List the jobs that `a` has left and `b` has not, by priority, and count them."""
    count = 0
    for word in range(labels.todo.shape[1]):
        bits = labels.todo[a, word] & ~labels.todo[b, word]
        while bits:
            into[count] = 64 * word + lowest_bit(bits)
            count += 1
            bits &= bits - ONE
    return count


@inlined
def _can_swap(jobs: Jobs, active: Active, free: Ints, own: int, other: int, spare: int) -> bool:
    """Pair the two lists in order of priority. Each of A's jobs needs a partner."""
    paired = 0
    for place in range(other):
        theirs = active.other[place]
        earliest = free[jobs.family[theirs]]
        if paired == own or jobs.family[active.own[paired]] > jobs.family[theirs]:
            spare += 0 if jobs.kind == MAX else overrun_cost(jobs, theirs, earliest)
            spare += lateness_cost(jobs, theirs, earliest)
            continue
        mine = active.own[paired]
        paired += 1
        if (
            jobs.family[mine] != jobs.family[theirs]
            or jobs.weight[mine] > jobs.weight[theirs]
            or jobs.deadline[mine] < jobs.deadline[theirs]
            or (jobs.kind == MAX and jobs.limit[mine] < jobs.limit[theirs])
        ):
            return False
        if jobs.kind != MAX:
            # Mine is no heavier, so it compares worst at the moment theirs begins to cost.
            worst = max(earliest, jobs.limit[theirs])
            spare += overrun_cost(jobs, theirs, worst) - overrun_cost(jobs, mine, worst)
        if len(jobs.lateness.due):
            spare -= _most_lateness_added(jobs, mine, theirs, earliest)
    return paired == own and spare >= 0


@inlined
def _most_lateness_added(jobs: Jobs, mine: int, theirs: int, earliest: int) -> int:
    """By giving `mine` a slot of `theirs`, at `earliest` or later."""
    due, fine = jobs.lateness
    seconds = max(0, max(earliest, due[theirs]) - due[mine]) - max(0, earliest - due[theirs])
    is_fined_too = due[theirs] < earliest or due[theirs] <= due[mine]
    return seconds + max(0, fine[mine] - is_fined_too * fine[theirs])


@inlined
def _can_swap_or_give_up(jobs: Jobs, active: Active, own: int, other: int, spare: int) -> bool:
    """A job of A loses at most its weight, less that of a partner that is due no later."""
    for place in range(own):
        mine = active.own[place]
        partner, saved = -1, 0
        for candidate in range(other):
            theirs = active.other[candidate]
            if jobs.family[theirs] == jobs.family[mine] and jobs.limit[theirs] <= jobs.limit[mine]:
                saving = min(jobs.weight[mine], jobs.weight[theirs])
                if saving > saved:
                    partner, saved = candidate, saving
        if partner >= 0:
            other -= 1
            active.other[partner] = active.other[other]
        spare -= jobs.weight[mine] - saved
        if spare < 0:
            return False
    return True
