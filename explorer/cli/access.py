"""The command that says what residents can reach, and how many live near service."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

import solver_core
from explorer.cli.inputs import AsJson, Force, Inputs, takes_inputs
from explorer.cli.output import Rows, finish, finite, progress, tell
from explorer.common import numbers
from explorer.common.words import period_words
from solver_core import Project, check_free, csv_bytes, unknown
from solver_core.analysis.people.access import Access, checked_places
from solver_core.analysis.people.fairness import counted_column, policy_period
from solver_core.files.writing import write_files
from solver_core.scenario.schema import PLACES

Figures = dict[str, Any]


@takes_inputs
def access(
    inputs: Inputs,
    count: Annotated[str | None, Option(metavar="COLUMN", help="What to reach. Default: a project's, or jobs.")] = None,
    minutes: Annotated[float | None, Option(help="The longest trip. Default: a project's, or 45.")] = None,
    groups: Annotated[
        list[str] | None, Option("--group", metavar="COLUMN", help="A column with some group's residents.")
    ] = None,
    out: Annotated[Path | None, Option(help="Write places.csv, with each place's figures, to this folder.")] = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Find the jobs that residents can reach, and how many live near service. It needs no demand."""
    if out:
        inputs.protect(out, (PLACES.file,))
        check_free(out, [PLACES.file], force)
    project = _in_its_period(inputs)
    names: dict[str, str] = {}
    warnings = []
    if inputs.places:
        reading = inputs.read_places(project.baseline, groups or ())
        project = reading.with_groups(project.with_baseline(reading.scenario))
        names = dict(reading.names)
        warnings = list(reading.warnings)

    names |= {name: name for name in checked_places(project.baseline).numbers}
    counted = _column(count, names) if count else counted_column(project)
    if not count and counted != project.policy.count:
        tell(f"The places have no {project.policy.count}, so reach counts residents. Name a column with --count.")
    columns = {group: _column(group, names) for group in groups or project.policy.groups}
    with progress("Finding reach") as report:
        within = project.policy.minutes if minutes is None else minutes
        found = solver_core.access(project.baseline, counted, within, progress=report)
    if out:
        marks = {"synthetic_places": True} if found.scenario.synthetic_places else {}
        write_files(out, {PLACES.file: csv_bytes(found.table.assign(**marks))}, force=force)

    everyone = _figures(found, None)
    by_group = {group: _figures(found, column) for group, column in columns.items()}
    summary = {
        "period": project.period or None,
        "count": counted,
        "minutes": found.minutes,
        "places": len(found.places),
        **everyone,
        "groups": by_group,
        "synthetic_places": found.scenario.synthetic_places,
        "warnings": [*warnings, *found.warnings],
    }
    about = [("Places", numbers.whole(len(found.places)))]
    about += [("Period", period_words(project))] if project.week else []
    about += [("Written to", str(out))] if out else []
    finish(summary, as_json, about, _rows(found, [("All residents", everyone), *by_group.items()]), said=warnings)


def _in_its_period(inputs: Inputs) -> Project:
    """The project without --places. Of a week, the period in view is that of --in, or else the policy's."""
    saved = inputs.saved_project
    period = inputs.period
    if saved and inputs.all_periods:
        period = policy_period(saved)
        tell(f"Took {period_words(saved.in_period(period))}. Name another period with --in.")
    return inputs.without_places().changed(period=period).load_project()


def _column(asked: str, names: dict[str, str]) -> str:
    """The column of the places that is meant, by its name or its header in the file, in any case."""
    matching = [name for header, name in names.items() if header.casefold() == asked.strip().casefold()]
    if not matching:
        raise unknown("column of the places", asked, dict.fromkeys(names.values()))
    return names.get(asked, matching[0])


def _figures(found: Access, group: str | None) -> Figures:
    members = None if group is None else found.places.amounts(group)
    figures = {key: finite(value) for key, value in found.figures(members).items()}
    within = {f"{minutes:g}": finite(found.mean_reach(members, minutes)) for minutes in found.reach_within}
    return {**figures, "reach_within": within}


def _rows(found: Access, columns: list[tuple[str, Figures]]) -> Rows:
    """A column for all residents, and one for each group."""
    everyone = [figures for _, figures in columns]
    rows = [("", *(name for name, _ in columns)), ("Residents", *(numbers.whole(own["residents"]) for own in everyone))]
    for minutes in everyone[0]["reach_within"]:
        means = [own["reach_within"][minutes] for own in everyone]
        label = f"Mean reach in {minutes} minutes ({found.count})"
        rows.append((label, *("" if mean is None else numbers.whole(mean) for mean in means)))
    for key in ("near_service", "near_frequent_service"):
        counts = [(own[key], own["residents"] or 1) for own in everyone]
        cells = [f"{numbers.whole(near)} ({numbers.percent(near / residents)})" for near, residents in counts]
        rows.append((key.replace("_", " ").capitalize(), *cells))
    return rows
