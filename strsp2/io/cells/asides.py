"""Rows among the data that are none: totals and captions."""

import re
from collections import Counter
from collections.abc import Container
from itertools import pairwise

from strsp2.io.cells.field import plain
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
_HEADING = re.compile(
    r".*:|[*†(].*|\w+: .*|[-=–—]{2}.*|.*\b(trains|services|züge|trenes|treni|pociągi)\b.*",
    re.IGNORECASE,
)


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
    captions = _captions(table, sorted(set(odd) - set(totals)))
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
    """A lone text could be a train with nothing else filled in, so one of them must show a sign."""
    widths = sorted(sum(map(bool, row.cells)) for row in table.rows)
    lone = [at for at in odd if is_lone_text(table.rows[at]) and not _is_one_word_way(table, at)]
    if not lone or widths[-1] < 2:
        return []
    rows, merges = table.grid.rows, table.grid.merged
    marked = {merge.rows[0] for merge in merges if merge.columns[1:]}
    marked |= {row.number for row, below in pairwise(rows) if below.cells == table.header.cells}
    heads_blocks = lone[0] == 0 and len(lone) > 1 and all(b > a + 1 for a, b in pairwise(lone))
    for row in (table.rows[at] for at in lone):
        text = "".join(row.cells)[:200]
        is_sentence = len(text.split()) > 3 or (len(text.split()) > 2 and widths[-1] > 2)
        if heads_blocks or is_sentence or row.number in marked or _HEADING.fullmatch(text):
            return lone
    return []


def _is_one_word_way(table: Table, at: int) -> bool:
    return any(table.cell(at, name).text.isalnum() for name in _WAYS)
