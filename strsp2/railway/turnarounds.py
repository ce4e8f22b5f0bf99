"""What makes one train's taking over another's vehicles impossible."""

from collections.abc import Iterator, Sequence

from strsp2.railway.journey import Journey
from strsp2.railway.line import Line
from strsp2.railway.train import Train


def turnaround_faults(
    trains: Sequence[Train], journeys: Sequence[Journey], line: Line
) -> Iterator[str]:
    routes = {train.name: journey.route for train, journey in zip(trains, journeys, strict=True)}
    taken_by: dict[str, str] = {}
    for train in (train for train in trains if train.after):
        label = f'Train "{train.name}": it comes after "{train.after}"'
        if train.after not in routes:
            yield f"{label}, but there is no such train. Correct the name, or clear it."
        elif taken_by.setdefault(train.after, train.name) != train.name:
            yield (
                f'{label}, but "{taken_by[train.after]}" takes over those vehicles already. '
                "Let only one train come after it."
            )
        elif train.after != train.name:
            ends, starts = routes[train.after].destination, routes[train.name].origin
            if ends != starts:
                yield (
                    f'{label}, which ends at "{line.points[ends]}", but it starts at '
                    f'"{line.points[starts]}". Choose a train that ends there.'
                )
    for circle in _circles(taken_by):
        chain = " → ".join(f'"{name}"' for name in (*circle[:8], circle[0]))
        yield f'The turnarounds {chain} run in a circle. Clear "after" for the first train to run.'


def _circles(taken_by: dict[str, str]) -> Iterator[list[str]]:
    left = dict(taken_by)
    while left:
        chain = [next(iter(left))]
        while chain[-1] in left:
            chain.append(left.pop(chain[-1]))
        if chain[0] == chain[-1]:
            yield chain[:-1]
