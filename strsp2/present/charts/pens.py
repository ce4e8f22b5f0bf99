"""The colour and line style in which each train is drawn."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import NamedTuple

from strsp2.present.charts.style import DIRECTION_COLOURS, direction_name, text
from strsp2.railway.problem import Problem
from strsp2.railway.train import Train

# What the user chose, by train type: a "colour", a "dash" or both.
Styles = Mapping[str, Mapping[str, str]]


class Dash(NamedTuple):
    label: str
    pattern: str


# Plotly's own patterns have gaps so long that a stop could hide in one.
DASHES = {
    "solid": Dash("Solid", "solid"),
    "longdash": Dash("Long dashes", "11px,3px"),
    "dashdot": Dash("Dash and dot", "7px,2px,2px,2px"),
    "dash": Dash("Dashes", "4px,2px"),
    "longdashdot": Dash("Long dash and dot", "14px,2px,2px,2px"),
    "dot": Dash("Dots", "2px,2px"),
}
# They show on white and on black, and none can be taken for a direction's. With colour blindness
# only the first three stay apart, so the types after those differ in their lines too.
_TYPE_COLOURS = ("#12a08a", "#8468f0", "#c29200", "#d65f7a", "#7f8c1f", "#a5673f", "#2aa9d2")
_TOLD_BY_COLOUR = 3
_FAINT = 0.35


class Pen(NamedTuple):
    """`name` stands in the legend, and is escaped."""

    name: str
    colour: str
    dash: str = "solid"
    opacity: float = 1.0

    @property
    def faint(self) -> "Pen":
        return self._replace(opacity=_FAINT)


def type_name(kind: str) -> str:
    return kind or "Default"


def type_pens(
    problem: Problem, styles: Styles, on_paper: bool = False, types: Sequence[str] = ()
) -> dict[str, Pen]:
    """For `types`, and then those that have trains. Paper may have no colour, so there all lines
    differ."""
    listed = dict.fromkeys([*types, *(train.type for train in problem.trains)])
    # The default type comes first, and a type that is added later changes no other's colour.
    kinds, pens = sorted(listed, key=bool), {}
    for at, (kind, colour, dash) in enumerate(zip(kinds, cycle(_TYPE_COLOURS), cycle(DASHES))):
        usual = {"colour": colour, "dash": dash if on_paper or at >= _TOLD_BY_COLOUR else "solid"}
        style = {**usual, **styles.get(kind, {})}
        pens[kind] = Pen(text(type_name(kind), 24), style["colour"], style["dash"])
    return pens


def train_pens(
    problem: Problem, styles: Styles, on_paper: bool = False, types: Sequence[str] = ()
) -> dict[str, Pen]:
    """By name. If all trains are of one type, and it has no chosen colour, direction gives one."""
    by_type = type_pens(problem, styles, on_paper, types)

    def pen(train: Train) -> Pen:
        if len(by_type) > 1 or "colour" in styles.get(train.type, {}):
            return by_type[train.type]
        name = direction_name(problem.line, train.direction)
        return Pen(name, DIRECTION_COLOURS[train.direction], by_type[train.type].dash)

    return {train.name: pen(train) for train in problem.trains}
