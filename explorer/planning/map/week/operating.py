"""Hours, kilometres and money for a day and a year: of one route, and of all in a list."""

from typing import Any

import pandas as pd
import streamlit as st

from explorer.common.display import output
from explorer.state import years
from explorer.state.session import Session
from solver_core import BASELINE, Year
from solver_core.scenario.projects.periods import DAY_TITLES

YEAR = "Year"
ALL_ROUTES = "All routes"
SUMMED = ["vehicle_hours", "running_hours", "kilometres", "money"]
COLUMNS = {  # each figure's heading and meaning
    "vehicle_hours": ("Hours", "Vehicle-hours, with layover."),
    "kilometres": ("Km", "Vehicle-kilometres in service."),
    "money": ("Cost", "Vehicle-hours × the cost of one."),
    "vehicles": ("Peak veh.", "The most in any period. Routes peak at different times, so theirs need not add up."),
}
TIMES = {"first_departure": "First", "last_departure": "Last"}


def figures(year: Year) -> pd.DataFrame:
    """A row for each `span` (a kind of day, or YEAR) and `route`. Each span starts with the whole network's row.

    That row's `route` is empty, which no route's is.
    """
    days = year.days.assign(span=year.days.day.map(DAY_TITLES))
    a_year = year.routes.assign(span=YEAR, kilometres=year.routes.route.map(year.route_kilometres))
    routes = pd.concat([days, a_year])

    totals = routes.groupby("span", sort=False)[SUMMED].sum(skipna=False)
    peaks = year.periods.groupby(year.periods.day.map(DAY_TITLES)).vehicles.max()
    running = days[days.first_departure != ""].groupby("span")
    totals = totals.assign(
        route="",
        vehicles=pd.Series({**peaks.to_dict(), YEAR: year.peak_vehicles}),
        first_departure=running.first_departure.min(),
        last_departure=running.last_departure.max(),
    )
    table = pd.concat([totals.reset_index(), routes], ignore_index=True).fillna(dict.fromkeys(TIMES, ""))
    return table[["span", "route", *SUMMED, "vehicles", *TIMES]]


def side_by_side(state: Session) -> pd.DataFrame:
    """The `figures` of the alternative in hand, with each `route_name`, and the baseline's as in `baseline_money`."""
    table = figures(years.of(state.project, state.alternative))
    table.insert(2, "route_name", table.route.map({**state.scenario.network.route_names, "": ALL_ROUTES}).fillna(""))
    if state.alternative == BASELINE:
        return table
    before = figures(years.of(state.project)).set_index(["span", "route"])
    return table.join(before.add_prefix("baseline_"), on=["span", "route"])


def columns(table: pd.DataFrame, currency: str) -> dict[str, Any]:
    """The look of the figures that some rows of `side_by_side` have. One that differs is followed by the baseline's."""
    looks: dict[str, Any] = {}
    for name, (heading, meaning) in COLUMNS.items():
        if table[name].isna().all():
            continue
        label = f"{heading}, {currency}" if name == "money" and currency else heading
        looks[name] = st.column_config.NumberColumn(label, format="%,.0f", help=meaning, width=86)
        twin = f"baseline_{name}"
        if twin in table and not table[twin].round().equals(table[name].round()):
            looks[twin] = st.column_config.NumberColumn(
                "was", format="%,.0f", help=f"{heading}, in the baseline", width=86
            )
    for name, heading in TIMES.items():
        if (table[name] != "").any():
            looks[name] = st.column_config.TextColumn(heading, help=f"The {heading.lower()} departure of the day.")
    return looks


def for_reading(table: pd.DataFrame) -> pd.DataFrame:
    """The table with its money to three figures, or to the thousand where that is finer."""
    money = table.filter(like="money")
    return table.assign(**{name: money[name].map(_rounded) for name in money})


def _rounded(money: float) -> float:
    return round(money, -3) if money >= 100_000 else float(f"{money:.3g}")


def of_route(state: Session, route: str) -> None:
    """Draw a route's figures for each day and for the year."""
    table = side_by_side(state)
    own = table[table.route == route]
    looks = {"span": st.column_config.TextColumn("For a", pinned=True), **columns(own, state.currency)}
    st.dataframe(for_reading(own)[list(looks)], column_config=looks, hide_index=True, placeholder="")
    output.download("Its days and year (CSV)", "route-year", lambda: own, own=False, type="tertiary")
