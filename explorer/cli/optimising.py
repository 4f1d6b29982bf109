"""The command that searches for a plan: ideal frequencies or, with --runnable, headways that can be run."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Annotated

from typer import Option

import solver_core
from explorer.cli.inputs import AsJson, Force, Inputs, Layover, takes_inputs
from explorer.cli.output import Rows, comparability, figure_rows, finish, progress
from explorer.common import figures, numbers
from explorer.common.words import UNRELIABLE, route_label
from solver_core import (
    FILE_NAMES,
    ComparisonTable,
    Costs,
    InputError,
    Notice,
    Plan,
    PlanLimits,
    RunnableLimits,
    RunnablePlan,
    Scenario,
    check_free,
    listing,
)
from solver_core.planning.allowances import spared_guesses

STOPPED = Notice("The search was stopped: this is the best plan so far.", "stopped")
TODAY = "Today"
BEST = "Best found"
WHOLE_MINUTES = "Whole minutes"
PLAN = "The plan"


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
    costs = inputs.costs(layover)
    if runnable:
        runnable_limits = RunnableLimits(
            fleet=fleet,
            hours_share=hours_share,
            most_changes=most_changes,
            max_load=max_load,
            min_frequency=min_frequency,
            max_frequency=max_frequency,
            locked=tuple(lock or ()),
            unlocked=tuple(unlock or ()),
            layover=costs.layover,
            include_guessed=include_guessed,
        )
        _runnable(scenario, runnable_limits, costs, out, force, as_json)
        return

    if hours_share or most_changes is not None or max_load or unlock:
        raise InputError("--hours-share, --most-changes, --max-load and --unlock go with --runnable. Add it.")
    limits = PlanLimits(
        fleet=fleet,
        min_frequency=min_frequency,
        max_frequency=max_frequency,
        locked=tuple(lock or ()),
        layover=costs.layover,
        by_route=by_route,
        include_guessed=include_guessed,
    )
    _ideal(scenario, limits, rounded, out, force, as_json)


def _ideal(scenario: Scenario, limits: PlanLimits, rounded: bool, out: Path | None, force: bool, as_json: bool) -> None:
    """Search over any frequencies, and print the best beside the same with whole-minute headways."""
    planner = solver_core.Planner(scenario, limits)
    with progress("Searching") as report, suppress(KeyboardInterrupt):
        planner.search(progress=report)
    plan = planner.plan()
    whole = planner.rounded()
    if out:
        chosen = whole if rounded else plan
        solver_core.write_scenario(chosen.after.scenario, out, force=force)
    table = ComparisonTable({TODAY: plan.before, BEST: plan.after, WHOLE_MINUTES: whole.after})

    warnings: list[str] = [] if planner.finished else [STOPPED]
    if not whole.within_limits:
        warnings.append(Notice("Whole-minute headways do not fit the fleet and the bounds.", "rounding_does_not_fit"))
    if not limits.include_guessed:
        warnings += _on_spared(scenario, scenario.guessed_routes)
    warnings += plan.after.warnings
    warnings += figures.caveats(table)
    summary = {
        "converged": all(result.converged for result in table.results.values()),
        "total_cost_before": plan.before.total_cost,
        "fleet_before": plan.fleet_before,
        **_ideal_record(plan),
        **comparability(table, BEST),
        "rounded": {
            **_ideal_record(whole),
            "within_limits": whole.within_limits,
            **comparability(table, WHOLE_MINUTES),
        },
        "warnings": warnings,
    }
    finish(summary, as_json, _ideal_rows(table, limits))


def _ideal_record(plan: Plan) -> dict[str, object]:
    return {"total_cost": plan.total_cost, "fleet": plan.fleet, "frequencies": plan.frequencies}


def _ideal_rows(table: ComparisonTable, limits: PlanLimits) -> Rows:
    """Each route's frequency in each plan, and then the fleet and the total cost."""
    scenarios = [result.scenario for result in table.results.values()]
    frequencies = [scenario.route_frequencies for scenario in scenarios]
    rows: Rows = [("Route, vehicles an hour", *table.names)]
    for route in frequencies[0]:
        cells = [numbers.hundredths(by_route[route]) for by_route in frequencies]
        rows.append((route_label(scenarios[0], route), *cells))
    fleets = [numbers.hundredths(limits.fleet_of(scenario)) for scenario in scenarios]
    return [*rows, ("Fleet", *fleets), *figure_rows(table, ["total_cost"])]


def _runnable(
    scenario: Scenario, limits: RunnableLimits, costs: Costs, out: Path | None, force: bool, as_json: bool
) -> None:
    """Search over clock-face headways, and print the plan's changes and its figures beside today's."""
    planner = solver_core.RunnablePlanner(scenario, limits)
    with progress("Searching") as report, suppress(KeyboardInterrupt):
        planner.search(report)
    plan = planner.plan()
    if out:
        solver_core.write_scenario(plan.after.scenario, out, force=force)
    table = ComparisonTable({TODAY: plan.before, PLAN: plan.after}, costs)

    warnings: list[str] = [] if planner.finished else [STOPPED]
    if limits.max_load is not None and not plan.within_limits:
        text = f"No plan was found that keeps every segment under {numbers.percent(limits.max_load)}."
        warnings.append(Notice(text, "over_max_load", max_load=limits.max_load))
    if scenario.synthetic_demand:
        warnings.append(UNRELIABLE)
    warnings += _on_spared(scenario, spared_guesses(scenario, limits))
    summary = {
        "converged": plan.before.converged and plan.after.converged,
        "total_cost_before": table.cell("total_cost", TODAY).value,
        "total_cost": table.cell("total_cost", PLAN).value,
        "fleet_before": table.cell("vehicle_hours", TODAY).value,
        "fleet": table.cell("vehicle_hours", PLAN).value,
        "vehicles_before": table.cell("vehicles", TODAY).value,
        "vehicles": table.cell("vehicles", PLAN).value,
        "frequencies": plan.after.scenario.frequencies,
        "headways": plan.headways,
        "changes": plan.table.to_dict("records"),
        "within_limits": plan.within_limits,
        **comparability(table, PLAN),
        "warnings": [*warnings, *plan.doubts, *plan.after.warnings, *figures.caveats(table)],
    }
    totals = [("An hour", *table.names), *figure_rows(table, ["total_cost", *figures.keys_for("planner")])]
    finish(summary, as_json, _change_rows(plan, table), totals)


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


def _on_spared(scenario: Scenario, routes: Sequence[str]) -> list[Notice]:
    """A warning that a plan left these routes with guessed riders alone, if there are any."""
    if not routes:
        return []
    names = listing([route_label(scenario, route) for route in routes], 8)
    text = f"Routes that were not counted keep today's service: {names}. --include-guessed frees them."
    return [Notice(text, "guessed_routes_spared", routes=list(routes))]
