"""The files of train-graph editors, each read into a `Listing`."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from strsp2.io.editors.fpl import read_fpl
from strsp2.io.editors.oudia import read_oudia
from strsp2.io.editors.qetrc import read_qetrc
from strsp2.io.files.decoding import marked_encoding
from strsp2.io.files.sources import Upload
from strsp2.io.listing import Listing

_HEAD_BYTES = 4000


class Editor(NamedTuple):
    """`read` takes the file, its encoding if the user gave one, and up to two stations that the
    line must have. It may raise `InputError`."""

    name: str
    read: Callable[[Upload, str | None, Sequence[str]], Listing]


def editor_of(file: Upload) -> Editor | None:
    """By its content, as qETRC's older files end in .json like a scenario."""
    encoding = marked_encoding(file.data) or "latin-1"
    head = file.data[:_HEAD_BYTES].decode(encoding, "ignore").lstrip()
    if head.startswith("FileType=OuDia"):
        return Editor("an OuDia file", read_oudia)
    if head.startswith("<") and re.search(r"<jTrainGraph_timetable\b", head):
        return Editor("a jTrainGraph or FPLedit file", read_fpl)
    if head.startswith("{") and '"zhanming"' in file.data.decode(encoding, "ignore"):
        return Editor("a qETRC file", read_qetrc)
    return None
