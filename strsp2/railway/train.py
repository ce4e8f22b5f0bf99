"""A train that wants the line."""

from dataclasses import dataclass
from functools import cached_property
from numbers import Real

from strsp2.base.fields import WEIGHT_REMEDY, Fields, Number, exact_weight
from strsp2.railway.line import Family
from strsp2.railway.route import BACK, DIRECTIONS, OUT


@dataclass(frozen=True)
class Train:
    """A train that wants the line. Direction 1 leaves station 1, and 2 leaves station 2.

    `weight` may be any kind of number. It is stored exactly, as an int or else a Decimal.
    """

    name: str
    direction: int
    ready: int = 0
    due: int | None = None
    weight: Number = 1
    type: str = ""

    def __post_init__(self) -> None:
        fields = Fields(self, f'Train "{self.name}"')
        fields.text("type")
        fields.text("name")
        if self.name == "":
            fields.fault("name", self.name, "give the train a name")
        if isinstance(self.direction, Real) and self.direction in DIRECTIONS:
            fields.store("direction", OUT if self.direction == OUT else BACK)
        else:
            fields.fault("direction", self.direction, "use 1 (leaves station 1) or 2")
        fields.seconds("ready")
        if self.due is not None:
            fields.seconds("due")
        weight = exact_weight(self.weight)
        if weight is None:
            fields.fault("weight", self.weight, WEIGHT_REMEDY)
        fields.store("weight", weight)
        fields.finish()

    @cached_property
    def family(self) -> Family:
        return Family(self.type, self.direction)
