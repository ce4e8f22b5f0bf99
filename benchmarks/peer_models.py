"""The reduced problem for two general solvers. Each returns its optimum, or None without a proof.

Both get the safe precedences: within a family, i goes before j if it is released no later, due no
later and no lighter. Where late jobs are counted, that holds only among jobs on time.
"""

import time
from functools import reduce
from itertools import combinations
from typing import Any, NamedTuple

import didppy
from ortools.sat.python import cp_model

from strsp2.solvers.costs import COUNT, MAX
from strsp2.solvers.section.task import Task


class PeerRun(NamedTuple):
    """`seconds` leaves out building the model."""

    optimum: int | None
    seconds: float


class _Data:
    def __init__(self, task: Task) -> None:
        machine = task.machine
        self.kind, self.jobs, self.lag = task.kind, range(machine.size), machine.lag.tolist()
        self.family, self.release = machine.family.tolist(), machine.release.tolist()
        self.limit, self.weight = task.limit.tolist(), task.weight.tolist()

    def precedes(self, i: int, j: int) -> bool:
        a, b = (
            (self.release[k], self.limit[k], -self.weight[k] * (self.kind != COUNT)) for k in (i, j)
        )
        no_worse = all(x <= y for x, y in zip(a, b, strict=True))
        return self.family[i] == self.family[j] and no_worse and (a, i) < (b, j)


def with_didppy(task: Task, time_limit: float) -> PeerRun:
    """CABS on (jobs left, earliest start per family), the starts being resource variables."""
    data, model = _Data(task), didppy.Model()
    jobs = model.add_object_type(number=len(data.jobs))
    todo = model.add_set_var(jobs, target=list(data.jobs))
    free = [model.add_int_resource_var(target=0, less_is_better=True) for _ in data.lag]
    weights, rest = model.add_int_table(data.weight), didppy.IntExpr.state_cost()
    model.add_base_case([todo.is_empty()])
    bounds = []
    for j in data.jobs:
        start = didppy.max(free[data.family[j]], data.release[j])
        before = todo & model.create_set_const(jobs, [i for i in data.jobs if data.precedes(i, j)])
        moved = [
            (var, start + lag) for var, lag in zip(free, data.lag[data.family[j]], strict=True)
        ]
        cost: Any = data.weight[j] * didppy.max(0, start - data.limit[j])
        if data.kind == COUNT:
            late = start > data.limit[j]
            cost = late.if_then_else(data.weight[j], 0)
            give_up = didppy.Transition(
                f"late {j}",
                data.weight[j] + rest,
                [todo.contains(j), late],
                [(todo, todo.remove(j))],
            )
            model.add_transition(give_up, forced=True)
            step, allowed, left = weights[before] + rest, ~late, (todo - before).remove(j)
        else:
            step = didppy.max(cost, rest) if data.kind == MAX else cost + rest
            allowed, left = before.is_empty(), todo.remove(j)
        model.add_transition(
            didppy.Transition(f"run {j}", step, [todo.contains(j), allowed], [(todo, left), *moved])
        )
        bounds.append(todo.contains(j).if_then_else(cost, 0))
    model.add_dual_bound(reduce(didppy.max, bounds) if data.kind == MAX else sum(bounds))
    operator = didppy.FOperator.Max if data.kind == MAX else didppy.FOperator.Plus
    began = time.perf_counter()
    found = didppy.CABS(model, f_operator=operator, time_limit=time_limit, quiet=True).search()
    return PeerRun(found.cost if found.is_optimal else None, time.perf_counter() - began)


def with_cp_sat(task: Task, time_limit: float) -> PeerRun:
    """A start for each job, a no-overlap constraint, and an order for each pair. Two workers."""
    data, model = _Data(task), cp_model.CpModel()
    horizon = max(data.release) + len(data.jobs) * max(map(max, data.lag))
    starts = [model.new_int_var(data.release[j], horizon, "") for j in data.jobs]
    runs = [
        model.new_bool_var("") if data.kind == COUNT else model.new_constant(1) for _ in data.jobs
    ]
    lengths = [min(data.lag[family]) for family in data.family]
    model.add_no_overlap(
        map(model.new_optional_fixed_size_interval_var, starts, lengths, runs, [""] * len(runs))
    )
    for i, j in combinations(data.jobs, 2):
        first = model.new_bool_var("")
        for a, b, chosen in ((i, j, first), (j, i, ~first)):
            follows = starts[b] >= starts[a] + data.lag[data.family[a]][data.family[b]]
            model.add(follows).only_enforce_if(chosen, runs[a], runs[b])
            if data.precedes(a, b):
                model.add_bool_or(chosen)
    worst = model.new_int_var(0, horizon, "")
    overruns = [worst if data.kind == MAX else model.new_int_var(0, horizon, "") for _ in data.jobs]
    for j in data.jobs:
        allowed = 0 if data.kind == COUNT else overruns[j]
        model.add(starts[j] <= data.limit[j] + allowed).only_enforce_if(runs[j])
    costs = [1 - run for run in runs] if data.kind == COUNT else overruns
    model.minimize(
        worst if data.kind == MAX else sum(w * c for w, c in zip(data.weight, costs, strict=True))
    )
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = time_limit, 2
    began = time.perf_counter()
    proven = solver.solve(model) == cp_model.OPTIMAL
    return PeerRun(round(solver.objective_value) if proven else None, time.perf_counter() - began)
