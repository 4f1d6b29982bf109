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
    """A row for each `route` of either. Each of FIGURES follows its twin, such as `baseline_headway`.

    If any route's riders are a guess, the column `guessed` says which.
    """
    now, before = (route_table(each, costs).set_index("route") for each in (result, baseline))
    both = pd.concat([now, before.add_prefix("baseline_")], axis=1, sort=False)
    figures = [name for name in FIGURES if name != "cost_a_year" or costs.a_year(1) is not None]
    table = both[[side + name for name in figures for side in ("baseline_", "")]].reset_index(names="route")
    if result.scenario.guessed_routes:
        table["guessed"] = table.route.isin(result.scenario.guessed_routes)
    return table
