"""The commands that list today's routes, and ask where the next vehicle should go."""

from dataclasses import replace
from functools import partial
from typing import Annotated, Any

import pandas as pd
from typer import Option

import solver_core
from explorer.cli.inputs import AsJson, Inputs, Layover, takes_inputs
from explorer.cli.output import Rows, finish, progress, records
from explorer.cli.year import with_the_year, year_summary, year_tables
from explorer.common import numbers
from explorer.common.words import UNRELIABLE, cost_unit
from solver_core import Notice, each
from solver_core.notices import warnings_by_period

ROUTE_FIGURES: dict[str, tuple[str, numbers.Form]] = {  # by column of `route_table`, its heading and its form
    "headway": ("Every, min", partial(numbers.brief, figures=3)),
    "run_minutes": ("Run, min", numbers.whole),
    "vehicles": ("Vehicles", numbers.whole),
    "vehicle_hours": ("Vehicle-hours", numbers.hundredths),
    "boardings": ("Boardings/h", numbers.whole),
    "boardings_per_vehicle_hour": ("A vehicle-hour", numbers.tenths),
    "peak_load_ratio": ("Fullest", numbers.percent),
}


@takes_inputs
def scan(
    inputs: Inputs,
    trial_frequency: Annotated[float, Option(help="Vehicles an hour at which closed lines are tried.")] = 1,
    layover: Layover = None,
    as_json: AsJson = False,
) -> None:
    """Find what one more vehicle an hour would do on each line."""
    scenario = inputs.load()
    layover = inputs.costs(layover).layover
    with progress("Scanning") as report:
        found = solver_core.scan(scenario, trial_frequency=trial_frequency, layover=layover, progress=report)

    warnings = []
    if not found.converged:
        warnings.append(Notice("Not converged: some of these marginal costs are not exact.", "not_converged"))
    if scenario.synthetic_demand:
        warnings.append(UNRELIABLE)
    summary = {
        "converged": found.converged,
        "total_cost": found.result.total_cost,
        "lines": found.lines.to_dict("records"),
        "routes": records(found.routes),
        "warnings": [*warnings, *found.result.warnings],
    }

    rows: Rows = [("Line", "An hour", f"One more an hour, {cost_unit(scenario)}", "")]
    for line in found.lines.sort_values("marginal_cost").itertuples():
        frequency = numbers.rate(line.frequency)
        if not line.frequency:
            frequency = f"closed, tried at {numbers.brief(trial_frequency)}"
        cost = numbers.signed(line.marginal_cost, numbers.hundredths, zero="0.00")
        if found.result.overloaded:
            cost = numbers.DOES_NOT_FIT
        rows.append((line.line_id, frequency, cost, _remark(line)))
    finish(summary, as_json, rows)


def _remark(line: Any) -> str:
    """Why a row of the scan's `lines` shows a rise in cost, if it does."""
    if line.paradox:
        return solver_core.KNOWN_AS[line.cause]
    return "" if line.comparable else f"serves more trips: {numbers.NOT_COMPARABLE}"


@takes_inputs
def routes(
    inputs: Inputs,
    layover: Layover = None,
    cost_per_hour: Annotated[float | None, Option(help="The cost of one vehicle-hour.")] = None,
    hours_a_year: Annotated[float | None, Option(help="For how many hours a year this service runs.")] = None,
    as_json: AsJson = False,
) -> None:
    """List each route's headway, vehicles, boardings and fullest point; or with periods, its day and its year."""
    costs = inputs.costs(layover)
    if cost_per_hour is not None:
        costs = replace(costs, per_hour=cost_per_hour)
    if hours_a_year is not None:
        if inputs.all_periods:
            raise solver_core.InputError("A project with periods counts its own year. Leave out --hours-a-year.")
        costs = replace(costs, hours_a_year=hours_a_year)
    project = replace(inputs.load_project(), costs=costs)
    if inputs.all_periods:
        project = project.in_period(project.busiest)
    scenario = project.baseline
    currency = costs.currency or scenario.currency

    to_solve = project.scenarios() if inputs.all_periods else {project.period: scenario}
    results = {}
    with progress("Solving") as report:
        for period, share in each(list(to_solve), report):
            results[period] = solver_core.solve(to_solve[period], progress=share)

    table = solver_core.route_table(results[project.period], costs)
    table.insert(1, "route_name", table.route.map(scenario.network.route_names.get))
    table["runs_on_as"] = [list(scenario.runs_on_as(route)) for route in table.route]
    summary = {
        "converged": all(result.converged for result in results.values()),
        "routes": records(table),
        "layover": costs.layover,
        "warnings": warnings_by_period({period: result.warnings for period, result in results.items()}),
    }
    if not inputs.all_periods:
        finish(summary, as_json, _route_rows(table, currency))
        return

    year = solver_core.Year(project)
    summary |= {"routes": records(with_the_year(table, year)), "period": project.period, **year_summary(year, results)}
    finish(summary, as_json, *year_tables(summary, currency))


def _route_rows(table: pd.DataFrame, currency: str) -> Rows:
    """The routes as text, without the columns that would be empty."""
    columns = {"Route": list(table.route)}
    if table.route_name.any():
        columns["Name"] = list(table.route_name)
    for name, (heading, form) in ROUTE_FIGURES.items():
        columns[heading] = [form(value) for value in table[name]]
    if table.cost_a_year.notna().any():
        columns["Cost a year"] = [numbers.money(cost, currency) for cost in table.cost_a_year]
    if table.runs_on_as.any():
        columns["Runs on as"] = [", ".join(onward) for onward in table.runs_on_as]
    if table.guessed.any():
        columns["Riders"] = ["a guess" if guessed else "" for guessed in table.guessed]
    return [tuple(columns), *zip(*columns.values(), strict=True)]
