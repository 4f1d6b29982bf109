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
    """The vehicles, hours and money that each route takes. It needs no solve.

    Args:
        scenario: The network as it stands.
        costs: The layover, and the cost of a vehicle-hour. By default there is neither.

    Returns:
        A row for each `route`: its `headway` in minutes (NaN if it is closed), the `run_minutes` of the line on which
        it spends most hours, its `vehicle_hours` an hour, its whole `vehicles`, and its `cost_a_year` (NaN unless
        `costs` has both `per_hour` and `hours_a_year`).

    Examples:
        >>> import sample_networks
        >>> routes = operations(sample_networks.load("paradox-2")).set_index("route")
        >>> routes.loc["L2", ["headway", "run_minutes", "vehicles"]].tolist()
        [20.0, 60.0, 3.0]
    """
    network = scenario.network
    costs = costs or Costs()

    line_hours = scenario.frequency * network.running_minutes / 60
    lines = pd.DataFrame({"run_minutes": network.run_minutes, "hours": line_hours})
    by_route = lines.groupby(pd.Index(network.routes, name="route"), sort=False)
    vehicle_hours = by_route.hours.sum() * (1 + costs.layover)
    main_line = by_route.hours.idxmax()
    frequency = pd.Series(scenario.route_frequencies).replace(0, np.nan)

    columns = {
        "headway": 60 / frequency,
        "run_minutes": main_line.map(lines.run_minutes),
        "vehicle_hours": vehicle_hours,
        "vehicles": whole_vehicles(vehicles_needed(scenario, costs.layover)),
        "cost_a_year": vehicle_hours.map(costs.a_year).astype(float),
    }
    return pd.DataFrame(columns, index=vehicle_hours.index).reset_index()


def vehicles_needed(scenario: Scenario, layover: float = 0.0) -> pd.Series:
    """By route, the vehicles that it keeps busy, before rounding up.

    Vehicles that go out must come back, so both directions of a two-way route take as many as the busier one sends.
    """
    network = scenario.network
    direction_frequencies = scenario.direction_frequencies
    route_frequencies = scenario.route_frequencies
    direction_count = Counter(route for route, _ in direction_frequencies)

    needed = dict.fromkeys(network.route_lines, 0.0)
    for (route, direction), lines in network.direction_lines.items():
        minutes = network.running_minutes[lines]
        hours = float((scenario.frequency[lines] * minutes).sum() / 60)
        this_way = direction_frequencies[route, direction]
        busier_way = route_frequencies[route]

        if direction_count[route] != 2:
            needed[route] += hours
        elif this_way:
            needed[route] += hours * (busier_way / this_way)
        else:  # this direction is closed, so the vehicles come back empty in the time of its longest line
            needed[route] += busier_way * float(minutes.max()) / 60
    return pd.Series(needed) * (1 + layover)


def whole_vehicles(needed: pd.Series) -> pd.Series:
    """Vehicles rounded up to whole ones."""
    return np.ceil(needed - HAIR).astype(int)


def route_table(result: Equilibrium, costs: Costs | None = None) -> pd.DataFrame:
    """What each route takes to run, beside what it carries.

    Args:
        result: An equilibrium.
        costs: As for `operations`.

    Returns:
        The table of `operations`, with each route's `boardings` an hour, its `boardings_per_vehicle_hour`, the
        `peak_load_ratio` (load over capacity) of its fullest segment, and the name of the `peak_stop` which that
        segment leaves. `guessed` is true where these rest on no count of the route.
    """
    network = result.scenario.network
    boardings = result.loading.sections.boardings(result.point.flow)
    calls = pd.DataFrame({"boardings": boardings, "load_ratio": result.call_ratios})
    by_route = calls.groupby(network.routes[network.call_line], sort=False)

    table = operations(result.scenario, costs)
    fullest_call = table.route.map(by_route.load_ratio.idxmax()).to_numpy()
    table["boardings"] = table.route.map(by_route.boardings.sum())
    table["boardings_per_vehicle_hour"] = table.boardings / table.vehicle_hours.replace(0, np.nan)
    table["peak_load_ratio"] = result.call_ratios[fullest_call]
    table["peak_stop"] = network.stop_names[network.call_stop[fullest_call]]
    table["guessed"] = table.route.isin(result.scenario.guessed_routes)
    return table
