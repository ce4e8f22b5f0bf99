"""What can be wrong with a list of trains: a name used twice, a route, or a turnaround."""

from collections import Counter
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from strsp2.base.errors import Fault
from strsp2.base.fields import includes_kind, kinds_in
from strsp2.railway.line import Line
from strsp2.railway.route import Route
from strsp2.railway.running.journey import Journey, journeys_of
from strsp2.railway.train import Train

T = TypeVar("T")


def train_faults(
    trains: Sequence[Train], line: Line, journeys: Sequence[Journey | Fault] = ()
) -> list[Fault]:
    """Each fault carries its train and field. Pass `journeys_of` the trains if it is at hand."""
    faults = [
        Fault(
            f'{count} trains are named "{name}": give each its own name.', train=name, field="name"
        )
        for name, count in Counter(train.name for train in trains).items()
        if count > 1
    ]
    routes = {}
    for train, journey in zip(trains, journeys or journeys_of(trains, line), strict=True):
        if isinstance(journey, Fault):
            faults.append(journey)
        else:
            routes[train.name] = journey.route
    names = {train.name for train in trains}
    links = {train.name: train.after for train in trains}
    faults += _turnaround_faults(links, names, routes, line)
    for kind in kinds_in([kind for train in trains for kind in train.after_on]):
        links = {t.name: t.after_in(kind) for t in trains if includes_kind(t.days, kind)}
        resting = names - links.keys()
        links = {name: before for name, before in links.items() if before not in resting}
        known = {(fault.train, fault.reason) for fault in faults}
        for fault in _turnaround_faults(links, names, routes, line):
            if (fault.train, fault.reason) not in known:
                message = f"{fault.message} This is on {kind} days."
                faults.append(replace(fault, message=message, field=f"after[{kind}]"))
    return faults


def _turnaround_faults(
    links: Mapping[str, str], names: Container[str], routes: Mapping[str, Route], line: Line
) -> Iterator[Fault]:
    """`links` has the train that each one comes after."""
    successors = dict[str, str]()
    for name, before in (link for link in links.items() if link[1]):
        reason = ""
        if before not in names:
            reason = "but there is no such train. Correct the name, or clear it."
        elif successors.setdefault(before, name) != name:
            reason = (
                f'but "{successors[before]}" takes over that set already. '
                "Let only one train come after it."
            )
        elif before != name and before in routes and name in routes:
            ends, starts = routes[before].destination, routes[name].origin
            if ends != starts:
                reason = (
                    f'which ends at "{line.points[ends]}", but it starts at '
                    f'"{line.points[starts]}". Choose a train that ends there.'
                )
        if reason:
            yield Fault(f'it comes after "{before}", {reason}', field="after").about_train(name)
    for circle in circles(successors):
        chain = " → ".join(f'"{name}"' for name in (*circle[:8], circle[0]))
        text = f'The turnarounds {chain} run in a circle. Clear "after" for the first train to run.'
        yield Fault(text, train=circle[0], field="after")


def circles(successors: Mapping[T, T]) -> Iterator[list[T]]:
    """Each chain of successors that leads back into itself."""
    left = dict(successors)
    while left:
        chain = [next(iter(left))]
        while chain[-1] in left:
            chain.append(left.pop(chain[-1]))
        if chain[-1] in chain[:-1]:
            yield chain[chain.index(chain[-1]) : -1]
