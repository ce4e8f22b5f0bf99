"""Pages of HTML that open offline and print on A4, in black and white."""

from collections.abc import Iterable
from html import escape

import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

# What fits across a page, on its side and upright.
PAGE_PIXELS, PORTRAIT_PIXELS = 1020, 696

_STYLE = """
body { font: 13px/1.4 Arial, Helvetica, sans-serif; color: #000; background: #fff;
       margin: 24px auto; padding: 0 12px; -webkit-text-size-adjust: 100%; }
h1 { font-size: 22px; margin: 0; }
h2 { font-size: 17px; margin: 16px 0 6px; }
h2, h2 + p { break-after: avoid; }
p { margin: 6px 0; }
.list { border-collapse: collapse; width: 100%; font-size: 11px; }
.list th, .list td { text-align: left; padding: 2px 10px 2px 0; border-bottom: 1px solid #bbb;
                      vertical-align: top; }
.list td:not(:last-child) { white-space: nowrap; }
.wide .list td { white-space: normal; }
figcaption { font-size: 10px; text-align: right; margin: -14px 34px 0 0; position: relative; }
tr, figure { break-inside: avoid; margin: 0; }
@page { margin: 10mm 12mm 12mm;
         @bottom-right { content: "Page " counter(page) " of " counter(pages);
                          font: 10px Arial, sans-serif; } }
@media print { body { margin: 0; padding: 0; } }
"""


def document(title: str, body: Iterable[str], head: str = "", landscape: bool = True) -> bytes:
    """`body` and `head` are HTML."""
    width, way = (PAGE_PIXELS, "landscape") if landscape else (PORTRAIT_PIXELS, "portrait")
    size = f"body {{ max-width: {width}px; }} @page {{ size: A4 {way}; }}"
    return (
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<title>{escape(title)}</title><link rel="icon" href="data:,">'
        f"<style>{_STYLE}{size}</style>{head}</head><body>{''.join(body)}</body></html>"
    ).encode()


def element(tag: str, text: str) -> str:
    return f"<{tag}>{escape(text)}</{tag}>"


def chart(figure: go.Figure, width: int) -> str:
    """Still, and in black type. The page needs `chart_script` in its head."""
    figure.update_layout(template="simple_white", width=width, font_color="black")
    figure.update_xaxes(minor_showgrid=True, minor_gridcolor="#eee", gridcolor="#ccc")
    figure.update_traces(textfont_color="black", hovertext=None)
    config = {"staticPlot": True, "typesetMath": False}
    return str(figure.to_html(config, full_html=False, include_plotlyjs=False))


def chart_script() -> str:
    return f"<script>{get_plotlyjs()}</script>"


def table(frame: pd.DataFrame) -> str:
    return frame.to_html(index=False, border=0, escape=True, justify="left", classes="list")
