"""Every period against its counts, in one small table."""

from collections.abc import Mapping

import pandas as pd

from solver_core.estimation.fit import Fit, Validation
from solver_core.estimation.week.estimating import held_out_fit
from solver_core.scenario.scenario import Scenario

COLUMNS = ("period", "counts", "demand", "trips", "kind", "rmse_percent", "ratio", "held_out_percent")


def period_table(scenarios: Mapping[str, Scenario], checks: Mapping[str, Validation]) -> pd.DataFrame:
    """A row for each period: where its `counts` and `demand` came from, in words, its `trips` an hour, and its fit.

    The fit is to one `kind` of count, the first that the period has, which is boardings if it has those. It is NaN for
    a period that is not among the `checks`.
    """
    rows = []
    for name, scenario in scenarios.items():
        row: dict[str, object] = {
            "period": name,
            "counts": _source_of_counts(scenario),
            "demand": source_of_demand(scenario),
            "trips": float(scenario.demand.trips.sum()),
            "kind": "",
        }
        if name in checks:
            kind, fit = next(iter(checks[name].fit.items()))
            held_out = held_out_fit(scenario).get(kind, Fit(0, None, None, None))
            row |= {"kind": kind, "rmse_percent": fit.rmse_percent, "ratio": fit.ratio}
            row["held_out_percent"] = held_out.rmse_percent
        rows.append(row)
    return pd.DataFrame(rows, columns=list(COLUMNS)).astype(dict.fromkeys(COLUMNS[-3:], float))


def _source_of_counts(scenario: Scenario) -> str:
    if not scenario.has_counts:
        return "None"
    return "Assumed share" if scenario.provenance.spread_counts else "Counted"


def source_of_demand(scenario: Scenario) -> str:
    """Where a period's demand came from, in a few words."""
    marks = scenario.provenance
    if marks.borrowed_from:
        return f"A guess, from {marks.borrowed_from}"
    if marks.scaled_from:
        return f"Scaled from {marks.scaled_from}"
    if scenario.synthetic_demand:
        return "Synthetic"
    return "Estimated" if scenario.estimated_demand else "Given"
