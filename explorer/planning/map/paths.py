"""How riders get from one stop to another."""

import numpy as np
import pandas as pd
import streamlit as st

from explorer.common import numbers
from explorer.common.charts import routes
from explorer.common.controls import linked
from explorer.common.display import output
from explorer.common.words import plain, stop_choices
from solver_core import Equilibrium

LEAST_MINUTES_SAID = 0.5


def show(result: Equilibrium, baseline: Equilibrium) -> None:
    """The likeliest paths between two stops that the visitor picks, beside the baseline's."""
    origin, destination = _pick_ends(result)
    if origin == destination:
        st.info("Pick two different stops.")
        return

    sides = {"Now": result}
    if result is not baseline:
        sides["In the baseline"] = baseline
    tables = {side: routes.ways(each, origin, destination) for side, each in sides.items()}
    for column, (side, ways) in zip(st.columns(len(sides), gap="medium"), tables.items(), strict=True):
        with column:
            _ways(side, ways)
    output.download("Paths (CSV)", "paths", lambda: tables["Now"], type="tertiary")


def _pick_ends(result: Equilibrium) -> tuple[str, str]:
    """Two fields that list the stops by name, and the ids of those picked."""
    labels = stop_choices(result.scenario.network)
    usual_origin, usual_destination = _busiest_pair(result)
    left, right = st.columns(2, gap="medium")
    with left:
        origin = linked.choice("From", "explore.from", list(labels), default=usual_origin, format_func=labels.get)
    with right:
        destination = linked.choice("To", "explore.to", list(labels), default=usual_destination, format_func=labels.get)
    return origin, destination


def _busiest_pair(result: Equilibrium) -> tuple[str, str]:
    """The stops of the pair with the most boardings. If nobody has a path, any two."""
    network = result.scenario.network
    served = result.od.query("served")
    if served.empty:
        return network.stop_ids[0], network.stop_ids[-1]
    boardings = served.trips * (served.boardings + 0.01)  # a little more, so that riders decide if all of them walk
    busiest = served.iloc[np.argmax(boardings)]
    origin = network.trip_end_number(busiest.origin)
    destination = network.trip_end_number(busiest.destination)
    return network.stop_ids[origin], network.stop_ids[destination]


def _ways(side: str, ways: pd.DataFrame) -> None:
    """A box for each way, with its minutes and its share of the riders."""
    if ways.empty:
        st.markdown(f"**{side}** there is no path between these stops.")
        return
    st.markdown(f"**{side}**")
    for way in ways.to_dict("records"):
        parts = []
        for part, word in routes.PARTS.items():
            minutes = way.get(f"{part}_minutes", 0)
            if minutes >= LEAST_MINUTES_SAID:
                parts.append(f"{numbers.whole(minutes)} {word.lower()}")
        felt = f"Feels like {numbers.whole(way['felt_minutes'])} min"
        if way["paid"]:
            felt += f", counting the {numbers.hundredths(way['paid'])} paid"
        clock = f"{numbers.whole(way['clock_minutes'])} min by the clock ({', '.join(parts)})"
        share = numbers.percent(way["share"])
        st.container(border=True).markdown(f"**{plain(way['path'])}**  \n{felt} · {share} of riders  \n{clock}")
