"""The command that searches for a plan: ideal frequencies or, with --runnable, headways that can be run."""

from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Option

import solver_core
from explorer.cli.inputs import AsJson, Force, Inputs, Layover, assignments, takes_inputs
from explorer.cli.output import Rows, comparability, figure_rows, finish, progress
from explorer.cli.runnable import STOPPED, TODAY, on_spared, plan_one_period, plan_the_year
from explorer.common import figures, numbers
from explorer.common.words import route_label
from solver_core import (
    FILE_NAMES,
    ComparisonTable,
    InputError,
    Notice,
    Plan,
    PlanLimits,
    RunnableLimits,
    Scenario,
    YearLimits,
    check_free,
)

BEST = "Best found"
WHOLE_MINUTES = "Whole minutes"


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
    more_money: Annotated[
        float | None, Option(help="Runnable, on a week: spend this much more a year, or less if it is below 0.")
    ] = None,
    longest_headway: Annotated[
        list[str] | None, Option(metavar="PERIOD=MINUTES", help="Runnable, on a week: a period's longest headway.")
    ] = None,
    most_changes: Annotated[int | None, Option(min=0, help="Runnable: how many routes may change.")] = None,
    max_load: Annotated[float | None, Option(help="Runnable: how full a segment may get, such as 0.9.")] = None,
    unlock: Annotated[
        list[str] | None, Option(metavar="ROUTE", help="Runnable: change this route though it runs once or is a guess.")
    ] = None,
    include_guessed: Annotated[bool, Option("--include-guessed", help="Also change uncounted routes.")] = False,
    keep_near: Annotated[
        str | None, Option(metavar="service|frequent", help="Runnable: keep every resident near it who is today.")
    ] = None,
    fair_to: Annotated[
        list[str] | None, Option(metavar="GROUP", help="Runnable: it may lose no more reach than everyone else.")
    ] = None,
    out: Annotated[Path | None, Option(help="Write the new scenario here, or a week's project with the plan.")] = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Search for the frequencies with the least total cost. Ctrl+C keeps the best so far."""
    whole_year = runnable and inputs.all_periods
    if (more_money is not None or longest_headway) and not whole_year:
        raise InputError("--more-money and --longest-headway go with --runnable on a week, and without --in.")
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
            keep_near=keep_near,
            fair_to=tuple(fair_to or ()),
        )
        project = inputs.load_project().with_costs(layover=costs.layover)
        if whole_year:
            longest = assignments("--longest-headway", longest_headway, "Night=60")
            year_limits = YearLimits(**asdict(runnable_limits), more_money=more_money, longest_headways=longest)
            plan_the_year(project, year_limits, out, force, as_json)
        else:
            plan_one_period(project, runnable_limits, out, force, as_json)
        return

    if hours_share or most_changes is not None or max_load or unlock:
        raise InputError("--hours-share, --most-changes, --max-load and --unlock go with --runnable. Add it.")
    if keep_near or fair_to:
        raise InputError("--keep-near and --fair-to go with --runnable. Add it.")
    limits = PlanLimits(
        fleet=fleet,
        min_frequency=min_frequency,
        max_frequency=max_frequency,
        locked=tuple(lock or ()),
        layover=costs.layover,
        by_route=by_route,
        include_guessed=include_guessed,
    )
    _ideal(inputs.load(), limits, rounded, out, force, as_json)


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
        warnings += on_spared(scenario, scenario.guessed_routes)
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
