"""The command that sets alternatives beside their baseline."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import solver_core
from explorer.cli.inputs import AsJson, Force, Inputs, protect, takes_inputs
from explorer.cli.output import finish, progress
from explorer.common.words import DOES_NOT_FIT, cost_unit
from solver_core import BASELINE, Comparison, Costs, Equilibrium, InputError, Scenario, each, listing, operations


@takes_inputs
def compare(
    inputs: Inputs,
    alternatives: Annotated[
        list[str] | None, Argument(metavar="[ALTERNATIVE ...]", help="Scenarios, if the first is not a project.")
    ] = None,
    layover: Annotated[float | None, Option(help="A share of run time. Default: the project's, or 0.")] = None,
    report: Annotated[Path | None, Option(help="Write a report for a board to this HTML file.")] = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Compare a project's alternatives, or other scenarios, with the baseline."""
    if report:
        inputs.protect(report, ())
        protect([Path(source) for source in alternatives or ()], report, ())
        solver_core.check_file_free(report, force)
    scenarios, changes, costs, notes = _of_scenarios(inputs, alternatives) if alternatives else _of_project(inputs)
    costs = costs if layover is None else replace(costs, layover=layover)
    with progress("Solving") as shown:
        results = {
            name: solver_core.solve(scenarios[name], progress=part) for name, part in each(list(scenarios), shown)
        }
    first = next(iter(results.values()))
    if report:
        from explorer.planning.compare.report import report as page
        from explorer.state.results import fit_sentence

        solver_core.write_file(report, page(results, changes, fit_sentence(first.scenario), costs), force=force)

    rows = [
        _figures(name, result, first, costs) | {"changes": changes.get(name, [])} for name, result in results.items()
    ]
    notes += first.warnings
    notes += [f"{name}: {note}" for name, result in results.items() for note in result.warnings if note not in notes]
    for name, result in results.items():
        notes += [f"{name}: {loss}" for loss in Comparison(first, result).through_losses]
    summary = {
        "converged": all(result.converged for result in results.values()),
        "alternatives": rows,
        "warnings": notes,
    }
    table: list[tuple[str, ...]] = [
        (
            str(row["name"]),
            DOES_NOT_FIT if result.overloaded else f"{row['total_cost']:,.2f}",
            ""
            if result is first
            else f"{result.total_cost - first.total_cost:+,.2f}"
            if row["comparable"]
            else "not comparable",
            f"{row['vehicles']:,}",
            f"{row['vehicle_hours']:,.1f}",
            "" if result is first else f"{row['new_trips']:+,.1f}",
            f"{row['unserved']:,.1f}",
        )
        for row, result in zip(rows, results.values(), strict=True)
    ]
    heads = (
        "",
        f"Total cost, {cost_unit(first.scenario)}",
        "Change",
        "Vehicles",
        "Vehicle-hours",
        "New trips",
        "Unserved",
    )
    words = [(f"{name}: {listing(said, 6)}",) for name, said in changes.items() if said]
    estimate = f"Figures are an hour. New trips are an estimate, at an elasticity of {costs.elasticity:g}."
    finish(summary, as_json, [heads, *table], words, [(estimate,)])


Loaded = tuple[dict[str, Scenario], dict[str, list[str]], Costs, list[str]]
"""The scenarios by name, the baseline first; each one's changes in words; the costs; and warnings."""


def _of_project(inputs: Inputs) -> Loaded:
    if not Path(inputs.scenario).exists() or not solver_core.is_project(inputs.scenario):
        inputs.load()
        raise InputError(f"{inputs.scenario} is a scenario and not a project. Name the alternatives after it.")
    project = solver_core.read_project(inputs.scenario).with_baseline(inputs.load())
    scenarios = {name: project.scenario(name) for name in (BASELINE, *project.names)}
    return scenarios, {name: project.described(name) for name in project.names}, project.costs, []


def _of_scenarios(inputs: Inputs, alternatives: list[str]) -> Loaded:
    """Options reach every scenario, and all take the baseline's parameters: other units are no saving."""
    scenarios = dict[str, Scenario]()
    notes = []
    for source in (inputs.scenario, *alternatives):
        scenario = replace(inputs, scenario=source).load()
        first = next(iter(scenarios.values()), scenario)
        names = (scenario.name, Path(source).stem, source, f"{source} ({len(scenarios) + 1})")
        name = next(name for name in names if name and name not in scenarios)
        if scenario.parameters != first.parameters:
            notes.append(f"{name} has other parameters than the baseline, and was solved with the baseline's.")
        scenarios[name] = replace(scenario, parameters=first.parameters)
    baseline, *others = scenarios
    edits = {name: solver_core.EditTables.between(scenarios[baseline], scenarios[name]) for name in others}
    return scenarios, {name: [edit.described(scenarios[baseline])] for name, edit in edits.items()}, Costs(), notes


def _figures(name: str, result: Equilibrium, first: Equilibrium, costs: Costs) -> dict[str, Any]:
    routes = operations(result.scenario, costs)
    both = Comparison(first, result)
    return {
        "name": name,
        "total_cost": result.total_cost,
        "vehicles": int(routes.vehicles.sum()),
        "vehicle_hours": float(routes.vehicle_hours.sum()),
        "cost_a_year": costs.a_year(float(routes.vehicle_hours.sum())),
        "new_trips": both.new_trips(costs.elasticity),
        "unserved": result.unserved,
        "comparable": both.comparable and not (result.overloaded or first.overloaded),
    }
