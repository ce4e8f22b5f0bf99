"""A published timetable as it was read from any source, before its loops are worked out."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from strsp2.railway.train import Call


@dataclass(frozen=True)
class ListedTrain:
    """`calls` are in order of travel, and only where the source gives a time.

    The first and the last may be `estimated`, for a train that passes an end without calling.
    """

    name: str
    calls: tuple[Call, ...]


@dataclass(frozen=True)
class Listing:
    """`stations` are in order along the line, each with a name of its own, as are the trains."""

    stations: tuple[str, ...]
    trains: tuple[ListedTrain, ...]
    kilometres: Mapping[str, float] = field(default_factory=dict, hash=False)
    notices: tuple[str, ...] = ()
