"""What to take from a published timetable, and what the user has put right in it."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from strsp2.base.errors import InputError
from strsp2.io.listing import DEFAULT_TOLERANCE, quoted

SAME_TRAIN, ROUNDING, WAITS = "same-train", "rounding", "waits"
UNLISTED_LOOPS, SIGNALS, DOUBLE_TRACK = "unlisted-loops", "signals", "double-track"
# What can explain a clash in the published times, from the cheapest.
INFERENCES = {
    SAME_TRAIN: "One train under two numbers",
    ROUNDING: "Rounding to the minute",
    WAITS: "Waits that the table hides",
    UNLISTED_LOOPS: "Loops that are not listed",
    SIGNALS: "Signals between stations",
    DOUBLE_TRACK: "Double track",
}

Tracks = Mapping[str, int | Literal["unlimited"]]


@dataclass(frozen=True)
class ImportOptions:
    """In plain JSON values, as the dashboard stores them."""

    origin: str | None = None
    destination: str | None = None
    # One of the source's service days, or a date as YYYY-MM-DD. By default its first day.
    day: str = ""
    buses: bool = False
    encoding: str | None = None
    # Whether all service days are taken, as kinds of day. A feed's run from `day` to `until`.
    kinds_of_day: bool = False
    until: str = ""
    # What a table has as the days of trains that run on all.
    every_day: Sequence[str] = ()
    # Trains, stations and groups by name, and parts of a table such as "row:7".
    leave_out: Sequence[str] = ()
    # What rows and columns of a table are, such as "row:7=station".
    read_as: Sequence[str] = ()
    without_trains: Sequence[str] = ()
    without_stations: Sequence[str] = ()
    # Each is a heading and one of its values.
    without_groups: Sequence[Sequence[str]] = ()
    reverse: bool = False
    tracks: Tracks = field(default_factory=dict, hash=False)
    # Each is two neighbouring stations, and whether the track between them is double.
    double_track: Sequence[Sequence[Any]] = ()
    # The `INFERENCES` that are not to be made.
    off: Sequence[str] = ()
    token_working: bool = False
    # Whether the dashboard puts the trains on the line that it has.
    keep_line: bool = False
    # How long after its published arrival a train is due.
    tolerance: int = DEFAULT_TOLERANCE

    def __post_init__(self) -> None:
        for name in self.off:
            if name not in INFERENCES:
                raise InputError(f'There is no inference "{name}". Give {quoted(INFERENCES)}.')

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, saved: Mapping[str, Any]) -> "ImportOptions":
        return cls(**saved)
