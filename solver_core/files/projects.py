"""A project as one zip: project.json, beside a folder `baseline` that is an ordinary scenario.

In a project with a week, `baseline` is one of its periods. Each of the others has a folder in `periods`, which is named
by its place in the week and holds only what is its own.
"""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, replace
from os import PathLike
from pathlib import Path
from typing import Any

from solver_core.errors import InputError
from solver_core.files.archive import Source, open_archive, open_folders, read_bytes
from solver_core.files.scenarios import period_files, read_period, read_scenario, scenario_files
from solver_core.files.settings import SETTINGS_FILE
from solver_core.files.writing import write_files, zip_bytes
from solver_core.notices import Notice
from solver_core.scenario.changes.base import Change
from solver_core.scenario.project import Alternative, Costs, Project
from solver_core.scenario.projects.brief import Brief
from solver_core.scenario.projects.periods import Period, in_order
from solver_core.scenario.projects.policy import Policy
from solver_core.scenario.projects.week import Week
from solver_core.scenario.scenario import Scenario

FORMAT = 2
FORMATS = (1, 2)  # that are read. Format 1 has no periods
PROJECT_FILE = "project.json"


def project_document(project: Project) -> dict[str, Any]:
    """Everything in a project but its baseline, as JSON can hold it.

    Args:
        project: The project.

    Returns:
        Its `format`, `name`, `costs`, `periods`, `policy`, `brief` and `alternatives`: the contents of project.json.
    """
    alternatives = [_saved(alternative) for alternative in project.alternatives]
    costs = {**asdict(project.costs), "per_hour_by_mode": dict(project.costs.per_hour_by_mode)}
    periods = [asdict(period) for period in project.periods] if project.week else []
    return {
        "format": FORMAT,
        "name": project.name,
        "costs": costs,
        "periods": periods,
        "policy": asdict(project.policy),
        "brief": asdict(project.brief),
        "alternatives": alternatives,
    }


def project_from(document: Mapping[str, Any], baseline: Scenario | Sequence[Scenario]) -> Project:
    """Make a project again from what `project_document` gave.

    Args:
        document: The contents of project.json.
        baseline: The scenario that its alternatives change; or with a week, that of each period in order.

    Returns:
        The project. A week's busiest period is in view.

    Raises:
        InputError: If the document is damaged or newer, or its changes do not fit the baseline.
    """
    baselines = [baseline] if isinstance(baseline, Scenario) else list(baseline)
    with _naming_the_file():
        periods = _periods(document)
        costs = Costs(**document.get("costs", {}))
        if periods:
            by_name = {period.name: scenario for period, scenario in zip(periods, baselines, strict=True)}
            project = Project.of_week(document["name"], Week(periods, by_name), costs)
        else:
            project = Project(document["name"], baselines[0], costs=costs)

        alternatives = [_restored(each) for each in document["alternatives"]]
        project = replace(project, alternatives=tuple(alternatives), policy=Policy(**document.get("policy", {})))
        project = replace(project, brief=Brief(**document.get("brief", {})))
        return project.with_baseline(project.baseline)  # which checks every change against it


def _saved(alternative: Alternative) -> dict[str, Any]:
    saved: dict[str, Any] = {"name": alternative.name, "changes": [change.saved() for change in alternative.changes]}
    if alternative.warnings:
        saved["warnings"] = [{"kind": warning.kind, "text": str(warning)} for warning in alternative.warnings]
    return saved


def _restored(saved: Mapping[str, Any]) -> Alternative:
    name = saved["name"]
    warnings = tuple(Notice(each["text"], str(each["kind"])) for each in saved.get("warnings", ()))
    return Alternative(name, tuple(map(Change.restored, saved["changes"])), warnings)


@contextmanager
def _naming_the_file() -> Iterator[None]:
    """Around the reading of project.json's contents, so that any fault is an InputError that names the file."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{PROJECT_FILE}: {error}") from error
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{PROJECT_FILE} is damaged: {error} is missing or bad. Save the project again.") from error


def _periods(document: Mapping[str, Any]) -> tuple[Period, ...]:
    """A document's periods as it lists them, if any. Raises InputError for a format that is not read."""
    if document["format"] not in FORMATS:
        raise InputError(f"format {document['format']} is not one that this release reads. Upgrade Transit Explorer.")
    listed = document.get("periods", []) if document["format"] > 1 else []
    periods = tuple(Period(**each) for each in listed)
    if periods:
        in_order(periods)  # so that too many are refused before any is read
    return periods


def is_project(source: Source) -> bool:
    """Whether a zip or folder holds a project, and not a scenario or anything else.

    Args:
        source: A path, or a zip's bytes. One that cannot be read is no project.
    """
    try:
        return bool(open_archive(source, PROJECT_FILE))
    except InputError:
        return False


def read_project(source: Source) -> Project:
    """Open a saved project.

    Args:
        source: Its zip, the zip's bytes, or a folder that it was unpacked into.

    Returns:
        The project, with its baseline and alternatives.

    Raises:
        InputError: If it is no project, is damaged, or is of a newer release.
    """
    if not isinstance(source, bytes) and not Path(source).is_dir():
        source = read_bytes(source)  # once, as it is opened twice
    try:
        document = json.loads(open_archive(source, PROJECT_FILE)[PROJECT_FILE])
    except (json.JSONDecodeError, UnicodeDecodeError, RecursionError) as error:
        raise InputError(f"{PROJECT_FILE} is damaged: {error}. Save the project again.") from error
    with _naming_the_file():
        periods = _periods(document)
    return project_from(document, read_baselines(source, len(periods) or 1))


def read_baselines(source: Source, count: int) -> list[Scenario]:
    """The scenarios of so many periods, in order, from the files that `baseline_files` gave.

    Raises:
        InputError: If a period's folder is missing, or one of its files has a fault.
    """
    base = read_scenario(source)
    if count == 1:
        return [base]

    folders = open_folders(source, SETTINGS_FILE)
    names = [_folder_name(place) for place in range(count)]
    missing = [name for name in names if name not in folders]
    if len(missing) != 1:
        raise InputError(
            f"The project has {count} periods, so it needs 'baseline' and a folder in 'periods' for each other. "
            f"Of those it has {count - len(missing)}. Save the project again."
        )

    baselines = []
    for name in names:
        try:
            baselines.append(read_period(folders[name], base) if name in folders else base)
        except InputError as error:
            raise type(error)(f"periods/{name}: {error}") from error
    return baselines


def baseline_files(baselines: Sequence[Scenario]) -> dict[str, bytes]:
    """The files of each period's scenario, by path. The one with most service is written whole, as `baseline`."""
    whole = max(baselines, key=lambda scenario: scenario.fleet)
    files = {f"baseline/{name}": data for name, data in scenario_files(whole).items()}
    for place, scenario in enumerate(baselines):
        if place != baselines.index(whole):
            files |= {f"periods/{_folder_name(place)}/{name}": data for name, data in period_files(scenario).items()}
    return files


def _folder_name(place: int) -> str:
    return f"{place + 1:02}"


def write_project(project: Project, target: str | PathLike[str], *, force: bool = False) -> None:
    """Save a project as one zip, whole or not at all.

    Args:
        project: What to save.
        target: A file whose name ends in .zip.
        force: Whether a file that is there may be replaced.

    Raises:
        InputError: If the name has another ending, a file is in the way, or the place cannot be written to.
    """
    if Path(target).suffix.lower() != ".zip":
        raise InputError(f"A project is saved as one zip. Give {target} the ending .zip.")
    write_files(target, _files(project), force=force)


def project_zip(project: Project) -> bytes:
    """Save a project in memory.

    Args:
        project: What to save.

    Returns:
        A zip's bytes, which `read_project` opens again unchanged.
    """
    return zip_bytes(_files(project))


def _files(project: Project) -> dict[str, bytes]:
    baseline = baseline_files(list(project.scenarios().values()))
    return {PROJECT_FILE: json.dumps(project_document(project), indent=1, ensure_ascii=False).encode(), **baseline}
