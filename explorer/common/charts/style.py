"""The look that all charts share. Colours are Okabe and Ito's and Paul Tol's, safe for colour-blind readers."""

import html
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import pandas as pd

from explorer.common import numbers

Spec = dict[str, Any]  # a Plotly figure, or any part of one, as a plain dictionary

INK = "#1F2933"
FAINT = "#6B7580"
GRID = "#E6E9ED"
BASELINE = "#A3ABB5"
WHAT_IF = "#0072B2"
GAIN = "#0072B2"
LOSS = "#D55E00"
SERIES = (
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9",
    "#332288", "#999933", "#882255", "#6B7580", "#44AA99", "#AA4499",
)  # fmt: skip
LEGEND = {"orientation": "h", "x": 0, "y": 0, "yref": "container", "yanchor": "bottom", "traceorder": "normal"}
MARK = {"x": 0.01, "y": 0.98, "font": {"size": 11, "color": FAINT}}  # a small title in a chart's corner
DASHES = ("solid", "dash", "dot", "dashdot", "longdash")


class Chart(NamedTuple):
    """A figure with all that a page shows around it."""

    figure: Spec
    sentence: str  # plain text: what the chart shows now
    data: Callable[[], pd.DataFrame]  # makes the table behind it, for a download
    zooms: bool = False  # whether its toolbar has zoom and pan


def text(value: object) -> str:
    """Text that Plotly shows as it is."""
    return html.escape(str(value), quote=False)


def colour(index: int) -> str:
    """The colour of a series. After the last they start again."""
    return SERIES[index % len(SERIES)]


def axis(title: str, **more: Any) -> Spec:
    """An axis in the shared look. `more` adds or replaces any of Plotly's attributes, here and below."""
    base = {"gridcolor": GRID, "zeroline": False, "automargin": True, "linecolor": FAINT, "separatethousands": True}
    return {
        "title": {"text": text(title), "standoff": 8, "font": {"size": 14}},
        "exponentformat": "none",
        **base,
        **more,
    }


def log_axis(title: str, **more: Any) -> Spec:
    """A logarithmic axis, labelled in powers of ten."""
    return axis(title, type="log", exponentformat="power", **more)


def theta_axis() -> Spec:
    """The logarithmic axis for θ."""
    ticks = [0.01, 0.03, 0.1, 0.3, 1, 3, 10]
    return axis("How well riders know the network (θ), per minute", type="log", tickvals=ticks)


def category_axis(labels: Sequence[str]) -> Spec:
    """Rows 0, 1, 2… from the top, so that two rows may have the same label."""
    rows = {"tickvals": list(range(len(labels))), "ticktext": [text(label) for label in labels]}
    return axis("", **rows, range=[len(labels) - 0.5, -0.5], showgrid=False, fixedrange=True)


def line(x: Any, y: Any, name: str, shade: str, dash: str = "solid", **more: Any) -> Spec:
    """A curve through the points (x, y)."""
    style = {"color": shade, "width": 2.5, "dash": dash}
    return {"type": "scatter", "mode": "lines", "x": list(x), "y": list(y), "name": text(name), "line": style, **more}


def bars(values: Any, name: str, shade: Any, **more: Any) -> Spec:
    """Horizontal bars for a `category_axis`."""
    base = {"type": "bar", "orientation": "h", "x": list(values), "y": list(range(len(values)))}
    hover = {"hovertemplate": "%{x:,.2f}", "cliponaxis": False}
    return {**base, "name": text(name), "marker": {"color": shade}, **hover, **more}


def figure(traces: Sequence[Spec], height: int = 380, frames: Sequence[Spec] = (), **layout: Any) -> Spec:
    """A figure as plain dictionaries. Plotly's classes would cost more than a solve; the tests check with them."""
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
        "legend": LEGEND,
    }
    return {"data": list(traces), "layout": {**base, **layout}, "frames": list(frames)}


def paired_bars(rows: Sequence[str], before: Any, after: Any, sides: tuple[str, str], title: str) -> Spec:
    """Two bars a row, `before` and `after`, in the two fixed colours. `sides` names them in the legend."""
    top = max(*before, *after, 1e-9)
    values = {"texttemplate": "%{x:,.0f}" if top >= 100 else "%{x:,.1f}", "textposition": "outside"}
    traces = [bars(before, sides[0], BASELINE, **values), bars(after, sides[1], WHAT_IF, **values)]
    return figure(traces, 140 + 44 * len(rows), xaxis=axis(title, range=[0, 1.22 * top]), yaxis=category_axis(rows))


def signed_bars(rows: Sequence[str], values: Any, title: str, good: int = -1, digits: int = 0) -> Spec:
    """Changes either side of zero. `good` is the sign of those that are welcome."""
    shades = [GAIN if value * good > 0 else LOSS for value in values]
    form = partial(numbers.fixed, decimals=digits)
    labels = [numbers.signed(value, form, zero=form(0)) for value in values]
    trace = bars(values, "", shades, text=labels, textposition="outside", constraintext="none")

    # Leave room beyond the bars for their labels, on a phone too.
    low = min(0, *values)
    high = max(0, *values)
    room = 0.3 * (high - low) or 1
    room_left = 2 * room if low < 0 else 0
    room_right = 2 * room if low < 0 < high else room
    across = axis(title, range=[low - room_left, high + room_right], zeroline=True, zerolinecolor=FAINT)
    return figure([trace], 100 + 30 * len(rows), xaxis=across, yaxis=category_axis(rows), showlegend=False)


def markers(x: Any, y: Any, name: str, shade: str, symbol: str = "circle", size: int = 12, **more: Any) -> Spec:
    """A marker at each point (x, y)."""
    is_outline_only = "-" in symbol  # such as "circle-open" or "x-thin"
    outline = {"color": shade if is_outline_only else "white", "width": 2}
    style = {"color": shade, "size": size, "symbol": symbol, "line": outline}
    return {
        "type": "scatter",
        "mode": "markers",
        "x": list(x),
        "y": list(y),
        "name": text(name),
        "marker": style,
        "cliponaxis": False,
        **more,
    }
