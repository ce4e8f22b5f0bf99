"""Which way each train goes, from whatever the list calls the two directions."""

import re
from collections import Counter
from typing import NamedTuple

from strsp2.io.cells.headers import plain
from strsp2.io.cells.numbers import parse_number
from strsp2.io.cells.table import Place, Table
from strsp2.railway.line import Line
from strsp2.railway.route import DIRECTIONS

# Pairs of opposite words. Which is direction 1 is a convention, so it always gets a notice.
_OPPOSITES = {
    word: direction
    for pair in (
        "up down",
        "east west",
        "eastbound westbound",
        "eb wb",
        "north south",
        "northbound southbound",
        "nb sb",
        "out in",
        "outbound inbound",
        "outward return",
        "forward back",
        "hin zuruck",
    )
    for direction, word in enumerate(pair.split(), 1)
}
_ARROW = re.compile(r"\s*(?:[-=–—]*>|[→⇒➔➝⟶]|\sto\s|[-–—])\s*", re.IGNORECASE)
_BACK_ARROW = re.compile(r"\s*(?:<[-=–—]+|←)\s*")
_TOWARDS = re.compile(r"(?:to|towards?|nach|do|vers|->|→)\s+(.+)|(.+?)[\s-]bound", re.IGNORECASE)
_FROM = re.compile(r"(?:from|von|ex)\s+(.+)", re.IGNORECASE)


class _Meaning(NamedTuple):
    direction: int
    sure: bool


def read_directions(table: Table, line: Line | None) -> dict[int, int]:
    """The valid directions, by position of the row. A sure column beats one that was guessed."""
    columns: dict[str, dict[str, _Meaning]] = {
        name: _read_column(table, name, line)
        for name in ("direction", "from", "to")
        if name in table.position
    }
    texts = {name: table.texts(name) for name in columns}
    directions, guessed = {}, dict[str, int]()
    stations = f'"{line.points[0]}"' if line else "station 1"
    for at in range(len(table.rows)):
        cells = [Place(at, name, texts[name][at]) for name in columns]
        known = [(c, columns[c.field][c.text]) for c in cells if c.text in columns[c.field]]
        known.sort(key=lambda pair: not pair[1].sure)
        if not known or (cells[0].text and cells[0].text not in columns[cells[0].field]):
            bad = next((cell for cell in cells if cell.text), cells[0])
            wrong = (
                "this is not one of the two directions" if bad.text else "the direction is missing"
            )
            table.fault(f"{wrong}. Write 1 if the train leaves {stations}, else 2.", bad)
            continue
        cell, meaning = known[0]
        for other, rival in known[1:]:
            if rival.sure and rival.direction != meaning.direction:
                table.fault(f'this contradicts "{cell.text}" in the same row. Correct one.', other)
        directions[at] = table.labels[cell.text] = meaning.direction
        if not meaning.sure:
            guessed[cell.text] = meaning.direction
    ends = [line.origin(way) if line else f"station {way}" for way in DIRECTIONS]
    if not guessed:
        labels = sorted(table.labels.items(), key=lambda pair: pair[1])[:6]
        table.facts.extend(f'"{text}" leaves {ends[way - 1]}.' for text, way in labels)
    else:
        said = (
            f'"{text}" leaves {ends[way - 1]} (direction {way})' for text, way in guessed.items()
        )
        table.notices.append(f"Assumed that {', and '.join(said)}.")
    return directions


def _read_column(table: Table, name: str, line: Line | None) -> dict[str, _Meaning]:
    """The meaning of each label in the column that has one."""
    counts = Counter(text for text in table.texts(name) if text)
    stations = {"1": 1, "2": 2, "station1": 1, "station2": 2}
    if line and plain(line.points[0]) != plain(line.points[-1]):
        stations |= {plain(line.points[0]): 1, plain(line.points[-1]): 2}
    stations.pop("", None)
    found = {text: m for text in counts if (m := _by_station(text, name, stations))}
    numbers = {parse_number(text) for text in counts}
    if numbers in ({0, 1}, {0}, {1, -1}):
        first = 0 if 0 in numbers else 1
        found = {text: _Meaning(1 if parse_number(text) == first else 2, False) for text in counts}
    elif not found:
        found = _any_two(counts, 2 if name == "to" else 1)
    chosen = table.options.directions
    return found | {text: _Meaning(chosen[text], True) for text in counts if text in chosen}


def _by_station(text: str, column: str, stations: dict[str, int]) -> _Meaning | None:
    """A label that names the stations, by number or by name."""
    number = parse_number(text)
    named = (
        (int(number) if number in (1, 2) else None)
        if number is not None
        else stations.get(plain(text))
    )
    if named and _ends(text, stations) is None:
        # A name alone under "direction" could as well be where the train is going.
        sure = column != "direction" or number is not None
        return _Meaning(3 - named if column == "to" else named, sure)
    if origin := _ends(text, stations):
        return _Meaning(origin, True)
    if (match := _TOWARDS.fullmatch(text)) and (end := stations.get(plain(match[1] or match[2]))):
        return _Meaning(3 - end, True)
    if (match := _FROM.fullmatch(text)) and (end := stations.get(plain(match[1]))):
        return _Meaning(end, True)
    return None


def _ends(text: str, stations: dict[str, int]) -> int | None:
    """The origin in a label such as "A → B". A name may hold a hyphen, so each split is tried."""
    for pattern, forwards in ((_BACK_ARROW, False), (_ARROW, True)):
        for arrow in pattern.finditer(text[:200]):
            left = stations.get(plain(text[: arrow.start()]))
            right = stations.get(plain(text[arrow.end() :]))
            if left and right and left != right:
                return left if forwards else right
    return None


def _any_two(counts: Counter[str], first: int) -> dict[str, _Meaning]:
    """Share out the two commonest labels: known opposites by convention, others alphabetically."""
    words: Counter[str] = Counter()
    for text, count in counts.items():
        if parse_number(text) is None:
            words[plain(text) or text] += count
    pair = sorted(
        (word for word, _ in words.most_common(2)), key=lambda w: (_OPPOSITES.get(w, 0), w)
    )
    if len(pair) == 1 and _OPPOSITES.get(pair[0]) == 2:
        first = 2
    ways = dict(zip(pair, (first, 3 - first), strict=False))
    return {t: _Meaning(ways[plain(t) or t], False) for t in counts if (plain(t) or t) in ways}
