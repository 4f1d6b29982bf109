"""The command that sets alternatives beside their baseline."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from typer import Argument, Option

import solver_core
from explorer.cli.inputs import AsJson, Force, Inputs, protect, takes_inputs
from explorer.cli.output import comparability, figure_rows, finish, progress
from explorer.common import figures, numbers
from explorer.common.words import about
from solver_core import BASELINE, ComparisonTable, Costs, InputError, Notice, Scenario, each, listing

JSON_FIGURES = (
    "total_cost",
    "vehicles",
    "vehicle_hours",
    "cost_a_year",
    "new_trips",
    "unserved",
    "revenue",
    "felt_minutes_per_trip",
    "clock_minutes_per_trip",
)


class _Options(NamedTuple):
    """What is to be compared."""

    scenarios: dict[str, Scenario]  # by name, the baseline first
    changes: dict[str, list[str]]  # each alternative's, in words
    costs: Costs
    warnings: list[Notice]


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
    options = _of_scenarios(inputs, alternatives) if alternatives else _of_project(inputs)
    costs = options.costs if layover is None else replace(options.costs, layover=layover)

    results = {}
    with progress("Solving") as shown:
        for name, part in each(list(options.scenarios), shown):
            results[name] = solver_core.solve(options.scenarios[name], progress=part)
    table = ComparisonTable(results, costs)
    if report:
        _write_report(table, options.changes, report, force)

    summary = {
        "converged": all(result.converged for result in results.values()),
        "alternatives": [_record(table, name, options.changes.get(name, [])) for name in table.names],
        "warnings": [*options.warnings, *_warnings(table)],
    }
    rows = figure_rows(table, ["total_cost", *figures.keys_for("planner")])
    changes = [(f"{name}: {listing(words, 6)}",) for name, words in options.changes.items() if words]
    note = f"Figures are an hour. New riders are an estimate, at an elasticity of {numbers.brief(costs.elasticity)}."
    notes = [(note,), (figures.felt_meaning(table),), (figures.BETTER_OR_WORSE,)]
    finish(summary, as_json, [("", *table.names), *rows], changes, notes)


def _of_project(inputs: Inputs) -> _Options:
    if not Path(inputs.scenario).exists() or not solver_core.is_project(inputs.scenario):
        inputs.load()  # what is not even a scenario gets its own error
        raise InputError(f"{inputs.scenario} is a scenario and not a project. Name the alternatives after it.")
    project = solver_core.read_project(inputs.scenario).with_baseline(inputs.load())
    scenarios = {name: project.scenario(name) for name in (BASELINE, *project.names)}
    changes = {name: project.described(name) for name in project.names}
    return _Options(scenarios, changes, project.costs, [])


def _of_scenarios(inputs: Inputs, sources: list[str]) -> _Options:
    """Options reach every scenario, and all take the baseline's parameters: other units are no saving."""
    baseline = inputs.load()
    scenarios = {_free_name(baseline, inputs.scenario, []): baseline}
    changes = {}
    warnings = []
    for source in sources:
        scenario = replace(inputs, scenario=source).load()
        name = _free_name(scenario, source, list(scenarios))
        if scenario.parameters != baseline.parameters:
            text = f"{name} has other parameters than the baseline, and was solved with the baseline's."
            warnings.append(Notice(text, "other_parameters", alternative=name))
        scenarios[name] = replace(scenario, parameters=baseline.parameters)
        edits = solver_core.EditTables.between(baseline, scenarios[name])
        changes[name] = [edits.described(baseline)]
    return _Options(scenarios, changes, Costs(), warnings)


def _free_name(scenario: Scenario, source: str, taken: list[str]) -> str:
    """The scenario's own name or, if another has that, one from its file."""
    candidates = (scenario.name, Path(source).stem, source, f"{source} ({len(taken) + 1})")
    return next(name for name in candidates if name and name not in taken)


def _write_report(table: ComparisonTable, changes: dict[str, list[str]], target: Path, force: bool) -> None:
    # These bring in Plotly, which no other command needs.
    from explorer.planning.compare.report import report
    from explorer.state.results import fit_sentence

    page = report(table, changes, fit_sentence(table.baseline.scenario))
    solver_core.write_file(target, page, force=force)


def _record(table: ComparisonTable, name: str, changes: list[str]) -> dict[str, Any]:
    """One of the JSON's `alternatives`."""
    values = {key: table.cell(key, name).value for key in JSON_FIGURES}
    if name not in table.alternatives:
        values["new_trips"] = 0.0
    values["better_off"] = table.cell("quicker", name).value or 0.0
    values["worse_off"] = table.cell("slower", name).value or 0.0
    return {"name": name, **values, **comparability(table, name), "changes": changes}


def _warnings(table: ComparisonTable) -> list[str]:
    """The baseline's warnings, those that each alternative adds, and why any figures are not comparable."""
    warnings = list(table.baseline.warnings)
    for name in table.alternatives:
        added = [note for note in table.results[name].warnings if note not in table.baseline.warnings]
        added += [loss.notice for loss in table.comparison(name).through_losses]
        warnings += [about(name, note) for note in added]
    return [*warnings, *figures.caveats(table)]
