"""A report of where a train has been, or is expected."""

from dataclasses import dataclass

from strsp2.base.fields import Fields


@dataclass(frozen=True)
class Report:
    """A train's times at a loop or an end. One before `now` is a fact; others, "no sooner than"."""

    train: str
    station: str
    arrival: int | None = None
    departure: int | None = None

    def __post_init__(self) -> None:
        fields = Fields(self, f'Report of "{self.train}" at "{self.station}"', self.train)
        fields.text("train")
        fields.text("station")
        fields.optional_seconds("arrival")
        fields.optional_seconds("departure")
        if self.arrival is None and self.departure is None:
            fields.fault("departure", None, "give an arrival, a departure or both")
        fields.finish()
