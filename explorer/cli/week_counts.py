"""`validate` and `estimate-demand` on all of a project's periods. Figures an hour are the busiest period's."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import pandas as pd

from explorer.cli.output import Rows, progress, records, tell
from explorer.common import numbers
from solver_core import Estimate, InputError, Notice, Project, Validation, each, listing, solve, validate
from solver_core.estimation.week.checking import period_table
from solver_core.estimation.week.estimating import WeekEstimator
from solver_core.hints import hinted
from solver_core.notices import warnings_by_period


def check_periods(project: Project) -> dict[str, Validation]:
    """Each period that has counts, set against them. Raises InputError if none has, or one's match nothing."""
    counted = [(name, scenario) for name, scenario in project.scenarios().items() if scenario.has_counts]
    if not counted:
        raise InputError("No period has counts. Add a file of them (--counts).")
    checks = {}
    with progress("Solving") as report:
        for (name, scenario), part in each(counted, report):
            try:
                checks[name] = validate(solve(scenario, progress=part))
            except InputError as error:
                raise InputError(hinted(f"{name}: ", error.args[0])) from error
    return checks


def search(estimator: WeekEstimator) -> list[Notice]:
    """Run the search, saying which period is in hand. After Ctrl+C, returns a warning that names those left."""
    begun = []
    with progress("Estimating") as report, suppress(KeyboardInterrupt):

        def by_period(period: str, share: float) -> None:
            if period not in begun:
                begun.append(period)
                tell(f"Estimating {period}, {len(begun)} of {len(estimator.counted)}.")
            report(share)

        estimator.search(by_period)

    if not estimator.estimates:
        raise KeyboardInterrupt
    if not estimator.left:
        return []
    text = f"The search was stopped, so these periods keep the demand that they had: {listing(estimator.left, 12)}."
    return [Notice(text, "search_stopped", periods=estimator.left)]


def leading(project: Project, done: Sequence[str]) -> str:
    """The period whose figures an hour are given: the busiest, or if that has none the one most like it."""
    assert project.week is not None
    name = project.week.nearest(project.busiest, done) or project.busiest
    tell(f"Figures an hour are those of {name}" + (", the busiest period." if name == project.busiest else "."))
    return name


def summary(
    project: Project, outcomes: Mapping[str, Validation | Estimate], lead: str, notes: Sequence[str]
) -> dict[str, Any]:
    """The JSON object: the `lead` period's keys, `periods` with each one's own, and the warnings of them all."""
    own = {name: outcome.summary() for name, outcome in outcomes.items()}
    scenarios = project.scenarios()
    periods = []
    for name, scenario in scenarios.items():
        figures = {key: value for key, value in own.get(name, {}).items() if key in _OF_EACH_PERIOD}
        marks = scenario.provenance
        periods.append(
            {
                "name": name,
                "counted": scenario.has_counts,
                "spread_counts": marks.spread_counts,
                "borrowed_from": marks.borrowed_from or None,
                "demand": float(scenario.demand.trips.sum()),
                **figures,
            }
        )

    of_periods = {name: own[name]["warnings"] if name in own else each.warnings for name, each in scenarios.items()}
    unsaid = {name: [note for note in warnings if note not in notes] for name, warnings in of_periods.items()}
    return own[lead] | {
        "converged": all(figures["converged"] for figures in own.values()),
        "period": lead,
        "periods": periods,
        "warnings": [*notes, *warnings_by_period(unsaid)],
    }


_OF_EACH_PERIOD = ("converged", "pairs", "fit", "held_out", "geh", "unmatched", "guessed_routes")


def period_rows(project: Project, checks: Mapping[str, Validation]) -> Rows:
    """All periods in one table, for a person."""

    def shown(figure: float | None, decimals: int) -> str:
        return "-" if figure is None else numbers.fixed(figure, decimals)

    table: pd.DataFrame = period_table(project.scenarios(), checks)
    rows: Rows = [
        ("Period", "Counts", "Demand", "Trips an hour", "Fit to", "RMSE, %", "Held out, %", "Modelled / counted")
    ]
    for row in records(table):
        sources = (row["period"], row["counts"], row["demand"], numbers.whole(row["trips"]), row["kind"] or "-")
        rows.append(
            (*sources, shown(row["rmse_percent"], 1), shown(row["held_out_percent"], 1), shown(row["ratio"], 3))
        )
    return rows
