"""What a field of a table is. `layouts.py` has an entry for each."""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import Any

from strsp2.io.cells.synonyms import OWN_SYNONYMS, SYNONYMS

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

    With a `title` it is in the editor. It stays off the screen until it is used, or until its
    `extra` is asked for. `default` says in words what a table without this column means.

    With a `value` it is a plain field: it is read into the record's field of the same name, and
    written from there, with no code of its own. Unless it is `strict`, a file's column that
    mostly holds something else is ignored with a notice. `variants` names the record's mapping
    for columns such as stop[freight]. A field of an end of the line is in the row `end` only.
    """

    name: str
    title: str = ""
    value: Value | None = None
    extra: str = ""
    default: str | None = None
    strict: bool = False
    variants: str = ""
    end: int | None = None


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
        sure = {plain(name): (name, True) for name in self.by_name}
        guessed: dict[str, tuple[str, bool]] = {}
        for name in self.by_name:
            words = OWN_SYNONYMS.get((self.title, name)) or SYNONYMS.get(name, "")
            names, _, guesses = words.partition(";")
            sure |= {plain(word): (name, True) for word in names.split(",") if word}
            guessed |= {plain(word): (name, False) for word in guesses.split(",") if word}
        return guessed | sure

    def usual(self, name: str) -> Any:
        """What an empty cell of a plain field means: the record's default."""
        return getattr(self.record, name, None)
