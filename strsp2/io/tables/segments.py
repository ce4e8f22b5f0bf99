"""Which rows of a line's table are its segments, and which points each one joins."""

import re
from collections import Counter
from decimal import Decimal

from strsp2.io.cells.asides import is_lone_text, says_total
from strsp2.io.cells.durations import parse_duration
from strsp2.io.cells.field import plain
from strsp2.io.cells.table import Place, Table

# By field, and then by position of the row.
Durations = dict[str, dict[int, int]]

_SPACED = re.compile(r"\s+(?:[-–—/]+|to)\s+|\s*(?:[-=–]*>|[→⇒↔–—])\s*")
# How the header of our own export begins. It has no totals, whatever its stations are called.
_EXPORTED = ("segment", "from", "to", "run_time", "run_time_back", "length_km")
_NAMES = ("segment", "from", "to")
_BACK = "run_time_back"


def skip_totals_and_captions(table: Table) -> None:
    """Only in files: an editor's rows are all meant."""
    if not table.grid.source:
        return
    ends, skipped = _ends(table, _segment_rows(table)), {}
    times = [parse_duration(text) or Decimal(0) for text in table.texts("run_time")]
    is_exported = table.header.cells[: len(_EXPORTED)] == _EXPORTED
    above: list[int] = []
    for at, row in enumerate(table.rows):
        start, end = ends[at]
        joins = start and end and (not above or plain(start) == plain(ends[above[-1]][1]))
        says = not is_exported and any(map(says_total, row.cells))
        sums = _adds_up(times[at], [times[before] for before in above])
        heads = not above and _adds_up(times[at], times[:at:-1])
        if is_lone_text(row) and not times[at] and _is_bridged(ends, above, at):
            skipped[at] = "a caption"
        elif (says and (sums or heads)) or (
            above and not joins and _is_total(table, at, above, ends, sums)
        ):
            skipped[at] = "a total"
        elif not (joins or is_exported) and _sums_the_line(table, at, above, ends):
            skipped[at] = "a total of the rows above. If it is a segment, give its from and to"
        else:
            if sums and not joins and at == len(times) - 1 and _stands_out(table, at, above):
                message = "this is the sum of the rows above. If it is a total, remove the row."
                table.remark([table.cell(at, "run_time")], message)
            above.append(at)
    table.skip(skipped)


def fold_return_rows(table: Table, times: Durations) -> Durations:
    """A row from B to A after one from A to B gives its time back. Such rows leave the table."""
    first, returns = dict[tuple[str, str], int](), {}
    for at, (start, end) in enumerate(_ends(table, range(len(table.rows)))):
        pair = plain(start), plain(end)
        if all(pair) and pair[0] != pair[1] and pair[::-1] in first:
            returns[at] = first.pop(pair[::-1])
        else:
            first.setdefault(pair, at)
    cells = [table.cell(at, "run_time") for at in returns]
    if not returns or not table.grid.source or any(n.startswith(_BACK) for n in times):
        table.remark(cells, "this row runs back over an earlier one, but is a segment of its own.")
        _remark_on_repeats(table)
        return times
    table.remark(cells, "this row is the way back, so only its running times were read.")
    kept = [at for at in range(len(table.rows)) if at not in returns]
    place, folded = {at: new for new, at in enumerate(kept)}, Durations()
    for name, found in times.items():
        folded[name] = {place[at]: time for at, time in found.items() if at in place}
        back = {place[returns[at]]: time for at, time in found.items() if at in returns}
        folded[name.replace("run_time", _BACK, 1)] = back
    table.rows = [table.rows[at] for at in kept]
    return folded


def read_points(table: Table) -> list[str]:
    """A name for each point; "" where the table gives none."""
    pairs = _ends(table, range(len(table.rows)))
    starts, ends = [*(start for start, _ in pairs), ""], ["", *(end for _, end in pairs)]
    joints = list(enumerate(zip(starts, ends, strict=True)))
    broken = [at for at, (start, end) in joints if start and end and plain(start) != plain(end)]
    if not any(table.texts("from") + table.texts("to")):
        if broken or not any(starts):
            return [""] * len(starts)
        table.facts.append("The stations' names were taken from those of the segments.")
    for at in broken:
        message = (
            f'the segment before ends at "{ends[at]}". List the segments in order from station 1, '
            "and spell each name one way."
        )
        table.fault(message, Place(at, "from", starts[at]))
    return [start or end for _, (start, end) in joints]


def _segment_rows(table: Table) -> list[int]:
    """The rows that are neither captions nor say that they are totals."""
    rows = enumerate(table.rows)
    return [at for at, row in rows if not (is_lone_text(row) or any(map(says_total, row.cells)))]


def _ends(table: Table, rows: range | list[int]) -> list[tuple[str, str]]:
    """Each row's two points. With no columns for them, the names of these `rows` may hold them."""
    given = list(zip(table.texts("from"), table.texts("to"), strict=True))
    if any(start or end for start, end in given):
        return given
    names = table.texts("segment")
    # A bare hyphen only parts two stations if there are several segments to bear that out.
    for pattern in (_SPACED, re.compile("[-/]"))[: len(rows)]:
        split = [pattern.split(name[:200]) for name in names]
        pairs = [
            (parts[0].strip(), parts[1].strip())
            if len(parts) == 2 and all(any(map(str.isalpha, part)) for part in parts)
            else ("", "")
            for parts in split
        ]
        if all(all(pairs[at]) for at in rows[: max(2, len(rows) - 1)]):
            return pairs
    return given


def _adds_up(time: Decimal, above: list[Decimal]) -> bool:
    """Whether `time` is the sum of the last two or more, give or take a rounding."""
    sums = (sum(above[start:]) for start in range(len(above) - 1))
    return bool(time) and any(abs(total - time) <= 1 for total in sums)


def _is_bridged(ends: list[tuple[str, str]], above: list[int], at: int) -> bool:
    """Whether the other rows name their points, and no segment is missing in this one's place."""
    below = next((pair for pair in ends[at + 1 :] if all(pair)), None)
    if not above:
        return (
            below is not None
            and plain(below[0]) not in map(plain, ends[at][1:])
            and not all(ends[at])
        )
    last = ends[above[-1]]
    if not all(last) or plain(last[1]) == plain(ends[at][0]):
        return False
    known = {plain(name) for before in above for name in ends[before]}
    return below is None or plain(below[0]) in known


def _is_total(
    table: Table, at: int, above: list[int], ends: list[tuple[str, str]], sums: bool
) -> bool:
    """The row does not join the one above. It is a total if two of these signs agree."""
    says = any(map(says_total, table.rows[at].cells))
    usual = [name for name in _NAMES if all(table.cell(before, name).text for before in above)]
    lacks = any(not table.cell(at, name).text for name in usual)
    if all(all(ends[before]) for before in above):
        spans = list(map(plain, ends[at])) == [plain(ends[above[0]][0]), plain(ends[above[-1]][1])]
        lacks = lacks or spans or not all(ends[at])
    is_last = at == len(table.rows) - 1
    if sums and lacks and not says and ends[at][0] and not ends[at][1]:
        return plain(ends[at][0]) != plain(ends[above[-1]][1])  # Else only its end is left out.
    return (says and (sums or lacks or is_last)) or (sums and lacks)


def _sums_the_line(table: Table, at: int, above: list[int], ends: list[tuple[str, str]]) -> bool:
    """Whether this is a last row that adds up all the others, and not by chance."""
    if at < len(table.rows) - 1 or len(above) < 2:
        return False
    adds_up = []
    for name in (name for name in table.position if name.startswith(("run_time", "length_km"))):
        total, *parts = (parse_duration(table.cell(row, name).text) for row in (at, *above))
        if total:
            adds_up.append(abs(total - sum(filter(None, parts))) <= 1)
    if not (adds_up and all(adds_up)):
        return False
    known = {plain(name) for row in above for name in ends[row]}
    is_off_the_line = all(ends[at]) and known.isdisjoint(map(plain, ends[at]))
    others_are_numbered = all(_name(table, row) and not _is_worded(table, row) for row in above)
    is_unlikely = len(adds_up) > 1 or len(above) > 2 or others_are_numbered
    return is_off_the_line or (_is_worded(table, at) and is_unlikely)


def _name(table: Table, at: int) -> str:
    return table.cell(at, "segment").text or table.cell(at, "to").text


def _is_worded(table: Table, at: int) -> bool:
    """Whether the row has a name with no number in it."""
    return bool(name := _name(table, at)) and not any(map(str.isdigit, name))


def _stands_out(table: Table, at: int, above: list[int]) -> bool:
    """Three segments may well take 2, 2 and 4 minutes, and be called S1, S2 and S3."""
    return len(above) > 2 or _is_worded(table, at)


def _remark_on_repeats(table: Table) -> None:
    names = table.texts("segment")
    if len(names) > 2 and all(names) and set(Counter(names).values()) == {2}:
        second = [at for at, name in enumerate(names) if names.index(name) < at]
        table.remark(
            [table.cell(at, "segment") for at in second],
            "each name stands twice, and each row was read as a segment. For the way back, use a "
            "column run_time_back.",
        )
