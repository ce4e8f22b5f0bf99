"""Rows among the data that are none: totals and captions."""

import re
from collections import Counter
from collections.abc import Container

from strsp2.io.cells.headers import plain
from strsp2.io.cells.numbers import parse_number
from strsp2.io.cells.table import Table
from strsp2.io.files.grid import Row

_TOTALS = frozenset(
    map(
        plain,
        re.findall(
            r"\S+",
            "total totals subtotal grandtotal sum overall σ summe zwischensumme gesamt insgesamt "
            "zusammen gesamtfahrzeit razem suma łącznie ogółem celkem součet spolu összesen totaal "
            "totale totalt totaux somme somma soma summa ialt yhteensä ukupno skupaj toplam kokku "
            "jumlah итого всего разом усього общо σύνολο 合計 小計 計 合计 总计 總計 합계 المجموع",
        ),
    )
)
_WAYS = ("direction", "from", "to", "station")
_TIMES = ("ready", "start", "departure", "arrival")
_SENTENCE = re.compile(r".*[:.]|[*†(].*|\S+\s+\S+\s+\S.*")


def says_total(text: str) -> bool:
    """
    >>> [says_total(text) for text in ("Total:", "Temps total", "∑", "Summerhill")]
    [True, True, True, False]
    """
    words = re.findall(r"\w+", text[:60])
    return text == "∑" or not _TOTALS.isdisjoint(map(plain, [text[:60], *words]))


def skip_asides(table: Table, trains: Container[str] = ()) -> list[Row]:
    """Drop the totals and the captions, and return the captions. `trains` are known to be such."""
    if not table.grid.source:
        return []  # An editor's rows are all meant.
    rows = [at for at, name in enumerate(table.texts("train")) if name not in trains]
    labels = {name: Counter(table.texts(name)) for name in _WAYS}
    odd = [at for at in rows if not _goes(table, at, labels)]
    totals = [at for at in odd if _is_total(table, at)]
    captions = _captions(table, [at for at in odd if at not in totals[-50:]])
    found = [table.rows[at] for at in captions]
    table.skip(dict.fromkeys(captions, "a caption") | dict.fromkeys(totals, "a total"))
    return found


def is_lone_text(row: Row) -> bool:
    filled = [text for text in row.cells if text]
    return len(filled) == 1 and any(map(str.isalpha, filled[0]))


def _goes(table: Table, at: int, labels: dict[str, Counter[str]]) -> bool:
    """Whether the row has a time or a way, as data has. A train may be called Total."""
    if any(re.match(r"\d", table.cell(at, name).text) for name in _TIMES):
        return not is_lone_text(table.rows[at])
    for name in _WAYS:
        text = table.cell(at, name).text
        if text in ("1", "2"):
            # Under two trains, "Total, 2" counts them.
            return int(text) != at or not any(table.cell(0, time).text for time in _TIMES)
        if text and (labels[name][text] > 1 or _is_label(table.rows[at], text)):
            return True
    return False


def _is_label(row: Row, text: str) -> bool:
    return text[0].isalpha() and not says_total(text) and not is_lone_text(row)


def _is_total(table: Table, at: int) -> bool:
    """It says so, or else is the last row and counts the others or adds up a column."""
    cells = table.rows[at].cells
    if at and any(map(says_total, cells)):
        return True
    if at < 2 or at != len(table.rows) - 1 or table.cell(at, "direction").text in ("1", "2"):
        return False
    if not any(table.cell(0, name).text for name in _TIMES):
        return False
    for column, number in enumerate(map(parse_number, cells[:20])):
        above = (parse_number("".join(row.cells[column : column + 1])) for row in table.rows[:at])
        if number and column != table.position.get("train"):
            return number in (at, sum(filter(None, above)))
    return False


def _captions(table: Table, odd: list[int]) -> list[int]:
    """A lone text among fuller rows could be a train with nothing filled in, so it needs a sign.

    One of them must head a block, be merged across, or read as a sentence.
    """
    lone = [at for at in odd if is_lone_text(table.rows[at])]
    if not lone or len(lone) == len(table.rows):
        return []
    merged = {merge.rows[0] for merge in table.grid.merged if merge.columns[1:]}
    numbers = [table.header.number, *(row.number for row in table.rows), 0]
    for at in lone:
        before, number, after = numbers[at : at + 3]
        set_off = at == 0 or number > before + 1 or after > number + 1
        if set_off or number in merged or _SENTENCE.fullmatch("".join(table.rows[at].cells)[:200]):
            return lone
    return []
