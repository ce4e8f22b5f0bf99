"""Faults in the words that the pages use for the draft's tables and fields."""

from collections.abc import Iterable

from strsp2.base.errors import Fault
from strsp2.ui.drafts.columns import TABLES
from strsp2.ui.drafts.tables import Tables

TABLE_TITLED = {kind.title: name for name, kind in TABLES.items()}


def worded(tables: Tables, faults: Iterable[Fault], added: range = range(0)) -> list[str]:
    """A row is known by its number and by the name in it."""

    def row_of(name: str, number: int) -> str:
        text, naming = getattr(tables, name), TABLES[name].naming
        row = "new row" if number in added else f"row {number}"
        label = text.rows[number - 1][text.columns.index(naming)].strip() if naming else ""
        return f"{row} ({label[:40]})" if label else row

    def words(fault: Fault) -> str:
        name = TABLE_TITLED.get(fault.file or "")
        if not (name and fault.row):
            return str(fault)
        place = filter(None, (fault.file, row_of(name, fault.row), fault.column))
        return str(Fault(fault.message, ", ".join(place), value=fault.value or None))

    return list(map(words, faults))
