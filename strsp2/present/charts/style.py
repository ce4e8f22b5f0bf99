"""What all charts share: colours, text that stays text, and lines drawn as one trace."""

import html
import textwrap
from collections.abc import Iterable, Sequence
from heapq import heappush, heapreplace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strsp2.railway.line import Line

# Blue and vermilion stay apart under every common colour blindness, on white and on black.
DIRECTION_COLOURS = {1: "#2185d0", 2: "#d9640f"}
CONFLICT = "#c2379b"
GREY = "#858b96"

Floats = NDArray[np.float64]


def text(raw: str, most: int = 120) -> str:
    """A user's text, which Plotly would otherwise read as HTML."""
    return html.escape(raw if len(raw) <= most else raw[: most - 1] + "…", quote=False)


def wrapped(raw: str) -> str:
    """A sentence with users' words in it, in lines that fit a hover label."""
    return "<br>".join(map(text, textwrap.wrap(raw, 70, max_lines=6, placeholder="…")))


def text_pixels(label: str, most: int = 120) -> float:
    """Roughly how long the first `most` letters of an escaped label are."""
    shown = html.unescape(label.replace("<b>", "").replace("</b>", ""))[:most]
    return sum(6.2 if ord(letter) < 0x2E80 else 12 for letter in shown)


def label_pixels(labels: Iterable[str]) -> int:
    """Room for an axis's labels. Letting Plotly measure them would draw the chart twice."""
    return 24 + round(1.13 * max(text_pixels(label, 26) for label in labels))


def faint(colour: str, opacity: float) -> str:
    return f"rgba({','.join(str(int(colour[i : i + 2], 16)) for i in (1, 3, 5))},{opacity})"


def direction_name(line: Line, direction: int) -> str:
    """With loops, not every train starts at an end."""
    if line.loops:
        return f"Towards {text(line.destination(direction), 24)}"
    return f"From {text(line.origin(direction), 24)}"


def with_gaps(pieces: Iterable[Sequence[float] | Floats]) -> Floats:
    """Many lines as one, with NaN where the pen lifts."""
    return np.concatenate([part for piece in pieces for part in (piece, [np.nan])] or [[]])


def lanes(spans: Iterable[tuple[float, float]], most: int) -> list[int]:
    """A lane for each span, in order of start, so that those in one lane overlap little."""
    busy: list[tuple[float, int]] = []
    chosen = []
    for start, end in spans:
        if busy and (busy[0][0] < start or len(busy) == most):
            chosen.append(busy[0][1])
            heapreplace(busy, (end, chosen[-1]))
        else:
            chosen.append(len(busy))
            heappush(busy, (end, chosen[-1]))
    return chosen


def hatched(shape: str = "/") -> dict[str, Any]:
    """The marker of a bar during which nothing may run."""
    pattern = {
        "shape": shape,
        "fgcolor": GREY,
        "bgcolor": "rgba(0,0,0,0)",
        "size": 7,
        "solidity": 0.18,
    }
    return {"color": GREY, "pattern": pattern, "line": {"color": GREY, "width": 1}}
