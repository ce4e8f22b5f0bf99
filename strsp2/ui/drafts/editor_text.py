"""A table as it stands in an editor: text as typed, so a half-filled row is never lost."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from strsp2.io.files.grid import Sheet, cell_text

Record = dict[str, str]  # A row's cells by column.


def field_of(header: str) -> str:
    """A header without its train type or its unit, as in "stop[freight]" or "ready (s)"."""
    return re.split(r"[ \[]", header)[0]


def positions(
    old: Sequence[tuple[str, ...]],
    new: Sequence[tuple[str, ...]],
    old_names: Sequence[str],
    new_names: Sequence[str],
    in_place: bool = True,
) -> list[int | None]:
    """Where each of the `old` rows is among the `new` ones, if it is there.

    A row is known by its cells, else by its name. Failing both, it was edited `in_place`, provided
    that no row came or went.
    """
    found: dict[int, int] = {}
    is_same_length = len(old) == len(new)
    if is_same_length:
        found = {at: at for at, name in enumerate(old_names) if name == new_names[at]}
    for before, after in ((old, new), (old_names, new_names)):
        taken, free = set(found.values()), dict[object, list[int]]()
        for at in reversed([at for at in range(len(after)) if at not in taken]):
            free.setdefault(after[at], []).append(at)
        counts = Counter[object](before)
        for at, key in enumerate(before):
            is_ambiguous = is_same_length and counts[key] > 1
            if at not in found and free.get(key) and not is_ambiguous:
                found[at] = free[key].pop()
    if is_same_length and in_place:
        taken = set(found.values())
        found |= {at: at for at in range(len(old)) if at not in found and at not in taken}
    return [found.get(at) for at in range(len(old))]


class EditorText(NamedTuple):
    columns: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()

    @classmethod
    def of(cls, sheet: Sheet) -> "EditorText":
        columns, *rows = (tuple(map(cell_text, row)) for row in sheet)
        return cls(columns, tuple(rows))

    def as_sheet(self) -> Sheet:
        return [list(row) for row in (self.columns, *self.rows)]

    def column(self, name: str) -> list[str]:
        at = self.columns.index(name)
        return [row[at] for row in self.rows]

    def column_for(self, field: str) -> str:
        """A column of times may have a unit after its name."""
        return next(name for name in self.columns if field_of(name) == field)

    def columns_for(self, fields: Collection[str]) -> list[str]:
        return [name for name in self.columns if field_of(name) in fields]

    def is_used(self, fields: Collection[str]) -> bool:
        return any(any(self.column(name)) for name in self.columns_for(fields))

    def records(self) -> list[Record]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]

    def with_records(self, records: Iterable[Mapping[str, str]]) -> "EditorText":
        rows = (tuple(record.get(name, "") for name in self.columns) for record in records)
        return EditorText(self.columns, tuple(rows))

    def with_cells(self, cells: Mapping[int, Record]) -> "EditorText":
        """`cells` are by row, counting only those that are filled."""
        records = self.records()
        filled = (record for record in records if "".join(record.values()).strip())
        for at, record in enumerate(filled):
            record.update(cells.get(at, {}))
        return self.with_records(records)

    def with_columns(self, names: Iterable[str]) -> "EditorText":
        """Just these columns, in this order. New ones are empty."""
        return EditorText(tuple(names), ()).with_records(self.records())

    def without(self, names: Collection[str]) -> "EditorText":
        return self.with_columns(name for name in self.columns if name not in names)

    def without_unused(self, fields: Collection[str]) -> "EditorText":
        return self.without([n for n in self.columns_for(fields) if not any(self.column(n))])

    def where(self, column: str, keep: Callable[[str], bool]) -> "EditorText":
        at = self.columns.index(column)
        return EditorText(self.columns, tuple(row for row in self.rows if keep(row[at])))

    def filled(self) -> "EditorText":
        """The rows that the reader sees."""
        return EditorText(self.columns, tuple(row for row in self.rows if "".join(row).strip()))

    def renamed(self, columns: Collection[str], names: Mapping[str, str]) -> "EditorText":
        """With other names in the cells of these columns."""
        if not names:
            return self
        return self.with_records(
            record | {column: names.get(record[column], record[column]) for column in columns}
            for record in self.records()
        )
