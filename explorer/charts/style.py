"""The look that all charts share. Colours are Okabe and Ito's and Paul Tol's, safe for colour-blind readers."""

import html
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import pandas as pd
import plotly.graph_objects as go

Spec = dict[str, Any]

INK, FAINT, GRID = "#1F2933", "#6B7580", "#E6E9ED"
BASELINE, WHAT_IF = "#A3ABB5", "#0072B2"
GAIN, LOSS = "#0072B2", "#D55E00"
SERIES = (
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9",
    "#332288", "#999933", "#882255", "#6B7580", "#44AA99", "#AA4499",
)  # fmt: skip
DASHES = ("solid", "dash", "dot", "dashdot", "longdash")


class Chart(NamedTuple):
    figure: go.Figure
    sentence: str  # plain text: what the chart shows now
    data: Callable[[], pd.DataFrame]


def text(value: object) -> str:
    """Text that Plotly shows as it is."""
    return html.escape(str(value), quote=False)


def colour(index: int) -> str:
    return SERIES[index % len(SERIES)]


def axis(title: str, **more: Any) -> Spec:
    base = {"gridcolor": GRID, "zeroline": False, "automargin": True, "linecolor": FAINT, "separatethousands": True}
    return {"title": {"text": text(title), "standoff": 8}, "exponentformat": "none", **base, **more}


def log_axis(title: str, **more: Any) -> Spec:
    return axis(title, type="log", exponentformat="power", **more)


def category_axis(labels: Sequence[str]) -> Spec:
    """Rows 0, 1, 2… from the top, so that two rows may have the same label."""
    rows = {"tickvals": list(range(len(labels))), "ticktext": [text(label) for label in labels]}
    return axis("", **rows, range=[len(labels) - 0.5, -0.5], showgrid=False, fixedrange=True)


def line(x: Any, y: Any, name: str, shade: str, dash: str = "solid", **more: Any) -> Spec:
    style = {"color": shade, "width": 2.5, "dash": dash}
    return {"type": "scatter", "mode": "lines", "x": list(x), "y": list(y), "name": text(name), "line": style, **more}


def bars(values: Any, name: str, shade: Any, **more: Any) -> Spec:
    """Horizontal bars for a `category_axis`."""
    base = {"type": "bar", "orientation": "h", "x": list(values), "y": list(range(len(values)))}
    hover = {"hovertemplate": "%{x:,.2f}", "cliponaxis": False}
    return {**base, "name": text(name), "marker": {"color": shade}, **hover, **more}


def figure(traces: Sequence[Spec], height: int = 380, frames: Sequence[Spec] = (), **layout: Any) -> go.Figure:
    """A figure from plain dictionaries. Plotly's validation would cost more than a solve; the tests run it."""
    base = {
        "template": {"layout": {"separators": ".,"}},
        "height": height,
        "font": {"family": '"Source Sans", "Source Sans Pro", sans-serif', "size": 14, "color": INK},
        "margin": {"l": 8, "r": 12, "t": 30, "b": 8},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "dragmode": False,  # so that a finger scrolls the page
        "hovermode": "closest",
        "modebar": {"bgcolor": "rgba(255,255,255,0)", "color": FAINT, "activecolor": INK},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 0,
            "yref": "container",
            "yanchor": "bottom",
            "traceorder": "normal",
        },
    }
    return go.Figure({"data": list(traces), "layout": {**base, **layout}, "frames": list(frames)}, _validate=False)
