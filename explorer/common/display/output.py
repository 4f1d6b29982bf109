"""Charts and tables on a page, each with its sentence and its downloads."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
import streamlit as st

from explorer import internals
from explorer.common.charts.style import MARK, Chart
from explorer.common.controls import linked
from explorer.common.words import demand_source, plain
from explorer.state import session
from solver_core import csv_bytes


def chart(
    drawn: Chart,
    name: str,
    *,
    own: bool = True,
    hint: str | None = None,
    wheel: bool = False,
    below: bool = False,
    **more: Any,
) -> Any:
    """The chart's sentence, the chart, and its data as CSV. Its camera button saves the image.

    `own` says that it shows the visitor's scenario, so that synthetic or estimated demand is marked on both.
    `wheel` lets the mouse wheel zoom, and `below` puts the sentence under the chart.
    """
    if own and (source := demand_source(session.current().scenario)):
        drawn.figure["layout"]["title"] = {"text": f"{source.capitalize()} demand", **MARK}
    if drawn.sentence and not below:
        st.markdown(plain(drawn.sentence), help=hint)
    config = {
        "displaylogo": False,
        "displayModeBar": True,
        **({"scrollZoom": True} if wheel else {}),
        "modeBarButtons": internals.toolbar(on_map="map" in drawn.figure["layout"], zooms=drawn.zooms),
        "toImageButtonOptions": {"filename": name, "scale": 3},
    }
    figure = internals.unchecked_figure(drawn.figure)
    event = st.plotly_chart(figure, key=f"chart-{name}", theme=None, config=config, alt=drawn.sentence or name, **more)
    if drawn.sentence and below:
        st.caption(plain(drawn.sentence))
    download("Chart data (CSV)", name, drawn.data, own, type="tertiary")
    return event


def download(label: str, name: str, table: Callable[[], pd.DataFrame], own: bool = True, **more: Any) -> None:
    """A button that makes its CSV only when pressed."""
    source = demand_source(session.current().scenario)
    marks = {f"{source}_demand": True} if own and source else {}
    save(label, f"{name}.csv", lambda: csv_bytes(table().assign(**marks)), **more)


def save(label: str, file_name: str, contents: Callable[[], bytes], **more: Any) -> None:
    st.download_button(
        label, contents, file_name, key=f"save-{file_name}", on_click="ignore", icon=":material/download:", **more
    )


def table(frame: pd.DataFrame, labels: dict[str, str], digits: int = 2) -> None:
    """The labelled columns of `frame`. A data grid never interprets its text."""
    columns = {
        name: st.column_config.NumberColumn(label, format=f"%,.{digits}f")
        if pd.api.types.is_float_dtype(frame[name])
        else st.column_config.Column(label)
        for name, label in labels.items()
    }
    st.dataframe(frame[list(labels)], column_config=columns, hide_index=True, placeholder="")


def tabs(name: str, parts: Mapping[str, Callable[[], None]]) -> None:
    """Tabs of which only the open one is computed. The link holds it as `name`, such as "plan.tab"."""
    for tab, part in zip(linked.tabs(name, list(parts)), parts.values(), strict=True):
        if tab.open:
            with tab:
                part()
