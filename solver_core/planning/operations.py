"""What it takes to run each route, and what it carries.

A route's vehicle-hours an hour are Σ frequency × running minutes / 60 × (1 + layover) over its lines. Its vehicles are
that rounded up, after allowing for their way back: where its two directions differ in frequency, the quieter one's
hours are scaled up to the busier one's frequency. Routes do not share vehicles.
"""

import math

import numpy as np
import pandas as pd

from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.scenario.project import Costs
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.vehicles import vehicles_needed, whole_vehicles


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
    routes = network.route_lines
    vehicle_hours = np.array([math.fsum(line_hours[lines]) for lines in routes.values()]) * (1 + costs.layover)
    main_lines = [lines[line_hours[lines].argmax()] for lines in routes.values()]
    frequencies = scenario.route_frequencies.values()
    money = [costs.a_year(hours, mode) for hours, mode in zip(vehicle_hours, route_modes(scenario), strict=True)]

    columns = {
        "route": list(routes),
        "headway": [60 / frequency if frequency else np.nan for frequency in frequencies],
        "run_minutes": network.run_minutes[main_lines],
        "vehicle_hours": vehicle_hours,
        "vehicles": whole_vehicles(vehicles_needed(scenario, costs.layover)).to_numpy(),
        "cost_a_year": np.array(money, dtype=float),
    }
    return pd.DataFrame(columns)


def route_modes(scenario: Scenario) -> pd.Series:
    """By route, the `mode` that lines.csv gives its first line, such as "tram". It is "" where there is none."""
    routes = scenario.network.route_lines
    modes = scenario.column("lines", "mode")
    return pd.Series({route: modes[lines[0]] for route, lines in routes.items()}, dtype="str")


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
