"""The colour in which a calendar shows each kind of day."""

from collections.abc import Sequence
from itertools import cycle

# Pale enough for black text. Railways often call a kind of day by its colour.
_NAMED = {
    "blue": "#9ecbf0",
    "orange": "#fbbf7a",
    "green": "#a3d9a5",
    "purple": "#cdb4ea",
    "yellow": "#f7ec8a",
    "red": "#f59f9b",
    "teal": "#93dcd6",
    "brown": "#d4b79b",
    "pink": "#f9c8e3",
    "grey": "#cfcfcf",
    "gold": "#e6c65c",
    "silver": "#e2e5ea",
}


def colours_of(kinds: Sequence[str]) -> dict[str, str]:
    """A kind with a colour in its name gets that. The rest take the other colours in turn.

    >>> colours_of(["Gala", "Blue days"])
    {'Gala': '#fbbf7a', 'Blue days': '#9ecbf0'}
    """
    named = {
        kind: _NAMED[word] for kind in kinds for word in kind.casefold().split() if word in _NAMED
    }
    others = [colour for colour in _NAMED.values() if colour not in named.values()]
    in_turn = cycle(others or _NAMED.values())
    return {kind: named.get(kind) or next(in_turn) for kind in kinds}
