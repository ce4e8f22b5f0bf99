"""What a field of a table is. `layouts.py` has an entry for each."""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import Any

# Unicode counts these apostrophes as letters.
_APOSTROPHES = "ʼʻʹ"


def plain(text: str) -> str:
    """Text for comparing: no case, accents, spaces or punctuation."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if letter.isalnum() and letter not in _APOSTROPHES)


class Value(Enum):
    """What a plain field holds. `tables/values.py` reads and writes each kind."""

    TEXT = auto()
    FLAG = auto()
    DURATION = auto()  # Written as "4 min 30 s".
    MINUTES_SECONDS = auto()  # A duration that is written as "4:30".
    METRES = auto()
    LATITUDE = auto()
    LONGITUDE = auto()
    TRACKS = auto()
    KINDS_OF_DAY = auto()


@dataclass(frozen=True)
class Field:
    """A column, under the `name` that it has in files.

    With a `title` it is in the editor, with its `hint`. It stays off the screen until it is used,
    or until its `extra` is asked for.

    `names` are sure synonyms. `guesses` count if no column has a sure one, with a notice.
    `default` says in words what a table without this column means.

    With a `value` it is a plain field: it is read into the record's field of the same name, and
    written from there, with no code of its own. Unless it is `strict`, a file's column that
    mostly holds something else is ignored with a notice. `variants` names the record's mapping
    for columns such as stop[freight]. A field of an end of the line is in the row `end` only.
    """

    name: str
    title: str = ""
    hint: str | None = None
    names: str = ""
    guesses: str = ""
    default: str | None = None
    value: Value | None = None
    strict: bool = False
    variants: str = ""
    end: int | None = None
    extra: str = ""


@dataclass(frozen=True, eq=False)
class Layout:
    """A kind of table, whose rows become `record`s. It needs a field of each `required` group."""

    title: str
    items: str
    most: int
    record: type
    fields: tuple[Field, ...]
    required: tuple[tuple[str, ...], ...]

    @cached_property
    def by_name(self) -> Mapping[str, Field]:
        return {field.name: field for field in self.fields}

    @cached_property
    def synonyms(self) -> dict[str, tuple[str, bool]]:
        """A plain header's field, and whether that is sure."""
        found = {plain(g): (f.name, False) for f in self.fields for g in f.guesses.split(",") if g}
        sure = {plain(f.name): f.name for f in self.fields}
        sure |= {plain(n): f.name for f in self.fields for n in f.names.split(",") if n}
        return found | {word: (name, True) for word, name in sure.items()}

    def usual(self, name: str) -> Any:
        """What an empty cell of a plain field means: the record's default."""
        return getattr(self.record, name, None)
