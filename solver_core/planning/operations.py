"""What it takes to run each route, and what it carries.

A route's vehicle-hours an hour are Σ frequency × running minutes / 60 × (1 + layover) over its lines. Its vehicles are
that rounded up, after allowing for their way back: where its two directions differ in frequency, the quieter one's
hours are scaled up to the busier one's frequency. Routes do not share vehicles.
"""

from collections import Counter

import numpy as np
import pandas as pd

from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.scenario.project import Costs
from solver_core.scenario.scenario import Scenario

HAIR = 1e-9  # so that rounding in 3.0000000001 vehicle-hours does not cost a bus


def operations(scenario: Scenario, costs: Costs | None = None) -> pd.DataFrame:
    """By `route`: `headway` (NaN if closed), `run_minutes` of its main line, `vehicle_hours`, whole `vehicles`, and
    `cost_a_year` (NaN unless `costs` gives both its factors)."""
    network = scenario.network
    costs = costs or Costs()
    lines = pd.DataFrame({"run": network.run_minutes, "hours": scenario.frequency * network.running_minutes / 60})
    by_route = lines.groupby(pd.Index(network.routes, name="route"), sort=False)
    hours = by_route.hours.sum() * (1 + costs.layover)
    table = pd.DataFrame(
        {
            "headway": 60 / pd.Series(scenario.route_frequencies).replace(0, np.nan),
            "run_minutes": by_route.hours.idxmax().map(lines.run),
            "vehicle_hours": hours,
            "vehicles": np.ceil(vehicles_needed(scenario, costs.layover) - HAIR).astype(int),
            "cost_a_year": hours.map(costs.a_year).astype(float),
        },
        hours.index,
    )
    return table.reset_index()


def vehicles_needed(scenario: Scenario, layover: float = 0.0) -> pd.Series:
    """By route, the vehicles that it keeps busy, before rounding up. Those that go out must come back.

    A direction that is closed while the other runs takes its vehicles back in the time of its longest line.
    """
    network = scenario.network
    departures = scenario.direction_frequencies
    busiest = scenario.route_frequencies
    directions = Counter(route for route, _ in departures)

    needed = dict.fromkeys(network.route_lines, 0.0)
    for (route, direction), lines in network.direction_lines.items():
        minutes = network.running_minutes[lines]
        hours = float((scenario.frequency[lines] * minutes).sum() / 60)
        if directions[route] != 2:
            needed[route] += hours
        elif departures[route, direction]:
            needed[route] += hours * (busiest[route] / departures[route, direction])
        else:
            needed[route] += busiest[route] * float(minutes.max()) / 60
    return pd.Series(needed) * (1 + layover)


def route_table(result: Equilibrium, costs: Costs | None = None) -> pd.DataFrame:
    """`operations`, with `boardings` an hour, `boardings_per_vehicle_hour`, the `peak_load_ratio` and the `peak_stop`
    that its fullest segment leaves. `guessed` is true where those rest on no count of the route."""
    network = result.scenario.network
    calls = pd.DataFrame({"on": result.loading.sections.boardings(result.point.flow), "ratio": result.call_ratios})
    by_route = calls.groupby(network.routes[network.call_line], sort=False)
    table = operations(result.scenario, costs)
    fullest = table.route.map(by_route.ratio.idxmax()).to_numpy()
    table["boardings"] = table.route.map(by_route.on.sum())
    table["boardings_per_vehicle_hour"] = table.boardings / table.vehicle_hours.replace(0, np.nan)
    table["peak_load_ratio"] = result.call_ratios[fullest]
    table["peak_stop"] = network.stop_names[network.call_stop[fullest]]
    table["guessed"] = table.route.isin(result.scenario.guessed_routes)
    return table
