"""The commands that ask where vehicles should go."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from typer import Option

import solver_core
from explorer.cli.inputs import AsJson, Force, Inputs, takes_inputs
from explorer.cli.output import finish, progress
from explorer.common.words import UNRELIABLE, cost_unit, route_label
from solver_core import FILE_NAMES, RunnableLimits, Scenario, check_free, listing
from solver_core.planning.allowances import spared_guesses

STOPPED = "The search was stopped: this is the best plan so far."
Layover = Annotated[float | None, Option(help="Standing time as a share of run time. Default: a project's, or 0.")]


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
    doubt = [] if found.converged else ["Not converged: some of these marginal costs are not exact."]
    summary = {
        "converged": found.converged,
        "total_cost": found.result.total_cost,
        "lines": found.lines.to_dict("records"),
        "routes": found.routes.astype(object).where(found.routes.notna(), None).to_dict("records"),
        "warnings": [*doubt, *[UNRELIABLE] * scenario.synthetic_demand, *found.result.warnings],
    }
    rows = [
        (
            line.line_id,
            f"{line.frequency:g}" if line.frequency else f"closed, tried at {trial_frequency:g}",
            f"{line.marginal_cost:+,.2f}",
            solver_core.KNOWN_AS[line.cause]
            if line.paradox
            else ""
            if line.comparable
            else "serves more trips: not comparable",
        )
        for line in found.lines.sort_values("marginal_cost").itertuples()
    ]
    finish(summary, as_json, [("Line", "An hour", f"One more an hour, {cost_unit(scenario)}", ""), *rows])


@takes_inputs
def optimise(
    inputs: Inputs,
    fleet: Annotated[float | None, Option(help="Vehicles available. Default: today's.")] = None,
    min_frequency: Annotated[float | None, Option(help="The least on any running line.")] = None,
    max_frequency: Annotated[float | None, Option(help="The most on any line.")] = None,
    by_route: Annotated[bool, Option("--by-route", help="Bound each route's frequency, not each line's.")] = False,
    lock: Annotated[list[str] | None, Option(metavar="ROUTE", help="Leave this route as it is.")] = None,
    layover: Layover = None,
    rounded: Annotated[bool, Option("--rounded", help="Write the plan with whole-minute headways.")] = False,
    runnable: Annotated[bool, Option("--runnable", help="Clock-face headways and whole vehicles.")] = False,
    hours_share: Annotated[float | None, Option(help="Runnable: this share of today's vehicle-hours.")] = None,
    most_changes: Annotated[int | None, Option(min=0, help="Runnable: how many routes may change.")] = None,
    max_load: Annotated[float | None, Option(help="Runnable: how full a segment may get, such as 0.9.")] = None,
    unlock: Annotated[
        list[str] | None, Option(metavar="ROUTE", help="Runnable: change this route though it runs once or is a guess.")
    ] = None,
    include_guessed: Annotated[bool, Option("--include-guessed", help="Also change uncounted routes.")] = False,
    out: Annotated[Path | None, Option(help="Write the new scenario here.")] = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Search for the frequencies with the least total cost. Ctrl+C keeps the best so far."""
    scenario = inputs.load()
    if out:
        inputs.protect(out, FILE_NAMES)
        check_free(out, FILE_NAMES, force)
    layover = inputs.costs(layover).layover
    if runnable:
        bounds = min_frequency, max_frequency, tuple(lock or ()), tuple(unlock or ())
        limits = solver_core.RunnableLimits(fleet, hours_share, most_changes, max_load, *bounds, layover=layover)
        limits = replace(limits, include_guessed=include_guessed)
        _runnable(scenario, limits, out, force, as_json)
        return
    if hours_share or most_changes is not None or max_load or unlock:
        raise solver_core.InputError(
            "--hours-share, --most-changes, --max-load and --unlock go with --runnable. Add it."
        )
    ideal = solver_core.PlanLimits(fleet, min_frequency, max_frequency, tuple(lock or ()), layover, by_route)
    planner = solver_core.Planner(scenario, replace(ideal, include_guessed=include_guessed))
    with progress("Searching") as report, suppress(KeyboardInterrupt):
        planner.search(progress=report)
    plan = planner.plan()
    whole = planner.rounded()
    if out:
        solver_core.write_scenario((whole if rounded else plan).after.scenario, out, force=force)
    notes = [] if planner.finished else [STOPPED]
    notes += [] if whole.within_limits else ["Whole-minute headways do not fit the fleet and the bounds."]
    notes += _on_spared(() if include_guessed else scenario.guessed_routes)
    figures = ("total_cost", "fleet", "frequencies")
    summary = {
        "converged": plan.before.converged and plan.after.converged and whole.after.converged,
        "total_cost_before": plan.before.total_cost,
        "fleet_before": plan.fleet_before,
        **{name: getattr(plan, name) for name in figures},
        "rounded": {name: getattr(whole, name) for name in (*figures, "within_limits")},
        "warnings": [*notes, *dict.fromkeys(plan.before.warnings[: not plan.before.converged] + plan.after.warnings)],
    }
    results = plan.before, plan.after, whole.after
    by_plan = [result.scenario.route_frequencies for result in results]
    finish(
        summary,
        as_json,
        [
            ("Route, vehicles an hour", "Today", "Best found", "Whole minutes"),
            *((route_label(scenario, route), *(f"{each[route]:.2f}" for each in by_plan)) for route in by_plan[0]),
            ("Fleet", *(f"{plan.limits.fleet_of(result.scenario):,.2f}" for result in results)),
            (f"Total cost, {cost_unit(scenario)}", *(f"{result.total_cost:,.2f}" for result in results)),
        ],
    )


def _on_spared(routes: Sequence[str]) -> list[str]:
    """A warning that a plan left these routes with guessed riders alone, if there are any."""
    if not routes:
        return []
    return [f"Routes that were not counted keep today's service: {listing(routes, 8)}. --include-guessed frees them."]


def _runnable(scenario: Scenario, limits: RunnableLimits, out: Path | None, force: bool, as_json: bool) -> None:
    planner = solver_core.RunnablePlanner(scenario, limits)
    with progress("Searching") as report, suppress(KeyboardInterrupt):
        planner.search(report)
    plan = planner.plan()
    if out:
        solver_core.write_scenario(plan.after.scenario, out, force=force)
    today = solver_core.operations(scenario, solver_core.Costs(limits.layover))
    routes = plan.routes
    notes = [] if planner.finished else [STOPPED]
    notes += [] if plan.within_limits else [f"No plan was found that keeps every segment under {limits.max_load:.0%}."]
    notes += [UNRELIABLE] * scenario.synthetic_demand
    notes += _on_spared(spared_guesses(scenario, limits))
    summary = {
        "converged": plan.before.converged and plan.after.converged,
        "total_cost_before": plan.before.total_cost,
        "total_cost": plan.total_cost,
        "fleet_before": float(today.vehicle_hours.sum()),
        "fleet": float(routes.vehicle_hours.sum()),
        "vehicles_before": int(today.vehicles.sum()),
        "vehicles": plan.vehicles,
        "frequencies": plan.after.scenario.frequencies,
        "headways": plan.headways,
        "changes": plan.table.to_dict("records"),
        "within_limits": plan.within_limits,
        "warnings": [*notes, *plan.doubts, *plan.after.warnings],
    }
    changes = [
        (change.described(scenario), f"{row.vehicles:+}", f"{row.vehicle_hours:+,.2f}", f"{row.total_cost:+,.0f}")
        for change, row in zip(plan.changes, plan.table.itertuples(), strict=True)
    ]
    totals = [
        (name, f"{table.vehicles.sum():,}", f"{table.vehicle_hours.sum():,.2f}", f"{result.total_cost:,.0f}")
        for name, table, result in (("Today", today, plan.before), ("The plan", routes, plan.after))
    ]
    heads = ("An hour", "Vehicles", "Vehicle-hours", f"Riders' cost, {cost_unit(scenario)}")
    finish(summary, as_json, [heads, totals[0], *changes, totals[1]])


@takes_inputs
def routes(
    inputs: Inputs,
    layover: Layover = None,
    cost_per_hour: Annotated[float | None, Option(help="The cost of one vehicle-hour.")] = None,
    hours_a_year: Annotated[float | None, Option(help="For how many hours a year this service runs.")] = None,
    as_json: AsJson = False,
) -> None:
    """List each route's headway, vehicles, boardings and fullest point."""
    given: dict[str, Any] = {"per_hour": cost_per_hour, "hours_a_year": hours_a_year}
    costs = replace(inputs.costs(layover), **{name: value for name, value in given.items() if value is not None})
    scenario = inputs.load()
    with progress("Solving") as report:
        result = solver_core.solve(scenario, progress=report)
    table = solver_core.route_table(result, costs)
    table.insert(1, "route_name", table.route.map(scenario.network.route_names.get))
    table["runs_on_as"] = [list(scenario.runs_on_as(route)) for route in table.route]
    summary = {
        "converged": result.converged,
        "routes": table.astype(object).where(table.notna(), None).to_dict("records"),
        "layover": costs.layover,
        "warnings": list(result.warnings),
    }
    columns = {
        "route": ("Route", "{}"),
        **({"route_name": ("Name", "{}")} if table.route_name.any() else {}),
        "headway": ("Every, min", "{:.3g}"),
        "run_minutes": ("Run, min", "{:.0f}"),
        "vehicles": ("Vehicles", "{:,}"),
        "vehicle_hours": ("Vehicle-hours", "{:,.2f}"),
        "boardings": ("Boardings/h", "{:,.0f}"),
        "boardings_per_vehicle_hour": ("A vehicle-hour", "{:,.1f}"),
        "peak_load_ratio": ("Fullest", "{:.0%}"),
        **({} if costs.a_year(1) is None else {"cost_a_year": ("Cost a year", "{:,.0f}")}),
    }
    rows = [
        ["–" if row[name] is None else form.format(row[name]) for name, (_, form) in columns.items()]
        for row in summary["routes"]
    ]
    heads = [head for head, _ in columns.values()]
    if table.runs_on_as.any():
        heads.append("Runs on as")
        rows = [[*row, ", ".join(onward)] for row, onward in zip(rows, table.runs_on_as, strict=True)]
    if table.guessed.any():
        heads.append("Riders")
        for row, guessed in zip(rows, table.guessed, strict=True):
            row.append("a guess" if guessed else "")
    finish(summary, as_json, [heads, *rows])
