"""The draft's tables and fields: their columns, and the words by which the pages know them."""

from typing import NamedTuple

from strsp2.io.cells.field import Field, Layout, Value
from strsp2.io.cells.layouts import CALENDAR, CALLS, CLOSURES, LINE, REPORTS, SERVICES, TRAINS
from strsp2.ui.drafts.editor_text import EditorText, field_of
from strsp2.ui.drafts.hints import DURATION, HINTS


class Column(NamedTuple):
    """With a `tick` it is a column of check boxes, and that is what an empty cell means."""

    title: str
    hint: str | None = None
    tick: bool | None = None


class TableKind(NamedTuple):
    """Faults name the table by its `title`, and a row by its cell in `naming`, if any."""

    title: str
    page: str
    layout: Layout
    naming: str = ""

    @property
    def columns(self) -> dict[str, Field]:
        """The fields that the grid has."""
        return {f.name: f for f in self.layout.fields if f.title and f.end is None}

    def column(self, header: str) -> Column:
        """A type, a kind of day or a unit after the field's name joins the title."""
        name = field_of(header)
        field = self.layout.by_name.get(name) or Field(name)
        title = (field.title or name) + header.removeprefix(name).replace("[", " [", 1)
        tick = self.layout.usual(name) if field.value is Value.FLAG else None
        return Column(title, HINTS.get(f"{self.layout.title}.{name}") or HINTS.get(name), tick)

    def completed(self, text: EditorText) -> EditorText:
        """With just its own columns, in order, and then those of each type or kind of day."""
        plain = {field_of(header): header for header in text.columns if "[" not in header}
        variants = dict.fromkeys(h.removeprefix(field_of(h)) for h in text.columns if "[" in h)
        varied = (f.name + each for each in variants for f in self.layout.fields if f.variants)
        return text.with_columns([*(plain.get(name, name) for name in self.columns), *varied])


# Both are by the attribute of `Tables` that holds the text.
TABLES = {
    "trains": TableKind("Trains", "Trains", TRAINS, "train"),
    "calls": TableKind("Calls", "Trains", CALLS, "train"),
    "line": TableKind("Segments", "Line", LINE, "to"),
    "closures": TableKind("Closures", "Line", CLOSURES),
    "reports": TableKind("Reports", "Timetable", REPORTS, "train"),
    "services": TableKind("Services", "Services", SERVICES, "service"),
    "calendar": TableKind("Calendar", "Season", CALENDAR, "kind"),
}
_OF_THE_ENDS = [field.name for field in LINE.fields if field.end is not None]
FIELDS = {
    "station_1": Column("First station"),
    "clearance": Column(
        "Clearance", f"How long a segment stays blocked after a train has left it: {DURATION}"
    ),
    "crossing_margin": Column(
        "Crossing margin",
        f"Added to the clearance between an arrival and an opposing departure: {DURATION}",
    ),
    "max_wait": Column(
        "Longest wait",
        "How much later a train may arrive than it would alone on the line, such as 30 min. "
        "Left empty, there is no limit.",
    ),
    "time_step": Column(
        "Time step",
        "Departures are multiples of it, such as 30 s or 1 min, and running times are rounded up "
        "to it. Left empty, times go to the second.",
    ),
    **{name: TABLES["line"].column(name) for name in _OF_THE_ENDS},
    "now": Column("Now"),
}
