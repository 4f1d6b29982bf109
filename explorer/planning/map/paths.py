"""How riders get from one stop to another."""

import numpy as np
import pandas as pd
import streamlit as st

from explorer.common.charts import routes
from explorer.common.controls import linked
from explorer.common.display import output
from explorer.common.words import plain
from solver_core import Equilibrium


def show(result: Equilibrium, baseline: Equilibrium) -> None:
    origin, destination = _ends(result)
    if origin == destination:
        st.info("Pick two different stops.")
        return
    sides = {"Now": result, "In the baseline": baseline} if result is not baseline else {"Now": result}
    tables = {side: routes.ways(each, origin, destination) for side, each in sides.items()}
    for column, (side, ways) in zip(st.columns(len(sides), gap="medium"), tables.items(), strict=True):
        with column:
            _ways(side, ways)
    output.download("Paths (CSV)", "paths", lambda: tables["Now"], type="tertiary")


def _ends(result: Equilibrium) -> list[str]:
    """Two stops by name: at first those of the pair with the most boardings."""
    network = result.scenario.network
    od = result.od.query("served")
    names = pd.Series(network.stop_names, network.stop_ids).sort_values()
    labels = names.where(~names.duplicated(keep=False), names + " (" + names.index + ")").to_dict()
    first = list(network.stop_ids[[0, -1]])
    if len(od):
        busiest = od.iloc[np.argmax(od.trips * (od.boardings + 0.01))]
        first = [network.stop_ids[network.trip_end_number(end)] for end in (busiest.origin, busiest.destination)]
    stops = list(labels)
    chosen = []
    for column, label, stop in zip(st.columns(2, gap="medium"), ("From", "To"), first, strict=True):
        with column:
            chosen.append(linked.choice(label, f"explore.{label.lower()}", stops, default=stop, format_func=labels.get))
    return chosen


def _ways(side: str, ways: pd.DataFrame) -> None:
    if ways.empty:
        st.markdown(f"**{side}** there is no path between these stops.")
        return
    st.markdown(f"**{side}**, by the clock:")
    for way in ways.to_dict("records"):
        spent = {word: way[f"{part}_minutes"] for part, word in routes.PARTS.items() if f"{part}_minutes" in way}
        parts = ", ".join(f"{minutes:.0f} {word.lower()}" for word, minutes in spent.items() if minutes >= 0.5)
        st.container(border=True).markdown(
            f"**{plain(way['path'])}**  \n{way['clock_minutes']:.0f} min ({parts}) · {way['share']:.0%} of riders"
        )
