"""What all charts share: colours, text that stays text, and lines drawn as one trace."""

import html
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


def label_pixels(labels: Iterable[str]) -> int:
    """Room for an axis's labels. Letting Plotly measure them would draw the chart twice."""
    shown = (html.unescape(label.replace("<b>", "").replace("</b>", ""))[:26] for label in labels)
    return 24 + max(sum(7 if ord(c) < 0x2E80 else 13 for c in label) for label in shown)


def faint(colour: str, opacity: float) -> str:
    return f"rgba({','.join(str(int(colour[i : i + 2], 16)) for i in (1, 3, 5))},{opacity})"


def direction_name(line: Line, direction: int) -> str:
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
