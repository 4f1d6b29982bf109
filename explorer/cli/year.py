"""The routes command on a project with periods: its day and its year."""

from typing import Any

import pandas as pd

from explorer.cli.output import Rows, finite, records
from explorer.common import numbers
from solver_core import Equilibrium, Year, route_table
from solver_core.scenario.projects.periods import DAY_TITLES

_A_YEAR = {"vehicle_hours": "vehicle_hours_a_year", "running_hours": "running_hours_a_year", "money": "cost_a_year"}


def with_the_year(routes: pd.DataFrame, year: Year) -> pd.DataFrame:
    """One period's table of routes, with each route's figures for the year and its `headways` by period."""
    a_year = year.routes.rename(columns={**_A_YEAR, "vehicles": "peak_vehicles"})
    a_year["kilometres_a_year"] = a_year.route.map(year.route_kilometres)
    table = routes.drop(columns="cost_a_year").merge(a_year, on="route")

    headways = year.table.set_index(["route", "period"]).headway.sort_index(level="route", sort_remaining=False)
    table["headways"] = [
        {period.name: finite(headways[route, period.name]) for period in year.project.periods} for route in table.route
    ]
    days = year.days.groupby("route")
    table["days"] = [records(days.get_group(route).drop(columns="route")) for route in table.route]
    return table


def year_summary(year: Year, results: dict[str, Equilibrium]) -> dict[str, Any]:
    """The JSON keys about all periods together. `results` has each period's equilibrium."""
    periods = year.periods.assign(boardings=[route_table(result).boardings.sum() for result in results.values()])
    hours = [period.hours for period in year.project.periods]
    a_day = periods[["vehicle_hours", "boardings"]].mul(hours, axis=0).groupby(periods.day, sort=False).sum()
    a_day = a_day.reindex(list(DAY_TITLES), fill_value=0.0)
    return {
        "periods": records(periods),
        "vehicle_hours_a_year": year.vehicle_hours,
        "running_hours_a_year": year.running_hours,
        "kilometres_a_year": finite(year.kilometres),
        "cost_a_year": finite(year.money),
        "peak_vehicles": year.peak_vehicles,
        "vehicle_hours_a_day": a_day.vehicle_hours.to_dict(),
        "boardings_a_day": a_day.boardings.to_dict(),
    }


def year_tables(summary: dict[str, Any], currency: str) -> list[Rows]:
    """The routes and the periods of that summary, for a person."""
    routes: Rows = [("Route", "Name", "Weekday", "Peak vehicles", "Hours a year", "Km a year", "Cost a year")]
    for route in [*summary["routes"], {**summary, "route": "All", "route_name": "", "days": []}]:
        spans = [f"{day['first_departure']}-{day['last_departure']}" for day in route["days"] if _runs_weekdays(day)]
        kilometres = route["kilometres_a_year"]
        cost = route["cost_a_year"]
        routes.append(
            (
                route["route"],
                route["route_name"],
                "".join(spans),
                numbers.whole(route["peak_vehicles"]),
                numbers.whole(route["vehicle_hours_a_year"]),
                "" if kilometres is None else numbers.rounded(kilometres),
                "" if cost is None else numbers.money(cost, currency),
            )
        )
    if not any(row[-1] for row in routes[1:]):
        routes = [row[:-1] for row in routes]

    periods: Rows = [("Period", "When", "Vehicles", "Vehicle-hours an hour", "Boardings an hour")]
    for period in summary["periods"]:
        when = f"{DAY_TITLES[period['day']]} {period['start']}-{period['end']}"
        hours = numbers.tenths(period["vehicle_hours"])
        periods.append((period["name"], when, str(period["vehicles"]), hours, numbers.whole(period["boardings"])))

    days: Rows = [("Day", "Vehicle-hours", "Boardings")]
    for day, title in DAY_TITLES.items():
        hours = numbers.whole(summary["vehicle_hours_a_day"][day])
        days.append((title, hours, numbers.whole(summary["boardings_a_day"][day])))
    return [routes, periods, days, [(f"Hours include a layover of {numbers.percent(summary['layover'])}.",)]]


def _runs_weekdays(day: dict[str, Any]) -> bool:
    return day["day"] == "weekday" and bool(day["first_departure"])
