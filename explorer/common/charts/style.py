"""The look that all charts share. Colours are Okabe and Ito's and Paul Tol's, safe for colour-blind readers."""

import html
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import pandas as pd

Spec = dict[str, Any]

INK, FAINT, GRID = "#1F2933", "#6B7580", "#E6E9ED"
BASELINE, WHAT_IF = "#A3ABB5", "#0072B2"
GAIN, LOSS = "#0072B2", "#D55E00"
SERIES = (
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9",
    "#332288", "#999933", "#882255", "#6B7580", "#44AA99", "#AA4499",
)  # fmt: skip
LEGEND = {"orientation": "h", "x": 0, "y": 0, "yref": "container", "yanchor": "bottom", "traceorder": "normal"}
MARK = {"x": 0.01, "y": 0.98, "font": {"size": 11, "color": FAINT}}
DASHES = ("solid", "dash", "dot", "dashdot", "longdash")


class Chart(NamedTuple):
    figure: Spec
    sentence: str  # plain text: what the chart shows now
    data: Callable[[], pd.DataFrame]
    zooms: bool = False


def text(value: object) -> str:
    """Text that Plotly shows as it is."""
    return html.escape(str(value), quote=False)


def colour(index: int) -> str:
    return SERIES[index % len(SERIES)]


def axis(title: str, **more: Any) -> Spec:
    base = {"gridcolor": GRID, "zeroline": False, "automargin": True, "linecolor": FAINT, "separatethousands": True}
    return {
        "title": {"text": text(title), "standoff": 8, "font": {"size": 14}},
        "exponentformat": "none",
        **base,
        **more,
    }


def log_axis(title: str, **more: Any) -> Spec:
    return axis(title, type="log", exponentformat="power", **more)


def theta_axis() -> Spec:
    ticks = [0.01, 0.03, 0.1, 0.3, 1, 3, 10]
    return axis("How well riders know the network (θ), per minute", type="log", tickvals=ticks)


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
    """Two states in the two fixed colours."""
    top = max(*before, *after, 1e-9)
    values = {"texttemplate": "%{x:,.0f}" if top > 1000 else "%{x:,.1f}", "textposition": "outside"}
    traces = [bars(before, sides[0], BASELINE, **values), bars(after, sides[1], WHAT_IF, **values)]
    return figure(traces, 140 + 44 * len(rows), xaxis=axis(title, range=[0, 1.22 * top]), yaxis=category_axis(rows))


def signed_bars(rows: Sequence[str], values: Any, title: str, good: int = -1, digits: int = 0) -> Spec:
    """Changes either side of zero. `good` is the sign of those that are welcome."""
    shades = [GAIN if value * good > 0 else LOSS for value in values]
    trace = bars(
        values,
        "",
        shades,
        text=[f"{value:+,.{digits}f}" for value in values],
        textposition="outside",
        constraintext="none",
    )
    low = min(0, *values)
    high = max(0, *values)
    room = 0.3 * (high - low) or 1
    left, right = 2 * room * (low < 0), 2 * room if low < 0 < high else room  # for the labels, on a phone too
    across = axis(title, range=[low - left, high + right], zeroline=True, zerolinecolor=FAINT)
    return figure([trace], 100 + 30 * len(rows), xaxis=across, yaxis=category_axis(rows), showlegend=False)


def markers(x: Any, y: Any, name: str, shade: str, symbol: str = "circle", size: int = 12, **more: Any) -> Spec:
    style = {
        "color": shade,
        "size": size,
        "symbol": symbol,
        "line": {"color": shade if "-" in symbol else "white", "width": 2},
    }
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
