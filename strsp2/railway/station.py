"""A point of the line: an end, a loop, a halt or a signal."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from strsp2.base import limits
from strsp2.base.fields import Fields

Tracks = int | Literal["unlimited"]


@dataclass(frozen=True)
class Station:
    """What a point has, and what trains must do there. `Line.stations` has one for each point.

    `station_tracks` is how many trains fit: two or more, or "unlimited", make it a loop. `stop` is
    the least stop, both ways, and `type_stops` has those of the types that differ. Without a
    `signal`, the segments on either side are one block. A train that need not stop at a loop needs
    the track beyond it for its `approach` before it passes. Without `sidings`, a set that turns
    round keeps its track. Trains arrive from a loop's two sides at least `entry_gap` apart, and
    one that is longer than `loop_length_m` is never held in it. `lat` and `lon` are in degrees.
    """

    station_tracks: Tracks = 1
    stop: int | None = None
    type_stops: Mapping[str, int] = field(default_factory=dict, hash=False)
    signal: bool = True
    approach: int | None = None
    type_approaches: Mapping[str, int] = field(default_factory=dict, hash=False)
    sidings: bool = True
    entry_gap: int = 0
    loop_length_m: float | None = None
    lat: float | None = None
    lon: float | None = None


def check_station(fields: Fields) -> None:
    """Check the fields of a `Station`, on the segment that is given them for its far point."""
    check_tracks(fields, "station_tracks")
    fields.flag("signal")
    fields.flag("sidings")
    fields.seconds_by_type("stop", "type_stops")
    fields.seconds_by_type("approach", "type_approaches")
    fields.seconds("entry_gap")
    fields.length("loop_length_m")
    fields.position("lat", "lon")


def check_tracks(fields: Fields, name: str) -> None:
    tracks = getattr(fields.owner, name)
    if tracks in range(1, limits.MAX_TRACKS + 1) and not isinstance(tracks, bool):
        fields.store(name, int(tracks))
    elif tracks != "unlimited":
        remedy = f'give a whole number from 1 to {limits.MAX_TRACKS}, or "unlimited"'
        fields.fault(name, tracks, remedy)
