"""The command that turns a GTFS feed into a scenario."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import solver_core
from explorer.cli.inputs import AsJson, Force, Inputs, assignments, protect, takes_inputs
from explorer.cli.output import Rows, demand_mark, finish
from explorer.common import numbers
from explorer.common.words import departures
from solver_core import FILE_NAMES, VEHICLE_CAPACITIES, Notice, check_free, listing


@takes_inputs
def import_gtfs(
    feed: Inputs,
    out: Annotated[Path, Option(help="A folder for the scenario, or a name that ends in .zip.")],
    more_feeds: Annotated[
        list[Path] | None, Argument(metavar="[FEED ...]", help="Further feeds for the same network.")
    ] = None,
    date: Annotated[str | None, Option(help="As in 2018-06-13. Default: a weekday of the main timetable.")] = None,
    start: Annotated[str, Option(help="The start of the window.")] = "07:00",
    end: Annotated[str, Option(help="Its end, which may be past midnight.")] = "09:00",
    merge_metres: Annotated[float, Option(help="Platforms this close become one stop.")] = 100,
    walk_metres: Annotated[float, Option(help="Stops this close are joined by walks.")] = 400,
    vehicle_capacity: Annotated[
        list[str] | None, Option(metavar="MODE=N", help=f"For {', '.join(VEHICLE_CAPACITIES)}.")
    ] = None,
    trips: Annotated[float | None, Option(help="Synthetic trips an hour, when there is no --demand.")] = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Turn one or more GTFS feeds into a scenario."""
    feed.protect(out, FILE_NAMES)
    protect(more_feeds or [], out, FILE_NAMES)
    check_free(out, FILE_NAMES, force)
    imported = solver_core.import_gtfs(
        [feed.scenario, *(more_feeds or [])],
        date=date,
        start=start,
        end=end,
        merge_metres=merge_metres,
        walk_metres=walk_metres,
        vehicle_capacities=assignments("--vehicle-capacity", vehicle_capacity, "bus=90"),
        trips=trips,
        encoding=feed.encoding,
    )
    scenario = feed.applied(imported.scenario)
    solver_core.write_scenario(scenario, out, force=force)
    summary = replace(imported, scenario=scenario).summary()
    strangers = scenario.demand.unknown_stops
    if strangers:
        text = f"The demand names stops that are not in the network: {listing(strangers)}."
        summary["warnings"].append(Notice(text, "unknown_stops", stops=list(strangers)))
    rows = [
        ("Service", scenario.description),
        ("Departures", departures(imported)),
        ("Network", "{stops:,} stops, and {lines:,} lines on {routes:,} routes".format(**summary)),
        ("Demand", f"{numbers.whole(summary['demand'])} trips an hour{demand_mark(scenario)}"),
        ("Needs a look", f"{len(imported.warnings)} in the warnings above" if imported.warnings else "nothing"),
        ("Written to", str(out)),
    ]
    routine = [*_under("Routine tidying", imported.tidying), *_under("Not used", imported.unused)]
    finish(summary, as_json, rows, routine)


def _under(heading: str, notes: Sequence[str]) -> Rows:
    """A row for each note, with the heading beside the first."""
    return [(heading if place == 0 else "", note) for place, note in enumerate(notes)]
