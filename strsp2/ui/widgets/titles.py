"""What to call the work after an upload."""

import re
from pathlib import PurePath

from strsp2.io.cells.field import plain
from strsp2.railway.line import Line
from strsp2.railway.route import OUT

# Words of a file's name that say what kind of file it is, and nothing about the railway.
_GENERIC = re.compile(
    "(train|line|list|call|stop|time|(time)?table|schedule|sheet|(work)?book|file|working)s?"
    "|data|input|export|template|untitled|new|my|copy|of|final|v|pasted|text|csv"
    "|zuge|zugliste|fahrplan|mappe|pociagi|rozklad|horaires?|trenes|horario|treni|orario"
)


def line_title(line: Line) -> str:
    return f"{line.origin(OUT)} – {line.destination(OUT)}"


def upload_title(file_name: str, line: Line) -> str:
    """The line's name, unless the file's says more.

    >>> [upload_title(name, Line([60], "AB")) for name in ("Trains (2).csv", "Easter_trains.xlsx")]
    ['A – B', 'Easter trains']
    """
    stem = PurePath(file_name).stem
    words = map(plain, re.findall(r"[^\W\d_]+", stem))
    says_more = not all(map(_GENERIC.fullmatch, words)) or re.search(r"\d{4}", stem)
    return stem.replace("_", " ") if says_more else line_title(line)
