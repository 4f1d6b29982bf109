"""The route table, with the baseline beside the alternative."""

import pandas as pd

from solver_core import Costs, Equilibrium, route_table

FIGURES = (
    "headway",
    "run_minutes",
    "vehicles",
    "vehicle_hours",
    "boardings",
    "boardings_per_vehicle_hour",
    "peak_load_ratio",
    "peak_stop",
    "cost_a_year",
)


def side_by_side(result: Equilibrium, baseline: Equilibrium, costs: Costs) -> pd.DataFrame:
    """A row for each `route` of either, with its `route_name`. Each of FIGURES follows its twin: `baseline_headway`.

    If any route's riders are a guess, the column `guessed` says which.
    """
    now = route_table(result, costs).set_index("route")
    before = route_table(baseline, costs).set_index("route")
    both = pd.concat([now, before.add_prefix("baseline_")], axis=1, sort=False)

    columns = []
    for name in FIGURES:
        if name != "cost_a_year" or now.cost_a_year.notna().all():
            columns += [f"baseline_{name}", name]
    table = both[columns].reset_index(names="route")

    long_names = {**baseline.scenario.network.route_names, **result.scenario.network.route_names}
    table["route_name"] = table.route.map(long_names)
    if result.scenario.guessed_routes:
        table["guessed"] = table.route.isin(result.scenario.guessed_routes)
    return table
