"""One unsound change for each rule and bound of the section engine, in docs/algorithms.md."""

from tests.mutants.mutant import Mutant


def caught_by(test):
    return lambda day: (f"tests/solvers/section/test_proofs.py::test_{test}[{day}]",)


recurrence = caught_by("a_recurrence_gives_the_optimum")
search = caught_by("a_wide_search_proves_the_optimum")
bound = caught_by("no_bound_is_above_the_optimum")
BRANCHING, DOMINANCE = "search/branching.py", "search/dominance.py"
EVALUATION, FRONTS = "search/evaluation.py", "paper/fronts.py"

MUTANTS = [
    Mutant(
        "lemmas-with-closures",
        "paper/choose.py",
        " or any(machine.blocked)",
        "",
        recurrence("short-21-makespan"),
    ),
    Mutant(
        "lemma-5-by-due-time-with-releases",
        "paper/choose.py",
        "SUM and together and unweighted",
        "SUM and unweighted",
        recurrence("short-10-total_tardiness"),
    ),
    Mutant(
        "lemma-7-with-weights",
        "paper/choose.py",
        "COUNT and together and unweighted",
        "COUNT and together",
        recurrence("short-6-weighted_late_trains"),
    ),
    Mutant(
        "front-drops-slightly-cheaper",
        FRONTS,
        "count + 1, cost - 1",
        "count + 1, cost - 4",
        recurrence("short-136-total_tardiness"),
    ),
    Mutant(
        "front-idle-slot-shorter",
        FRONTS,
        "chains.lag[other, last] <= start",
        "chains.lag[other, last] <= start + 2",
        recurrence("short-136-total_tardiness"),
    ),
    Mutant(
        "front-leader-never-later",
        FRONTS,
        "start < leader_start or ",
        "leader_start == NEVER or ",
        recurrence("short-248-total_completion"),
    ),
    Mutant(
        "idle-slot-shorter",
        BRANCHING,
        "start >= too_late",
        "start >= too_late - 1",
        search("short-8-weighted_tardiness"),
    ),
    Mutant(
        "exchange-not-ready",
        BRANCHING,
        "jobs.release[rival] > start",
        "jobs.release[rival] > start + 2",
        search("short-7-weighted_tardiness"),
    ),
    Mutant(
        "exchange-due-later",
        BRANCHING,
        "jobs.limit[rival] <= max(start, jobs.limit[job])",
        "True",
        search("short-2-weighted_tardiness"),
    ),
    Mutant(
        "exchange-lighter",
        "search/data.py",
        "COUNT else -task.weight",
        "COUNT else task.weight",
        search("short-1-weighted_tardiness"),
    ),
    Mutant(
        "count-lighter-goes-first",
        BRANCHING,
        "jobs.weight[rival] >= jobs.weight[job]",
        "True",
        search("short-3-weighted_late_trains"),
    ),
    Mutant(
        "count-gives-up-unready",
        BRANCHING,
        " and jobs.release[passed] <= start",
        "",
        search("short-5-weighted_late_trains"),
    ),
    Mutant(
        "count-gives-up-on-time",
        EVALUATION,
        "slot > jobs.limit[job]",
        "slot >= jobs.limit[job]",
        search("short-3-weighted_late_trains"),
    ),
    Mutant(
        "dominator-keeps-a-heavier-job",
        DOMINANCE,
        "jobs.weight[mine] > jobs.weight[theirs]",
        "False",
        search("ten-1077-weighted_tardiness"),
    ),
    Mutant(
        "dominator-keeps-an-earlier-limit",
        DOMINANCE,
        "jobs.limit[mine] < jobs.limit[theirs]",
        "False",
        search("short-5-max_tardiness"),
    ),
    Mutant(
        "dominator-swaps-at-once",
        DOMINANCE,
        "worst = max(earliest, jobs.limit[theirs])",
        "worst = earliest",
        search("short-87-weighted_tardiness"),
    ),
    Mutant(
        "dominator-saves-too-much",
        DOMINANCE,
        "else overrun_cost(jobs, theirs, earliest)",
        "else overrun_cost(jobs, theirs, earliest + 4 * jobs.reach)",
        search("short-14-weighted_tardiness"),
    ),
    Mutant(
        "dominator-has-a-job-over",
        DOMINANCE,
        "paired == own and spare",
        "spare",
        search("short-0-weighted_tardiness"),
    ),
    Mutant(
        "dominator-gives-up-for-nothing",
        DOMINANCE,
        "spare -= jobs.weight[mine] - saved",
        "pass",
        search("short-0-weighted_late_trains"),
    ),
    Mutant(
        "dominator-swaps-any-due-time",
        DOMINANCE,
        " and jobs.limit[theirs] <= jobs.limit[mine]",
        "",
        search("short-573-weighted_late_trains"),
    ),
    Mutant(
        "dominator-later-for-nothing",
        DOMINANCE,
        "spare -= delay *",
        "spare -= 0 *",
        search("short-17-weighted_completion"),
    ),
    Mutant(
        "dominator-later-before-a-closure",
        "search/data.py",
        "spans[-1][1] for spans",
        "0 for spans",
        search("short-986-weighted_tardiness"),
    ),
    Mutant(
        "bound-queues-in-any-order",
        EVALUATION,
        "(jobs.kind == MAX or jobs.limit[job] <= free)",
        "True",
        search("short-13-weighted_tardiness"),
    ),
    Mutant(
        "bound-slots-wider",
        EVALUATION,
        "slot += lag",
        "slot += lag + 1",
        search("short-1-weighted_tardiness"),
    ),
    Mutant(
        "cut-unreported",
        "search/rounds.py",
        "state.cut = min(state.cut, labels.bound[worst])",
        "pass",
        bound("short-1-weighted_completion"),
    ),
    Mutant(
        "out-of-memory-unreported",
        "search/rounds.py",
        "state.cut = min(state.cut, labels.bound[label])",
        "pass",
        bound("short-1-weighted_completion"),
    ),
    Mutant(
        "no-setups-longest-lag",
        "bounds.py",
        ".min(axis=1)[family]",
        ".max(axis=1)[family]",
        bound("short-0-total_completion"),
    ),
    Mutant(
        "no-setups-adds-worst-cases",
        "bounds.py",
        "max(apart) if task.kind == MAX else sum(apart)",
        "sum(apart)",
        bound("short-121-max_tardiness"),
    ),
    Mutant(
        "split-weights-overlap",
        "bounds.py",
        "weight - sum(named), 0)",
        "weight, 0)",
        bound("short-1-weighted_tardiness"),
    ),
    Mutant(
        "subsets-unproven",
        "bounds.py",
        "bound = solution.bound\n        yield",
        "bound = solution.cost\n        yield",
        bound("short-0-max_tardiness"),
    ),
    Mutant(
        "blocks-unproven",
        "blocks.py",
        "bounds.append(solution.bound)",
        "bounds.append(solution.cost)",
        bound("short-43-weighted_tardiness"),
    ),
    Mutant(
        "tails-bound-too-few-jobs",
        "blocks.py",
        "known.bound * (release <= cut)",
        "known.bound",
        bound("traffic-2-weighted_tardiness"),
    ),
    Mutant(
        "tails-count-a-job-twice",
        EVALUATION,
        "bound + ahead[state.admitted]",
        "bound + ahead[0]",
        bound("traffic-0-weighted_tardiness"),
    ),
    Mutant(
        "tails-queue-least-urgent-first",
        EVALUATION,
        "busy[jobs.family[other]] > jobs",
        "busy[jobs.family[other]] < jobs",
        bound("traffic-0-weighted_tardiness"),
    ),
]
