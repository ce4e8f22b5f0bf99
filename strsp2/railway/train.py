"""A train that wants the line, and the times at which it wants to call."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Real

from strsp2.base.errors import Fault
from strsp2.base.fields import WEIGHT_REMEDY, Fields, Number, exact_weight, tidy_text
from strsp2.base.times import format_time
from strsp2.railway.line import Family
from strsp2.railway.route import BACK, DIRECTIONS, OUT


@dataclass(frozen=True)
class Call:
    """A train's wanted times at a station. One of the two will do for a train that passes.

    `stop` is its least stop there, if that is a loop. An `estimated` time was worked out by an
    import; it counts like any other. While its train may not wait, a `pinned` stop is not cut
    short, whatever the least stop. A stop that is not `public` is not for passengers, and a
    `note` is for staff.
    """

    station: str
    arrival: int | None = None
    departure: int | None = None
    stop: int | None = None
    estimated: bool = False
    pinned: bool = False
    public: bool = True
    note: str = ""

    def __post_init__(self) -> None:
        fields = Fields(self, f'Call at "{self.station}"')
        fields.text("station")
        fields.text("note")
        for name in ("arrival", "departure", "stop"):
            fields.optional_seconds(name)
        for name in ("estimated", "pinned", "public"):
            fields.flag(name)
        if self.arrival is None and self.departure is None:
            fields.fault("departure", None, "give an arrival, a departure or both")
        elif not fields.faults and self.leaves < self.arrives:
            fields.refuse(
                "departure",
                f"it leaves at {format_time(self.leaves)}, before it arrives at "
                f"{format_time(self.arrives)}. Correct one of the two times.",
            )
        fields.finish()

    @property
    def arrives(self) -> int:
        return (self.departure or 0) if self.arrival is None else self.arrival

    @property
    def leaves(self) -> int:
        return self.arrives if self.departure is None else self.departure


@dataclass(frozen=True)
class Train:
    """A train that wants the line. Direction 1 runs away from station 1, and 2 towards it.

    `weight` may be any kind of number. It is stored exactly, as an int or else a Decimal.

    `origin` and `destination` name loops or ends; by default they are its first and last call, or
    the ends of the line. `max_wait` overrules the problem's. It takes over the set of the
    train named in `after`, and so leaves no sooner than `turnaround` after that has arrived.

    It runs on the kinds of day in `days`, by default on all. `after_on` has the kinds on which it
    comes after another train, or after none (""). One that is not `public` is not for passengers.
    A `note` is for staff, and `set` names the set that begins its day with this train.
    """

    name: str
    direction: int
    ready: int = 0
    due: int | None = None
    weight: Number = 1
    type: str = ""
    origin: str = ""
    destination: str = ""
    calls: Sequence[Call] = ()
    max_wait: int | None = None
    after: str = ""
    turnaround: int = 0
    length_m: float | None = None
    days: Sequence[str] = ()
    after_on: Mapping[str, str] = field(default_factory=dict, hash=False)
    public: bool = True
    note: str = ""
    set: str = ""

    def __post_init__(self) -> None:
        fields = Fields(self, f'Train "{self.name}"', self.name)
        for name in ("type", "name", "origin", "destination", "after", "note", "set"):
            fields.text(name)
        if self.name == "":
            fields.faults.append(
                Fault("A train needs a name. Give it one.", train="", field="name")
            )
        if isinstance(self.direction, Real) and self.direction in DIRECTIONS:
            fields.store("direction", OUT if self.direction == OUT else BACK)
        else:
            fields.fault("direction", self.direction, "use 1 (leaves station 1) or 2")
        fields.seconds("ready")
        fields.optional_seconds("due")
        fields.optional_seconds("max_wait")
        fields.seconds("turnaround")
        fields.length("length_m")
        fields.flag("public")
        fields.kinds_of_day("days")
        links = fields.by_name("after_on", "give a kind of day and a train's name")
        fields.store("after_on", {kind: tidy_text(str(name)) for kind, name in links.items()})
        fields.store("calls", tuple(self.calls))
        if not all(isinstance(call, Call) for call in self.calls):
            fields.fault("calls", self.calls[:3], "give a list of Call objects")
        weight = exact_weight(self.weight)
        if weight is None:
            fields.fault("weight", self.weight, WEIGHT_REMEDY)
        fields.store("weight", weight)
        fields.finish()

    @property
    def is_pinned(self) -> bool:
        return self.max_wait == 0

    def after_in(self, kind: str) -> str:
        """The train that it comes after on this kind of day, if that one runs then."""
        own = (name for each, name in self.after_on.items() if each.casefold() == kind.casefold())
        return next(own, self.after)

    @cached_property
    def family(self) -> Family:
        return Family(self.type, self.direction)
