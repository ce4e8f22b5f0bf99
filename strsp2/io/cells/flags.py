"""Cells that say yes or no."""

from strsp2.io.cells.field import plain
from strsp2.io.cells.numbers import parse_number
from strsp2.io.cells.table import Table

_YES = (
    "yes y true x * + ✓ ✔ ☑ ja j wahr oui vrai si sim tak ano da igen kyllä evet да так "
    "verdadero vero waar prawda ναι はい 是 有 ○ 예"
)
_NO = (
    "no n false ✗ ✘ ☐ nein falsch non faux não nie ne nu nem nee nej nei ei hayır нет ні "
    "falso onwaar fałsz όχι いいえ 否 無 无 아니오"
)
_MEANING = {
    plain(word) or word: meaning
    for words, meaning in ((_YES, True), (_NO, False))
    for word in words.split()
} | {"1": True, "1.0": True, "0": False, "0.0": False}


def parse_flag(text: str) -> bool | None:
    """
    >>> [parse_flag(text) for text in ("Yes", "x", "NEIN", "0", "perhaps")]
    [True, True, False, False, None]
    """
    return _MEANING.get(text, _MEANING.get(plain(text)) if text[:1].isalpha() else None)


def read_flags(table: Table, name: str, **own_words: bool) -> dict[int, bool]:
    """What each filled row says, by its position. `own_words` say yes or no in this column only."""
    rows = {}
    for cell in table.values(name):
        meaning = own_words.get(plain(cell.text), parse_flag(cell.text))
        if meaning is None:
            table.fault("this is neither yes nor no. Write one, or leave it empty.", cell)
        else:
            rows[cell.at] = meaning
    return rows


def read_flags_if_any(table: Table, name: str) -> dict[int, bool]:
    """In a file, a column of names or numbers means something else, though 1 could be a yes."""
    if table.grid.source:
        if any((parse_number(text) or 0) > 1 for text in table.texts(name)):
            table.ignore(name, "it is not yes or no")
        table.ignore_unless(name, lambda text: parse_flag(text) is not None, "it is not yes or no")
    return read_flags(table, name)
