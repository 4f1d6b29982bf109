"""The command that turns a GTFS feed into a scenario, or into a project with periods."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import solver_core
from explorer.cli.inputs import AsJson, Force, Inputs, assignments, protect, takes_inputs
from explorer.cli.output import Rows, demand_mark, finish, progress
from explorer.common import numbers
from explorer.common.words import departures
from solver_core import (
    FILE_NAMES,
    VEHICLE_CAPACITIES,
    Imported,
    InputError,
    Notice,
    Period,
    Project,
    check_free,
    listing,
)


@takes_inputs
def import_gtfs(
    feed: Inputs,
    out: Annotated[Path, Option(help="A folder for the scenario, or a name that ends in .zip.")],
    more_feeds: Annotated[
        list[Path] | None, Argument(metavar="[FEED ...]", help="Further feeds for the same network.")
    ] = None,
    date: Annotated[str | None, Option(help="As in 2018-06-13. Default: a weekday of the main timetable.")] = None,
    start: Annotated[str | None, Option(help="The start of the window. Default: 07:00.")] = None,
    end: Annotated[str | None, Option(help="Its end, which may be past midnight. Default: 09:00.")] = None,
    week: Annotated[bool, Option("--week", help="Take a weekday, Saturday and Sunday, as a project's zip.")] = False,
    periods: Annotated[
        list[str] | None,
        Option("--period", metavar="NAME=DAY FROM-TO", help='As --week, with your own: "AM=weekday 05:00-09:00".'),
    ] = None,
    merge_metres: Annotated[float, Option(help="Platforms this close become one stop.")] = 100,
    walk_metres: Annotated[float, Option(help="Stops this close are joined by walks.")] = 400,
    vehicle_capacity: Annotated[
        list[str] | None, Option(metavar="MODE=N", help=f"For {', '.join(VEHICLE_CAPACITIES)}.")
    ] = None,
    trips: Annotated[float | None, Option(help="Synthetic trips an hour, when there is no --demand.")] = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Turn one or more GTFS feeds into a scenario, or into a project with periods."""
    feed.protect(out, FILE_NAMES)
    protect(more_feeds or [], out, FILE_NAMES)
    check_free(out, FILE_NAMES, force)
    sources: list[str | Path] = [feed.scenario, *(more_feeds or [])]
    options: dict[str, Any] = {
        "date": date,
        "merge_metres": merge_metres,
        "walk_metres": walk_metres,
        "vehicle_capacities": assignments("--vehicle-capacity", vehicle_capacity, "bus=90"),
        "trips": trips,
        "encoding": feed.encoding,
    }

    imported: Imported
    if week or periods:
        _check_week_options(out, week and bool(periods), start or end)
        with progress("Importing") as report:
            given = [Period.parse(text) for text in periods or []]
            imported = solver_core.import_week(sources, periods=given, progress=report, **options)
        project = feed.applied_to_week(imported.project)
        solver_core.write_project(project, out, force=force)
        scenario = project.baseline
        service = _week_rows(project, imported)
    else:
        if feed.period is not None:
            raise InputError("--in picks a period of a week. Add --week or --period, or leave it out.")
        imported = solver_core.import_gtfs(sources, start=start or "07:00", end=end or "09:00", **options)
        scenario = feed.applied(imported.scenario)
        solver_core.write_scenario(scenario, out, force=force)
        service = [("Service", scenario.description), ("Departures", departures(imported))]

    summary = replace(imported, scenario=scenario).summary()
    said = [warning for reading in feed.places_read for warning in reading.warnings]
    summary["warnings"] += said
    strangers = scenario.demand.unknown_stops
    if strangers:
        text = f"The demand names stops that are not in the network: {listing(strangers)}."
        summary["warnings"].append(Notice(text, "unknown_stops", stops=list(strangers)))
    doubts = len(imported.warnings) + len(said)
    rows = [
        *service,
        ("Network", "{stops:,} stops, and {lines:,} lines on {routes:,} routes".format(**summary)),
        ("Demand", f"{numbers.whole(summary['demand'])} trips an hour{demand_mark(scenario)}"),
        ("Needs a look", f"{doubts} in the warnings above" if doubts else "nothing"),
        ("Written to", str(out)),
    ]
    routine = [*_under("Routine tidying", imported.tidying), *_under("Not used", imported.unused)]
    finish(summary, as_json, rows, routine, said=said)


def _check_week_options(out: Path, both_flags: bool, window: str | None) -> None:
    """Raise InputError for options that do not go with --week or --period."""
    if both_flags:
        raise InputError("--week takes the usual periods, and --period your own. Give one of the two.")
    if window:
        raise InputError("--start and --end are for one window. With periods, give their hours in --period.")
    if out.suffix.lower() != ".zip":
        raise InputError(f"Periods are saved as a project, which is one zip. Give {out} the ending .zip.")


def _week_rows(project: Project, imported: Imported) -> Rows:
    measured = project.costs.measured_layover
    layover = "none yet" if measured is None else f"{numbers.percent(measured)}, measured from the blocks"
    return [
        ("Service", f"From GTFS: the week of {imported.date:%A} {imported.date}."),
        *_under("Periods", [f"{period.name}: {period.span}" for period in project.periods]),
        ("Departures", f"{imported.trips:,} on the weekday, and {imported.other_trips:,} in the weekend's periods"),
        ("Layover", layover),
        ("Busiest", project.busiest),
    ]


def _under(heading: str, notes: Sequence[str]) -> Rows:
    """A row for each note, with the heading beside the first."""
    return [(heading if place == 0 else "", note) for place, note in enumerate(notes)]
