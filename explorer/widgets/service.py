"""Changing the service of a network that has too many lines for a slider each."""

import numpy as np
import pandas as pd
import streamlit as st

from explorer.session import Session
from explorer.widgets.bound import bound, guarded
from explorer.words import amount
from solver_core import Scenario
from solver_core.scenario.parameters import number

COLUMNS = {"frequency": "An hour", "headway": "Every, min", "vehicle_capacity": "Places"}


def _per_hour(headway: float | None) -> float:
    return 60 / number("The headway", headway, positive=True)


def one_route(session: Session) -> None:
    """The quick way to ask what happens if one route runs more or less often."""
    frequencies, key = session.scenario.route_frequencies, session.whatif.network
    route = st.selectbox("Route to change", list(frequencies), key=f"route-{key}", persist_state="session")
    now = frequencies[route]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        bound(
            st.number_input,
            "Every, minutes",
            f"headway-{key}-{route}",
            round(60 / now, 2) if now else None,
            lambda headway: session.set_route_frequency(route, _per_hour(headway)),
            step=1.0,
            format="%g",
            placeholder="Closed",
            width=130,
        )
        usual = session.baseline.route_frequencies.get(route) or 4
        st.button(
            "Close" if now else "Reopen",
            on_click=guarded(session.set_route_frequency),
            args=(route, 0 if now else usual),
        )
    st.caption(f"{amount(now)} vehicles an hour where the route is busiest. Its lines change in proportion.")


def service_table(scenario: Scenario, by_route: bool) -> pd.DataFrame:
    """Indexed by route or by line id."""
    network = scenario.network
    table = pd.DataFrame(
        {"name": network.line_names, "frequency": scenario.frequency, "vehicle_capacity": network.vehicle_capacity},
        network.line_ids,
    )
    if by_route:
        table = table.groupby(network.routes, sort=False).max().assign(frequency=pd.Series(scenario.route_frequencies))
        table["name"] = table.index
    return table.assign(headway=60 / table.frequency.replace(0, np.nan))


def table(session: Session, key: str, columns: tuple[str, ...] = tuple(COLUMNS)) -> None:
    """A searchable table in which each edit takes effect at once."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        wanted = st.text_input(
            "Search", key=f"{key}-search", placeholder="Name or id", icon=":material/search:", width=240
        )
        by_route = (
            st.radio("Edit", ("By route", "By line"), key=f"{key}-by", horizontal=True, label_visibility="collapsed")
            == "By route"
        )
    rows = service_table(session.scenario, by_route)
    rows = rows[[wanted.casefold() in f"{name} {row}".casefold() for row, name in rows.name.items()]]
    editor = f"{key}-{session.revision}-{by_route}-{wanted}"

    def store() -> None:
        network = session.scenario.network
        for place, edits in st.session_state[editor]["edited_rows"].items():
            name = rows.index[int(place)]
            for column, value in edits.items():
                if column == "vehicle_capacity":
                    session.set_vehicles(
                        dict.fromkeys(network.line_ids[network.route_lines[name]] if by_route else [name], value)
                    )
                    continue
                frequency = 0 if value is None else value if column == "frequency" else _per_hour(value)
                if by_route:
                    session.set_route_frequency(name, frequency)
                else:
                    session.set_frequencies({name: frequency})

    labels = {
        name: st.column_config.NumberColumn(COLUMNS[name], format="%.4g", step=0.001, min_value=0) for name in columns
    }
    st.data_editor(
        rows[["name", *columns]].reset_index(drop=True),
        column_config={"name": st.column_config.TextColumn("Route" if by_route else "Line"), **labels},
        disabled=["name"],
        hide_index=True,
        key=editor,
        on_change=guarded(store),
        height=min(320, 36 + 34 * len(rows)),
        placeholder="",
    )
