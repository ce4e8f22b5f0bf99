"""Which way each train goes, from whatever the list calls the two directions."""

import re
from collections import Counter
from collections.abc import Callable, Container, Mapping
from typing import NamedTuple

from strsp2.io.cells.field import plain
from strsp2.io.cells.numbers import parse_number
from strsp2.io.cells.stations import Stations
from strsp2.io.cells.table import Place, Table
from strsp2.railway.line import Line, Segment
from strsp2.railway.route import BACK, DIRECTIONS, OUT, Route

# Words and their opposites. Which is direction 1 is a convention, so it always gets a notice.
_OPPOSITES = {
    plain(word): direction
    for pair in (
        (
            "up u auf aufwärts berg montant 上り 上行 상행",
            "down dn dwn d ab abwärts tal 下り 下行 하행",
        ),
        ("east eb e ost est este oost wschód öst", "west wb w ouest oeste ovest zachód väst"),
        ("north nb n nord norte noord norr północ", "south sb s süd sur sul zuid syd południe"),
        ("out ob outgoing forward fwd fw", "in ib incoming return ret rtn back reverse rev bwd"),
        ("hin hinfahrt aller ida andata heen", "zurück rück rückfahrt her retour vuelta volta"),
        ("tam dus tur oda туда", "ritorno terug powrót zpět întors retur vissza обратно"),
    )
    for direction, words in zip(DIRECTIONS, pair, strict=True)
    for word in words.split()
}
_ENDING = re.compile(r"(?<=.)(?:bound|wards?|line|trains?|main|direction|dir)$")
_ARROW = re.compile(r"\s*(?:[-=–—]*>|[→⇒➔➝⟶/]|\sto\s|[-–—])\s*", re.IGNORECASE)
_BACK_ARROW = re.compile(r"\s*(?:<[-=–—]+|←)\s*")
_TOWARDS = re.compile(
    r"(?:(?:to|towards?|for|nach|richtung|ri\.|direction|dir\.|do|kierunek|směr|vers|hacia|a|para|"
    r"per|verso|naar|richting|till?|mot|spre|на|в):?\s|->|→)\s*(.+)|(.+?)(?:[\s-]bound|方面|行き?)",
    re.IGNORECASE,
)
_FROM = re.compile(
    r"(?:from|ex|von|ab|aus|de|depuis|desde|da|van|från|fra|z|ze|od|din|из|от):?\s+(.+)|(.+)発",
    re.IGNORECASE,
)
# A column with more labels than this is not searched for shortened names.
_MOST_LABELS = 20

Locate = Callable[[str], int | None]


class _Meaning(NamedTuple):
    direction: int
    sure: bool


def read_directions(
    table: Table,
    line: Line | None,
    names: list[str],
    known: Mapping[int, int],
    excused: Container[int] = (),
) -> dict[int, int]:
    """The directions in the columns `names`, by position of the row.

    `known` has those that a train's stations or calls settle. They beat a sure column, which
    beats one that was guessed; and a guess is turned round if the sure rows speak against it.
    The `excused` rows have a fault that explains why they have no direction.
    """
    stations = Stations(line or Line([Segment(1)]))
    texts = {name: table.texts(name) for name in names}
    columns = {name: _read_column(table, name, stations) for name in names}
    sure = {
        at: columns[name][text].direction
        for name in names
        for at, text in enumerate(texts[name])
        if text in columns[name] and columns[name][text].sure
    } | dict(known)
    columns = {name: _agreeing(columns[name], texts[name], sure) for name in names}
    directions, guessed = dict(known), dict[str, int]()
    for at in range(len(table.rows)):
        cells = [Place(at, name, texts[name][at]) for name in names]
        read = [(c, columns[c.field][c.text]) for c in cells if c.text in columns[c.field]]
        read.sort(key=lambda pair: not pair[1].sure)
        if at in known:
            _hold_against(table, read, known[at], "the train's stations")
        elif not read or (cells[0].text and cells[0].text not in columns[cells[0].field]):
            if at not in excused:
                _refuse(table, cells or [Place(at, "direction", "")], stations.line)
        else:
            cell, meaning = read[0]
            _hold_against(table, read, meaning.direction, f'"{cell.text}" in the same row')
            directions[at] = table.labels[cell.text] = meaning.direction
            if not (meaning.sure or _names_its_origin(table, cell, meaning, stations)):
                guessed[cell.text] = meaning.direction
    _explain(table, guessed, stations.line)
    return directions


def caption_direction(text: str, line: Line) -> int | None:
    """The direction that a caption such as "Trains from Alby" or "Down trains" announces."""
    words = text.strip(":. ").split()[:12]
    phrases = [" ".join(words[start:]) for start in range(len(words))]
    stations = Stations(line)
    for phrase in phrases:
        if way := _by_phrase(phrase, stations.find, stations):
            return way
    return _convention(plain(text))


def _names_its_origin(table: Table, cell: Place, meaning: _Meaning, stations: Stations) -> bool:
    """Under our own header, that is one way to give a direction. "Bound" may mean the opposite."""
    origin = stations.line.route(meaning.direction).origin
    is_ours = plain(table.title(cell.field)) in ("direction", "dir")
    return is_ours and origin in stations.named(cell.text)


def _hold_against(table: Table, read: list[tuple[Place, _Meaning]], way: int, what: str) -> None:
    for cell, meaning in read:
        if meaning.sure and meaning.direction != way:
            table.fault(f"this contradicts {what}. Correct one.", cell)


def _refuse(table: Table, cells: list[Place], line: Line) -> None:
    bad = next((cell for cell in cells if cell.text), cells[0])
    wrong = "this is not one of the two directions" if bad.text else "the direction is missing"
    first, second = (line.origin(way) for way in DIRECTIONS)
    if bad.field == "direction":
        table.fault(f'{wrong}. Write 1 if the train leaves "{first}", else 2.', bad)
    else:
        loops = ", or the name of a loop" if line.loops else ""
        table.fault(f'{wrong}. Write "{first}" or "{second}"{loops}.', bad)


def _explain(table: Table, guessed: dict[str, int], line: Line) -> None:
    def meaning(text: str, way: int) -> str:
        if plain(text) == plain(line.origin(way)):
            return f'"{text}" is where a train starts'
        return f'"{text}" leaves {line.origin(way)}'

    if guessed:
        said = (f"{meaning(text, way)} (direction {way})" for text, way in guessed.items())
        table.notices.append(f"Assumed that {', and '.join(said)}.")
    else:
        labels = sorted(table.labels.items(), key=lambda pair: pair[1])[:6]
        table.facts.extend(f"{meaning(text, way)}." for text, way in labels)


def _agreeing(
    meanings: dict[str, _Meaning], texts: list[str], sure: dict[int, int]
) -> dict[str, _Meaning]:
    guesses = {text: meaning.direction for text, meaning in meanings.items() if not meaning.sure}
    votes = Counter(guesses[texts[at]] == way for at, way in sure.items() if texts[at] in guesses)
    if votes[False] <= votes[True]:
        return meanings
    return meanings | {text: _Meaning(_opposite(way), False) for text, way in guesses.items()}


def _read_column(table: Table, name: str, stations: Stations) -> dict[str, _Meaning]:
    """The meaning of each label in the column that has one."""
    counts = Counter(text for text in table.texts(name) if text)
    found = {text: m for text in counts if (m := _by_end(text, name, stations))}
    numbers = {parse_number(text) for text in counts}
    by_name = name != "direction" and all(text in stations.line.points for text in counts)
    if numbers in ({0, 1}, {0}, {1, -1}) and not by_name:
        first = 0 if 0 in numbers else 1
        found = {t: _Meaning(OUT if parse_number(t) == first else BACK, False) for t in counts}
    elif len(found) < len(counts):
        guesses = _guesses(counts, name, stations, bool(found))
        found = {text: _Meaning(way, False) for text, way in guesses.items()} | found
    chosen = table.options.directions
    return found | {text: _Meaning(chosen[text], True) for text in counts if text in chosen}


def _by_end(text: str, column: str, stations: Stations) -> _Meaning | None:
    """A label that names the ends of the line, by number or by their full names."""

    def end(name: str) -> int | None:
        found = [point for point in stations.named(name) if point in stations.ends]
        if not found and name.strip() in ("1", "2"):
            return stations.line.route(int(name)).origin
        return found[0] if len(found) == 1 else None

    number = parse_number(text)
    if number in DIRECTIONS and (
        column == "direction" or text not in stations.line.points or end(text) is None
    ):
        return _Meaning(_as_origin(int(number or 0), column), True)
    if text not in stations.line.points and (way := _by_phrase(text, end, stations, both=True)):
        return _Meaning(way, True)
    if (point := end(text)) is None or (number is not None and text not in stations.line.points):
        return None
    # A name alone under "direction" could as well be where the train is going.
    return _Meaning(_as_origin(stations.ends[point], column), column != "direction")


def _by_phrase(text: str, locate: Locate, stations: Stations, both: bool = False) -> int | None:
    """A label such as "A → B" or "to B". A name may hold a hyphen, so each split is tried.

    Unless `both` sides of an arrow are asked for, one end of the line on either side will do.
    """
    text = text[:200]
    pairs = [(text[a.end() :], text[: a.start()]) for a in _BACK_ARROW.finditer(text)]
    pairs += [(text[: a.start()], text[a.end() :]) for a in _ARROW.finditer(text)]
    points = [(locate(origin), locate(destination)) for origin, destination in pairs[:8]]
    for origin, destination in points:
        if origin is not None and destination not in (None, origin):
            return Route(origin, destination or 0).direction
    for pattern, column in ((_TOWARDS, "to"), (_FROM, "from")):
        match = pattern.fullmatch(text)
        if match and (point := locate(match[1] or match[2])) in stations.ends:
            return _as_origin(stations.ends[point or 0], column)
    for origin, destination in [] if both else points:
        if origin in stations.ends and destination is None:
            return stations.ends[origin or 0]
        if destination in stations.ends and origin is None:
            return _opposite(stations.ends[destination or 0])
    return None


def _guesses(counts: Counter[str], column: str, stations: Stations, some: bool) -> dict[str, int]:
    """By the stations if the labels hint at them; else, unless `some` are known, any two."""
    words = {text: plain(text) or text for text in counts if parse_number(text) is None}
    totals: Counter[str] = Counter()
    for text, word in words.items():
        totals[word] += counts[text]
    pair = sorted((word for word, _ in totals.most_common(2)), key=_rank)
    conventional = column == "direction" and all(_convention(w) and len(w) > 1 for w in pair)
    hinted = {} if conventional else _by_hints(list(words)[:_MOST_LABELS], column, stations)
    if some or len(set(hinted.values())) == 2:
        return hinted
    if len(totals) > 2 and all(map(_convention, totals)):  # As UP, DN and Down.
        return {text: _as_origin(_convention(word) or OUT, column) for text, word in words.items()}
    first = _as_origin(OUT, column)
    clues = [(words[text], way) for text, way in hinted.items() if words[text] in pair]
    if len({word for word, _ in clues}) == 1 and not all(map(_convention, pair)):
        first = clues[0][1] if clues[0][0] == pair[0] else _opposite(clues[0][1])
    elif len(pair) == 1 and _convention(pair[0]) == BACK:
        first = BACK
    ways = dict(zip(pair, (first, _opposite(first)), strict=False))
    return {text: ways[word] for text, word in words.items() if word in ways}


def _by_hints(labels: list[str], column: str, stations: Stations) -> dict[str, int]:
    ways, inside = {}, {}
    for text in labels:
        point = stations.find(text)
        if point is None and (way := _by_phrase(text, stations.guess, stations)):
            ways[text] = way
        elif (point := stations.guess(text)) in stations.ends:
            ways[text] = _as_origin(stations.ends[point or 0], column)
        elif point is not None:
            inside[text] = point
    if len(labels) == len(set(inside.values())) == 2:
        in_order = zip(sorted(inside, key=inside.__getitem__), DIRECTIONS, strict=True)
        return {text: _as_origin(way, column) for text, way in in_order}
    return ways


def _convention(word: str) -> int | None:
    return _OPPOSITES.get(word) or _OPPOSITES.get(_ENDING.sub("", word))


def _rank(word: str) -> tuple[float, str]:
    """A known word takes its own side; only two unknown ones go by the alphabet."""
    return _convention(word) or (OUT + BACK) / 2, word


def _as_origin(way: int, column: str) -> int:
    """The direction of a train for which `column` names the end that direction `way` leaves."""
    return _opposite(way) if column == "to" else way


def _opposite(way: int) -> int:
    return BACK if way == OUT else OUT
