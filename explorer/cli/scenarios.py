"""The commands that open, solve and save one scenario."""

import math
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

import sample_networks
import solver_core
from explorer import launch
from explorer.cli.inputs import AsJson, Force, Inputs, takes_inputs
from explorer.cli.output import NOT_CONVERGED, demand_mark, finish, progress, warn
from explorer.common.words import DOES_NOT_FIT, MEASURE_LABELS, cost_unit
from solver_core import listing
from solver_core.files.exports.gtfs.feed import feed_assumptions

EXPORT_FORMS = ("gtfs", "geojson")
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
    sample = inputs.scenario in sample_networks.NAMES
    if sample and inputs == Inputs(inputs.scenario):
        return launch.Opening(inputs.scenario)
    if not sample and inputs.scenario and solver_core.is_project(inputs.scenario):
        project = solver_core.read_project(inputs.scenario)
        project = project.with_baseline(inputs.applied(project.baseline))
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
    segment, ratio = result.fullest_segment
    rows = [
        ("Scenario", scenario.name),
        ("Converged", f"{'yes' if result.converged else 'NO'}, residual {result.residual:.2g} minutes"),
        ("Iterations", f"{result.iterations:,} of {method}, in {result.seconds:.3f} s"),
        ("Total cost", f"{result.total_cost:,.2f} {cost_unit(scenario)} an hour"),
        ("Demand", f"{result.demand:,.1f} trips an hour{demand_mark(scenario)}, {result.unserved:,.1f} unserved"),
        ("A trip takes", f"{result.minutes_per_trip:,.2f} minutes and {result.boardings_per_trip:.3f} boardings"),
        ("Fullest segment", f"{segment}, {ratio:.0%} of capacity"),
        ("Vehicles", f"{scenario.fleet:,.1f}"),
    ]
    if result.overloaded:
        rows = [(name, DOES_NOT_FIT.lower() if name in ("Total cost", "A trip takes") else text) for name, text in rows]
    summary = result.summary()
    measures = {"throughput": solver_core.throughput, "reserve_capacity": solver_core.reserve_capacity}
    for name, compute in measures.items() if capacity else ():
        with progress(MEASURE_LABELS[name]) as report:
            found = compute(result, report)
        summary[name] = found.riders if math.isfinite(found.riders) else None
        summary[f"{name}_bottlenecks"] = [segment._asdict() for segment in found.bottlenecks]
        limit = f"{found.riders:,.2f} trips an hour, limited by {listing(found.bottlenecks, 4) or 'no segment'}"
        rows.append((MEASURE_LABELS[name], limit))
        if result.converged and not found.converged:
            summary["converged"] = False
            summary["warnings"].append(f"Not converged: a solve behind {name} missed the tolerance.")
    if out:
        solver_core.write_results(result, out, force=force, extra=summary)
    finish(summary, as_json, rows)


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
    scenario = inputs.load()
    if alternative:
        scenario = solver_core.read_project(inputs.scenario).with_baseline(scenario).scenario(alternative)
    scenario = scenario.with_service(**_service_fields(service or []))
    inputs.protect(folder, solver_core.FILE_NAMES)
    converged = True
    if form == "gtfs":
        solver_core.write_file(folder, solver_core.gtfs_zip(scenario), force=force)
        notes = feed_assumptions(scenario)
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
    print(f"Wrote {folder}", file=sys.stderr)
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
