"""optimise --runnable: a plan with clock-face headways, for one period or for the whole year."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import solver_core
from explorer.cli.output import Rows, comparability, figure_rows, finish, finite, progress, records
from explorer.common import figures, numbers
from explorer.common.words import UNRELIABLE, route_label
from solver_core import (
    ComparisonTable,
    InputError,
    Notice,
    Project,
    RunnableLimits,
    RunnablePlan,
    Scenario,
    SetHeadways,
    Year,
    YearLimits,
    YearPlan,
    listing,
    operations,
)
from solver_core.notices import warnings_by_period
from solver_core.planning.allowances import spared_guesses
from solver_core.planning.fair.checks import unmet
from solver_core.planning.yearly.plan import with_plan

STOPPED = Notice("The search was stopped: this is the best plan so far.", "stopped")
TODAY = "Today"
PLAN = "The plan"


def plan_one_period(project: Project, limits: RunnableLimits, out: Path | None, force: bool, as_json: bool) -> None:
    """Search in the period in view, and print the plan's changes and its figures beside today's."""
    scenario = project.baseline
    planner = solver_core.RunnablePlanner(scenario, limits, project.policy)
    with progress("Searching") as report, suppress(KeyboardInterrupt):
        planner.search(report)
    plan = planner.plan()

    year = None
    year_keys = {}
    if project.week:
        changes = tuple(SetHeadways(change.route, {project.period: change.minutes}) for change in plan.changes)
        year = with_plan(Year(project), changes)
        year_keys = _year_keys(Year(project), year)
    if out and year and _is_zip(out):
        solver_core.write_project(_with_warnings(year, unmet(plan.checks)), out, force=force)
    elif out:
        solver_core.write_scenario(plan.after.scenario, out, force=force)
    table = ComparisonTable({TODAY: plan.before, PLAN: plan.after}, project.costs)

    warnings: list[str] = [] if planner.finished else [STOPPED]
    if limits.max_load is not None and plan.overfull:
        text = f"No plan was found that keeps every segment under {numbers.percent(limits.max_load)}."
        warnings.append(Notice(text, "over_max_load", max_load=limits.max_load))
    warnings += unmet(plan.checks)
    if scenario.synthetic_demand:
        warnings.append(UNRELIABLE)
    warnings += on_spared(scenario, spared_guesses(scenario, limits))
    summary = {
        "converged": plan.before.converged and plan.after.converged,
        **_hourly_keys(table),
        **year_keys,
        "changes": plan.table.to_dict("records"),
        "within_limits": plan.within_limits,
        "checks": _check_records(plan.checks),
        "warnings": [*warnings, *plan.doubts, *plan.after.warnings, *figures.caveats(table)],
    }
    totals = [("An hour", *table.names), *figure_rows(table, ["total_cost", *figures.keys_for("planner")])]
    finish(summary, as_json, _change_rows(plan, table), totals, _check_rows(plan.checks))


def plan_the_year(project: Project, limits: YearLimits, out: Path | None, force: bool, as_json: bool) -> None:
    """Search in all periods together, and print the plan's changes and the year's figures beside today's."""
    if out and not _is_zip(out):
        raise InputError(f"A plan for the year is saved with its project, as one zip. Give {out} the ending .zip.")
    with progress(lambda: f"Searching {planner.working_on}".strip()) as report:
        planner = solver_core.YearPlanner(project, limits)
        with suppress(KeyboardInterrupt):
            planner.search(report)
        plan = planner.plan()
    if out:
        solver_core.write_project(_with_warnings(plan.year, plan.warnings), out, force=force)

    scenarios = project.scenarios().values()
    spared = dict.fromkeys(route for scenario in scenarios for route in spared_guesses(scenario, limits))
    warnings: list[str] = [] if planner.finished else [STOPPED]
    warnings += plan.warnings
    if any(scenario.synthetic_demand for scenario in scenarios):
        warnings.append(UNRELIABLE)
    warnings += [*on_spared(project.baseline, list(spared)), *plan.doubts]
    warnings += warnings_by_period({period: result.warnings for period, result in plan.after.items()})
    warnings += plan.comparison.caveats(plan.year.name)

    busiest = ComparisonTable({TODAY: plan.before[project.busiest], PLAN: plan.after[project.busiest]}, project.costs)
    summary = {
        "converged": plan.comparison.converged,
        "period": project.busiest,
        **_hourly_keys(busiest),
        **_year_keys(plan.today, plan.year),
        "total_cost_a_year_before": plan.total_cost_before,
        "total_cost_a_year": plan.total_cost,
        "headways_by_period": dict(zip(plan.headways.index, records(plan.headways), strict=True)),
        "changes": records(plan.table),
        "within_limits": plan.within_limits,
        "checks": _check_records(plan.checks),
        "binding_limit": plan.shortfall.data["limit"] if plan.shortfall else None,
        "warnings": warnings,
    }
    totals: Rows = [("All periods", TODAY, PLAN)]
    totals += [(row.label, *map(str, row.cells)) for row in figures.year_rows(plan.comparison)]
    finish(summary, as_json, _year_change_rows(plan), totals, _check_rows(plan.checks))


def _check_records(checks: Sequence[Notice]) -> list[dict[str, Any]]:
    return [{"kind": check.kind, "text": str(check), **check.data} for check in checks]


def _check_rows(checks: Sequence[Notice]) -> Rows:
    """The limits for residents that are kept. The others are warnings."""
    kept = [(f"Checked: {check}",) for check in checks if check.data["met"]]
    return list(kept)


def _is_zip(path: Path) -> bool:
    return path.suffix.lower() == ".zip"


def _hourly_keys(table: ComparisonTable) -> dict[str, Any]:
    """The JSON keys of one period."""
    scenario = table.results[PLAN].scenario
    return {
        "total_cost_before": table.cell("total_cost", TODAY).value,
        "total_cost": table.cell("total_cost", PLAN).value,
        "fleet_before": table.cell("vehicle_hours", TODAY).value,
        "fleet": table.cell("vehicle_hours", PLAN).value,
        "vehicles_before": table.cell("vehicles", TODAY).value,
        "vehicles": table.cell("vehicles", PLAN).value,
        "frequencies": scenario.frequencies,
        "headways": operations(scenario).set_index("route").headway.dropna().round(9).to_dict(),
        **comparability(table, PLAN),
    }


def _year_keys(today: Year, planned: Year) -> dict[str, Any]:
    return {
        "vehicle_hours_a_year_before": today.vehicle_hours,
        "vehicle_hours_a_year": planned.vehicle_hours,
        "cost_a_year_before": finite(today.money),
        "cost_a_year": finite(planned.money),
        "peak_vehicles_before": today.peak_vehicles,
        "peak_vehicles": planned.peak_vehicles,
    }


def _year_change_rows(plan: YearPlan) -> Rows:
    """A row for each route and period that changes, with a route's rows together."""
    if not plan.changes:
        return []
    rows: Rows = [("Route", "Period", "Every, minutes", "Vehicles", "Hours a year")]
    for route, own in plan.table.groupby("route"):
        label = route_label(plan.today.project.scenario(plan.today.name), route)
        for place, row in enumerate(own.itertuples()):
            every = numbers.arrow(row.headway_before, row.headway, numbers.headway)
            vehicles = numbers.signed(row.vehicles, zero="0")
            rows.append(("" if place else label, row.period, every, vehicles, numbers.signed(row.vehicle_hours_a_year)))
    return rows


def _change_rows(plan: RunnablePlan, table: ComparisonTable) -> Rows:
    """What each change does when it is made alone. Its cost is withheld whenever the whole plan's is."""
    if not plan.changes:
        return []
    comparable = table.comparison(PLAN).comparable
    cost_form = figures.form(table, "total_cost")
    rows: Rows = [("Each change alone", "Vehicles", "Vehicle-hours", figures.label(table, "total_cost"))]
    for change, row in zip(plan.changes, plan.table.itertuples(), strict=True):
        vehicles = numbers.signed(row.vehicles, zero="0")
        hours = numbers.signed(row.vehicle_hours, numbers.tenths, zero="0")
        cost = numbers.signed(row.total_cost, cost_form, zero="0") if comparable else numbers.NOT_COMPARABLE
        rows.append((change.described(plan.before.scenario), vehicles, hours, cost))
    return rows


def on_spared(scenario: Scenario, routes: Sequence[str]) -> list[Notice]:
    """A warning that a plan left these routes with guessed riders alone, if there are any."""
    if not routes:
        return []
    names = listing([route_label(scenario, route) for route in routes], 8)
    text = f"Routes that were not counted keep today's service: {names}. --include-guessed frees them."
    return [Notice(text, "guessed_routes_spared", routes=list(routes))]


def _with_warnings(year: Year, warnings: Sequence[str]) -> solver_core.Project:
    """The project of a plan, whose alternative keeps the plan's warnings for the report."""
    changes = year.project.alternative(year.name).changes
    return year.project.with_alternative(year.name, changes, warnings)
