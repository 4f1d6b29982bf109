"""The commands that open, solve and save one scenario."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

import sample_networks
import solver_core
from explorer import launch
from explorer.cli.inputs import AsJson, Force, Inputs, takes_inputs
from explorer.cli.output import NOT_CONVERGED, Rows, demand_mark, finish, finite, progress, tell, warn, with_notices
from explorer.common import numbers
from explorer.common.words import MEASURE_LABELS, cost_unit
from solver_core import Equilibrium, Notice, listing
from solver_core.files.exports.gtfs.feed import feed_assumptions

EXPORT_FORMS = ("gtfs", "geojson")
CAPACITY_MEASURES = {"throughput": solver_core.throughput, "reserve_capacity": solver_core.reserve_capacity}
_FIRST_SAMPLE = Inputs(launch.Opening().network)


@takes_inputs
def app(
    inputs: Inputs = _FIRST_SAMPLE,
    port: Annotated[int | None, Option(min=1, max=65535, help="Default: the first free one from 8501.")] = None,
    host: Annotated[
        str | None, Option(help="Share the app with anyone who can reach this address. Default: this machine only.")
    ] = None,
    base_path: Annotated[
        str | None, Option(metavar="PATH", help="Share the app under this path, behind a proxy.")
    ] = None,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Open the app in the browser, on a scenario or a project's zip."""
    launch.serve(_opening(inputs), host, port, open_browser=not no_browser, base_path=base_path)


def _opening(inputs: Inputs) -> launch.Opening:
    """What the app opens on: a sample as it comes, a project, or any other scenario."""
    sample = inputs.scenario in sample_networks.NAMES
    if sample and inputs == Inputs(inputs.scenario):
        return launch.Opening(inputs.scenario)
    if inputs.saved_project:
        project = inputs.load_project()
        return launch.Opening(launch.OPENED, project.baseline, project)
    return launch.Opening(launch.OPENED, inputs.load())


@takes_inputs
def solve(
    inputs: Inputs,
    method: Annotated[str, Option(help=", ".join(solver_core.METHODS))] = "auto",
    eta: Annotated[float | None, Option(help="SRAM: growth of β after a step that did not help.")] = None,
    gamma: Annotated[float | None, Option(help="SRAM: growth of β after a step that helped.")] = None,
    tolerance: Annotated[float, Option(help="The residual to reach, in minutes.")] = 1e-4,
    max_iterations: Annotated[int, Option(help="The most loadings to spend.")] = 10_000,
    capacity: Annotated[bool, Option("--capacity", help="Add throughput and reserve capacity.")] = False,
    best: Annotated[bool, Option("--best", help="Add the least total cost that the same paths allow.")] = False,
    out: Annotated[Path | None, Option(help="Write the result's tables to this folder.")] = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Find the equilibrium."""
    options = solver_core.SolverOptions(method, eta, gamma, tolerance, max_iterations)
    scenario = inputs.load()
    if out:
        inputs.protect(out, solver_core.RESULT_FILE_NAMES)
        solver_core.check_results_target(out, force)
    with progress("Solving") as report:
        result = solver_core.solve(scenario, options, progress=report)
    summary = result.summary()
    rows = _result_rows(result)

    measures = CAPACITY_MEASURES if capacity else {}
    for name, measure in measures.items():
        with progress(MEASURE_LABELS[name]) as report:
            found = measure(result, report)
        summary[name] = finite(found.riders)
        summary[f"{name}_bottlenecks"] = [segment._asdict() for segment in found.bottlenecks]
        limits = listing(found.bottlenecks, 4) or "no segment"
        rows.append((MEASURE_LABELS[name], f"{numbers.hundredths(found.riders)} trips an hour, limited by {limits}"))
        if result.converged and not found.converged:
            text = f"Not converged: a solve behind {name} missed the tolerance."
            summary["converged"] = False
            summary["warnings"].append(Notice(text, "not_converged", measure=name))
    if best:
        rows.append(_add_best_possible(result, summary))
    if out:
        solver_core.write_results(result, out, force=force, extra=with_notices(summary))
    finish(summary, as_json, rows)


def _add_best_possible(result: Equilibrium, summary: dict[str, Any]) -> tuple[str, str]:
    """Find the best possible, put it in the summary, and give its row of the table."""
    with progress("Best possible") as report:
        found = solver_core.best_possible(result, progress=report)
    summary["best_cost"] = found.total_cost
    summary["best_gap"] = found.gap
    summary["price_of_anarchy"] = found.price_of_anarchy
    summary["converged"] = summary["converged"] and found.converged
    summary["warnings"] += found.warnings
    if result.overloaded:
        return "Best possible", numbers.DOES_NOT_FIT.lower()
    anarchy = numbers.fixed(found.price_of_anarchy, 3)
    return "Best possible", f"{_money(result, found.total_cost)}; the price of anarchy is {anarchy}"


def _money(result: Equilibrium, an_hour: float) -> str:
    scenario = result.scenario
    return f"{numbers.cost(an_hour, exact=not scenario.large)} {cost_unit(scenario)} an hour"


def _result_rows(result: Equilibrium) -> Rows:
    """An equilibrium's headline figures, without those that overload has made meaningless."""
    scenario = result.scenario
    if result.overloaded:
        total_cost = numbers.DOES_NOT_FIT.lower()
        mean_trip = numbers.DOES_NOT_FIT.lower()
    else:
        total_cost = _money(result, result.total_cost)
        minutes = numbers.hundredths(result.minutes_per_trip)
        mean_trip = f"{minutes} minutes and {numbers.fixed(result.boardings_per_trip, 3)} boardings"
    converged = "yes" if result.converged else "NO"
    demand = f"{numbers.tenths(result.demand)} trips an hour{demand_mark(scenario)}"
    segment, ratio = result.fullest_segment
    revenue = [("Revenue", _money(result, result.revenue))] if result.revenue else []
    return [
        ("Scenario", scenario.name),
        ("Converged", f"{converged}, residual {numbers.brief(result.residual, 2)} minutes"),
        ("Iterations", f"{result.iterations:,} of {result.options.method}, in {numbers.fixed(result.seconds, 3)} s"),
        ("Total cost", total_cost),
        *revenue,
        ("Demand", f"{demand}, {numbers.tenths(result.unserved)} unserved"),
        ("A trip takes", mean_trip),
        ("Fullest segment", f"{segment}, {numbers.percent(ratio)} of capacity"),
        ("Vehicles", numbers.tenths(scenario.fleet)),
    ]


@takes_inputs
def export(
    inputs: Inputs,
    folder: Annotated[
        Path, Argument(metavar="TARGET", help="A folder or a name that ends in .zip; with --as, a file.")
    ],
    form: Annotated[str | None, Option("--as", help="gtfs for a feed's zip, or geojson for a map of results.")] = None,
    alternative: Annotated[str | None, Option(help="Of a project: this alternative, and not the baseline.")] = None,
    service: Annotated[
        list[str] | None,
        Option(metavar="NAME=VALUE", help="Set date, start, end, timezone, agency_name or agency_url."),
    ] = None,
    force: Force = False,
) -> None:
    """Save a scenario, with any changes, as files that a spreadsheet can edit, as a feed or as a map."""
    if form not in (None, *EXPORT_FORMS):
        raise solver_core.unknown("form", form, EXPORT_FORMS)
    project = inputs.load_project()
    name = alternative or solver_core.BASELINE
    fields = _service_fields(service or [])
    whole_week = inputs.all_periods and form == "gtfs"
    if inputs.all_periods and not whole_week:
        tell(f"Took the busiest period, {project.period}. Name another with --in.")
    scenario = project.scenario(name).with_service(**fields)
    inputs.protect(folder, solver_core.FILE_NAMES)
    converged = True
    if form == "gtfs":
        exported = project.with_service(**fields).service_of(name) if whole_week else scenario
        solver_core.write_file(folder, solver_core.gtfs_zip(exported), force=force)
        notes = feed_assumptions(exported)
    elif form == "geojson":
        solver_core.check_file_free(folder, force)
        with progress("Solving") as report:
            result = solver_core.solve(scenario, progress=report)
        solver_core.write_file(folder, solver_core.geojson(result), force=force)
        notes = [*solver_core.invented_places(scenario.network), *result.warnings]
        converged = result.converged
    else:
        solver_core.write_scenario(scenario, folder, force=force)
        notes = list(scenario.warnings)
    warn(notes)
    tell(f"Wrote {folder}")
    if not converged:
        raise Exit(NOT_CONVERGED)


def _service_fields(given: list[str]) -> dict[str, str]:
    """--service options by name. Each is split at its first '=', since a web address may hold more."""
    fields = {}
    for text in given:
        name, equals, value = text.partition("=")
        if not equals:
            raise solver_core.InputError(f"--service takes NAME=VALUE, such as timezone=Europe/Oslo, not '{text}'.")
        fields[name.strip()] = value
    return fields
