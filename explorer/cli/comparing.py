"""The command that sets alternatives beside their baseline."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from typer import Argument, Option

import solver_core
from explorer.cli.inputs import AsJson, Force, Inputs, protect, takes_inputs
from explorer.cli.output import Rows, comparability, figure_rows, finish, progress, records, tell
from explorer.common import figures
from explorer.common.words import about, period_words
from solver_core import (
    BASELINE,
    ComparisonTable,
    Costs,
    Equilibrium,
    InputError,
    Notice,
    Progress,
    Project,
    Scenario,
    Year,
    YearTable,
    each,
    listing,
)
from solver_core.analysis.comparison.yearly.figures import YEAR_FIGURES
from solver_core.analysis.comparison.yearly.solving import is_untouched, solve_near, summaries_in
from solver_core.analysis.comparison.yearly.summary import Summary
from solver_core.analysis.people.access import checked_places

JSON_FIGURES = (
    "total_cost",
    "vehicles",
    "vehicle_hours",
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
    period: str = ""  # the one of a week that `scenarios` are for, in words
    week: Project | None = None  # if all its periods are compared
    project: Project | None = None  # if they come from one


@takes_inputs
def compare(
    inputs: Inputs,
    alternatives: Annotated[
        list[str] | None, Argument(metavar="[ALTERNATIVE ...]", help="Scenarios, if the first is not a project.")
    ] = None,
    layover: Annotated[float | None, Option(help="A share of run time. Default: the project's, or 0.")] = None,
    report: Annotated[Path | None, Option(help="Write a report for a board to this HTML file.")] = None,
    workbook: Annotated[Path | None, Option(help="Write the report's tables to this xlsx file.")] = None,
    geojson: Annotated[Path | None, Option(help="Write the places with their results to this GeoJSON file.")] = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Compare a project's alternatives, or other scenarios, with the baseline."""
    targets = [target for target in (report, workbook, geojson) if target]
    if len({target.resolve() for target in targets}) < len(targets):
        raise InputError("--report, --workbook and --geojson each need a file of their own.")
    for target in targets:
        inputs.protect(target, ())
        protect([Path(source) for source in alternatives or ()], target, ())
        solver_core.check_file_free(target, force)
    options = _of_scenarios(inputs, alternatives) if alternatives else _of_project(inputs)
    costs = options.costs if layover is None else replace(options.costs, layover=layover)
    if geojson:
        checked_places(next(iter(options.scenarios.values())))

    table = ComparisonTable(_solved(options.scenarios), costs)
    if options.project and (options.week or not options.period):
        year = _whole_year(options.project.with_costs(layover=costs.layover), table)
    else:
        year = YearTable.of_hour(table, options.project)
    if targets:
        for target, contents in _files(table, year, options, report, workbook, geojson).items():
            solver_core.write_file(target, contents, force=force)

    summary = {
        "converged": year.converged,
        "period": options.week.period if options.week else inputs.period,
        "alternatives": [_record(table, year, name, options.changes.get(name, [])) for name in table.names],
        "warnings": [*options.warnings, *_warnings(table, year)],
    }
    finish(summary, as_json, *_for_a_person(table, year, options))


def _solved(scenarios: dict[str, Scenario]) -> dict[str, Equilibrium]:
    """By name, each one's equilibrium. One that is the same as the baseline is not solved again."""
    results: dict[str, Equilibrium] = {}
    with progress("Solving") as shown:
        for name, part in each(list(scenarios), shown):
            baseline = next(iter(results.values()), None)
            if baseline and is_untouched(scenarios[name], baseline.scenario):
                results[name] = replace(baseline, scenario=scenarios[name])
            else:
                results[name] = solver_core.solve(scenarios[name], progress=part)
    return results


def _whole_year(project: Project, in_view: ComparisonTable) -> YearTable:
    """All periods, of which the one in view is solved already."""
    at_hand = {project.scenario(name): result for name, result in in_view.results.items()}

    def solver(scenario: Scenario, baseline: Equilibrium | None, part: Progress | None) -> Equilibrium:
        return at_hand.get(scenario) or solve_near(scenario, baseline, part)

    summaries: dict[str, dict[str, Summary]] = {name: {} for name in in_view.names}
    with progress("Solving the week" if project.week else "Comparing") as shown:
        for place, (period, part) in enumerate(each(project.periods, shown), start=1):
            if project.week and project.baseline.large:
                tell(f"Period {place} of {len(project.periods)}: {period.name}")
            for name, summary in summaries_in(project, period.name, project.names, solver, part):
                summaries[name][period.name] = summary
    return YearTable({name: Year(project, name) for name in summaries}, summaries)


def _for_a_person(table: ComparisonTable, year: YearTable, options: _Options) -> list[Rows]:
    """The year's figures, one hour's, the changes and what the figures mean."""
    keys = [key for key in figures.keys_for("planner") if key != "cost_a_year"]
    if year.knows("new_riders_a_year"):
        keys.remove("new_trips")  # so that there is one estimate of the riders won and lost
    if not options.week:
        keys.remove("vehicles")

    yearly = [(row.label, *map(str, row.cells)) for row in figures.year_rows(year)]
    hourly = figure_rows(table, ["total_cost", *keys])
    notes = [*figures.year_meaning(year), figures.felt_meaning(table), figures.BETTER_OR_WORSE]
    if options.week:
        tables = [
            [("All periods", *table.names), *yearly],
            [(f"An hour of {options.week.period}", *table.names), *hourly],
        ]
        notes.append("For an hour of another period, name it with --in.")
    else:
        tables = [[("", *table.names), *yearly, *hourly]]
        notes.insert(0, "Unless marked, figures are for one hour.")
    if options.period and not options.week:
        notes.insert(0, f"Every figure is for {options.period} alone, those for a year too.")
    changes: Rows = [(f"{name}: {listing(words, 6)}",) for name, words in options.changes.items() if words]
    return [*tables, changes, [(note,) for note in notes]]


def _of_project(inputs: Inputs) -> _Options:
    if inputs.saved_project is None:
        inputs.load()  # what is not even a scenario gets its own error
        raise InputError(f"{inputs.scenario} is a scenario and not a project. Name the alternatives after it.")
    project = inputs.load_project()
    scenarios = {name: project.scenario(name) for name in (BASELINE, *project.names)}
    changes = {name: project.described(name) for name in project.names}
    if not project.week:
        return _Options(scenarios, changes, project.costs, [], project=project)
    if inputs.all_periods:
        costs = replace(project.costs, hours_a_year=None)
        return _Options(scenarios, changes, costs, [], period_words(project), project, project)
    costs = replace(project.costs, hours_a_year=project.hours_a_year(project.week.period(project.period)))
    return _Options(scenarios, changes, costs, [], period_words(project), project=project)


def _of_scenarios(inputs: Inputs, sources: list[str]) -> _Options:
    """Options reach every scenario, and all take the baseline's parameters: other units are no saving."""
    baseline = inputs.without_places().load()
    if inputs.places:  # the demands stay, since one made again for each network could not be compared
        baseline = inputs.read_places(baseline).scenario
    scenarios = {_free_name(baseline, inputs.scenario, []): baseline}
    changes = {}
    warnings = []
    for source in sources:
        scenario = replace(inputs.without_places(), scenario=source).load()
        if inputs.places:
            scenario = scenario.with_places(baseline.table("places"))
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


def _files(
    table: ComparisonTable,
    year: YearTable,
    options: _Options,
    page: Path | None,
    book: Path | None,
    places: Path | None,
) -> dict[Path, bytes]:
    """The report, its workbook and its places, as far as they are asked for."""
    # These bring in Plotly, which no other command needs.
    from explorer.planning.compare.report import files, findings, report
    from explorer.state.people import remembered_access
    from explorer.state.results import fit_sentence

    fit = fit_sentence(table.baseline.scenario)
    found = findings.options_of(year, options.changes, remembered_access)
    made = {}
    if page:
        made[page] = report(table, options.changes, fit, year, options.period, remembered_access)
    if book:
        made[book] = files.workbook(table, year, found, fit, options.period)
    if places:
        made[places] = files.places_geojson(year, found)
    return made


def _record(table: ComparisonTable, year: YearTable, name: str, changes: list[str]) -> dict[str, Any]:
    """One of the JSON's `alternatives`."""
    values = {key: table.cell(key, name).value for key in JSON_FIGURES}
    if name not in table.alternatives:
        values["new_trips"] = 0.0
    values["better_off"] = table.cell("quicker", name).value or 0.0
    values["worse_off"] = table.cell("slower", name).value or 0.0

    cells = {key: year.cell(key, name) for key in YEAR_FIGURES}
    yearly: dict[str, Any] = {
        **{key: cell.value for key, cell in cells.items()},
        "ranges": {key: [cell.low, cell.high] for key, cell in cells.items() if cell.low is not None},
        "verdict": cells["cost_a_new_rider"].verdict or None,
    }
    if year.project.week:
        yearly["periods"] = records(year.periods(name))
    return {"name": name, **values, **yearly, **comparability(table, name, year), "changes": changes}


def _warnings(table: ComparisonTable, year: YearTable) -> list[str]:
    """The baseline's warnings, those that each alternative adds, and why any figures are not comparable."""
    warnings: list[str] = [*year.warnings(table.names[0])]
    for name in table.alternatives:
        warnings += [about(name, note) for note in year.warnings(name)]
    if not year.project.week:
        return [*warnings, *figures.caveats(table)]
    in_view = [caveat.prefixed(f"{year.project.period}: ") for caveat in figures.caveats(table)]
    return [*warnings, *figures.caveats(year), *in_view]
