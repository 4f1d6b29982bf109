"""Changing the service of a network that has too many lines for a slider each."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from explorer.common.controls import pickers
from explorer.common.controls.bound import bound, guarded
from explorer.common.display import headline
from explorer.common.words import amount, plain
from explorer.planning.map.changes import preview
from explorer.state.session import Session
from solver_core import Change, Close, Reopen, Scenario, SetFrequency, SetHeadway, SetVehicleSize, listing, number

COLUMNS = {"frequency": "An hour", "headway": "Every, min", "vehicle_capacity": "Places"}


def one_route(session: Session) -> None:
    """The quick way to ask what happens if one route runs more or less often."""
    frequencies = session.scenario.route_frequencies
    key = session.key
    route = pickers.open_route(session) or next(iter(frequencies))
    choose = partial(pickers.choose_route, session)
    bound(st.selectbox, "Route to change", f"side-route-{key}", route, choose, options=list(frequencies))
    now = frequencies[route]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        bound(
            st.number_input,
            "Every, minutes",
            f"headway-{key}-{route}",
            round(60 / now, 2) if now else None,
            lambda headway: session.make(SetHeadway(route, headway)),
            step=1.0,
            format="%g",
            placeholder="Closed",
            width=130,
        )
        st.button(
            "Close it" if now else "Reopen", on_click=guarded(session.make), args=[(Close if now else Reopen)(route)]
        )
    st.caption(f"Vehicles an hour where the route is busiest: {amount(now)}. Its lines change in proportion.")
    partners = _through_partners(session.scenario, route)
    if partners:
        st.caption(f"Its vehicles run through with {plain(listing(partners, 3))}. Running it less often thins that.")
    _through_losses(session)


def _through_partners(scenario: Scenario, route: str) -> list[str]:
    """The routes that its vehicles go on as, or come from."""
    feeding = [other for other in scenario.network.route_lines if route in scenario.runs_on_as(other)]
    return list(dict.fromkeys([*scenario.runs_on_as(route), *feeding]))


def _through_losses(session: Session) -> None:
    """These edits take effect at once, so what they have done to through runs stands beside them."""
    headline.cautions(preview.through_service(session, session.baseline, session.scenario))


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


def _change(name: str, by_route: bool, column: str, value: Any) -> Change:
    """What an edit of one cell means. An empty frequency or headway closes."""
    if column == "vehicle_capacity":
        return SetVehicleSize(value, route=name) if by_route else SetVehicleSize(value, line=name)
    if value is None or (column == "frequency" and value == 0):
        return Close(name) if by_route else SetFrequency(name, 0)
    other = 60 / number(f"The {column}", value, positive=True)
    frequency, headway = (value, other) if column == "frequency" else (other, value)
    return SetHeadway(name, headway) if by_route else SetFrequency(name, frequency)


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
        edited = st.session_state[editor]["edited_rows"]
        session.make(
            *(
                _change(rows.index[int(place)], by_route, column, value)
                for place, edits in edited.items()
                for column, value in edits.items()
            )
        )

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
    _through_losses(session)
