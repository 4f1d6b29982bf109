"""Which routes and stops gain or lose service over all of a project's periods. None of it needs a solve."""

import numpy as np
import pandas as pd

from solver_core.analysis.people.coverage import metres_to_nearest
from solver_core.arrays import Floats
from solver_core.planning.year import Year
from solver_core.scenario.scenario import Scenario

SAME_SERVICE = 1e-6  # a smaller relative difference is rounding


def route_hours(before: Year, after: Year) -> pd.DataFrame:
    """See `YearTable.route_hours`."""
    old = before.routes.set_index("route")
    new = after.routes.set_index("route")
    routes = old.index.union(new.index, sort=False)
    old = old.reindex(routes, fill_value=0)
    new = new.reindex(routes, fill_value=0)
    table = pd.DataFrame(
        {
            "before": old.vehicle_hours,
            "after": new.vehicle_hours,
            "change": new.vehicle_hours - old.vehicle_hours,
            "money_change": new.money - old.money,
        }
    )

    hourly = [year.table.set_index(["period", "route"]).vehicle_hours for year in (before, after)]
    both = pd.concat(hourly, axis=1, sort=False).fillna(0.0)
    differs = both.index[~np.isclose(both.iloc[:, 0], both.iloc[:, 1], rtol=SAME_SERVICE, atol=0)]
    table["periods"] = [tuple(period for period, other in differs if other == route) for route in routes]
    return table.sort_values("change", key=abs, ascending=False, kind="stable").reset_index()


def stop_departures(scenario: Scenario) -> pd.Series:
    """By stop id, the vehicles an hour that riders can get on or off there."""
    network = scenario.network
    vehicles = scenario.frequency[network.call_line] * (network.board | network.alight)
    return pd.Series(np.bincount(network.call_stop, vehicles, len(network.stop_ids)), index=network.stop_ids)


def stops_losing_service(before: Year, after: Year) -> pd.DataFrame:
    """See `YearTable.stops_losing_service`."""
    had = _served(before)
    left = _served(after).set_axis(had.columns, axis=1)
    has = left.reindex(had.index, fill_value=False)
    lost = had & ~has
    lost = lost[lost.any(axis=1)]

    project = before.project
    network = project.scenario(before.name).network
    hours = np.array([project.hours_a_year(period) for period in project.periods], dtype=float)
    table = pd.DataFrame(
        {
            "stop_id": lost.index,
            "name": [network.stop_names[network.stop_number(stop)] for stop in lost.index],
            "periods": [tuple(lost.columns[row]) for row in lost.to_numpy()],
            "hours_a_year": lost.to_numpy(float) @ hours,
            "loses_all": ~has.loc[lost.index].any(axis=1).to_numpy(),
        }
    )
    points = network.points[[network.stop_number(stop) for stop in lost.index]]
    by_period = np.column_stack([_metres_to(after, left[period], points) for period in lost])
    at_worst = np.where(lost.to_numpy(bool), by_period, 0.0).max(axis=1)
    table["metres"] = np.where(table.loses_all, by_period.min(axis=1), at_worst)
    return table.sort_values(["loses_all", "hours_a_year"], ascending=False, kind="stable").reset_index(drop=True)


def _metres_to(year: Year, is_served: pd.Series, points: Floats) -> Floats:
    """From each point to the nearest of the stops, by id, that are served. NaN for a point with no coordinates."""
    network = year.project.scenario(year.name).network
    stops = network.points[is_served.reindex(network.stop_ids, fill_value=False).to_numpy(bool)]
    located = ~np.isnan(points[:, 0])
    metres = np.full(len(points), np.nan)
    metres[located] = metres_to_nearest(stops, points[located])
    return metres


def _served(year: Year) -> pd.DataFrame:
    """Whether any vehicle serves a stop, with a row for each stop and a column for each period."""
    scenarios = year.project.scenarios(year.name)
    return pd.DataFrame({period: stop_departures(scenario) for period, scenario in scenarios.items()}) > 0
