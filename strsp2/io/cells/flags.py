"""Cells that say yes or no."""

from strsp2.io.cells.headers import plain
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


def read_flags(table: Table, name: str, **own_words: bool) -> set[int]:
    """The positions of the rows that say yes. `own_words` say yes or no in this column only."""
    rows = set()
    for cell in table.values(name):
        meaning = own_words.get(plain(cell.text), parse_flag(cell.text))
        if meaning is None:
            table.fault("this is neither yes nor no. Write one, or leave it empty.", cell)
        elif meaning:
            rows.add(cell.at)
    return rows
