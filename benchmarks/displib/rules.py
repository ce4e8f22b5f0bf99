"""DISPLIB's own rules, checked on its own formats. Nothing here knows of lines or of strsp2.

A train takes one path through its operations, from the first to the last. It holds an operation's
resources until its next operation starts, and for their release times after that.
"""

import math
from typing import Any, TypedDict

Instance = dict[str, Any]  # a problem file's content


class Event(TypedDict):
    """The start of an operation. Of two at one time, the one that frees a resource comes first."""

    time: int
    train: int
    operation: int


def resources(operation: dict[str, Any]) -> dict[str, int]:
    """With their release times."""
    return {use["resource"]: use.get("release_time", 0) for use in operation.get("resources", [])}


def broken_rule(instance: Instance, events: list[Event]) -> str | None:
    """The first, or None if the events are a solution."""
    trains, clock = instance["trains"], 0
    latest: dict[int, Event] = {}
    held_until: dict[str, dict[int, float]] = {}
    for event in events:
        time, train, number = event["time"], event["train"], event["operation"]
        operation, what = trains[train][number], f"Operation {number} of train {train}"
        if time < clock:
            return f"{what} is out of order of time."
        if not operation.get("start_lb", 0) <= time <= operation.get("start_ub", math.inf):
            return f"{what} starts outside its bounds."
        before = trains[train][latest[train]["operation"]] if train in latest else {}
        if number not in before.get("successors", [0]):
            return f"{what} is not next on its path."
        if before and time < latest[train]["time"] + before.get("min_duration", 0):
            return f"{what} cuts short the one before."
        for name, release_time in resources(before).items():
            held_until[name][train] = time + release_time
        for name in resources(operation):
            users = held_until.setdefault(name, {})
            if any(until > time for user, until in users.items() if user != train):
                return f"{what} takes {name}, which another train holds."
            held_until[name] = {train: math.inf}
        clock, latest[train] = time, event
    for train, operations in enumerate(trains):
        if train not in latest or operations[latest[train]["operation"]]["successors"]:
            return f"Train {train} does not reach its last operation."
    return None


def objective_value(instance: Instance, events: list[Event]) -> int:
    starts, value = {(e["train"], e["operation"]): e["time"] for e in events}, 0
    for term in instance["objective"]:
        over = starts.get((term["train"], term["operation"]), -1) - term.get("threshold", 0)
        if over >= 0:
            value += term.get("coeff", 0) * over + term.get("increment", 0)
    return value
