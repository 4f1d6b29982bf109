"""A project as one zip: project.json, beside a folder `baseline` that is an ordinary scenario."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from typing import Any

from solver_core.errors import InputError
from solver_core.files.archive import Source, open_archive, read_bytes
from solver_core.files.scenarios import read_scenario, scenario_files
from solver_core.files.writing import write_files, zip_bytes
from solver_core.scenario.changes.base import Change
from solver_core.scenario.project import Alternative, Costs, Project
from solver_core.scenario.scenario import Scenario

FORMAT = 1
PROJECT_FILE = "project.json"


def project_document(project: Project) -> dict[str, Any]:
    """Everything in a project but its baseline, as JSON can hold it.

    Args:
        project: The project.

    Returns:
        Its `format`, `name`, `costs` and `alternatives`: the contents of project.json.
    """
    alternatives = [
        {"name": each.name, "changes": [change.saved() for change in each.changes]} for each in project.alternatives
    ]
    return {"format": FORMAT, "name": project.name, "costs": asdict(project.costs), "alternatives": alternatives}


def project_from(document: Mapping[str, Any], baseline: Scenario) -> Project:
    """Make a project again from what `project_document` gave.

    Args:
        document: The contents of project.json.
        baseline: The scenario that its alternatives change.

    Returns:
        The project.

    Raises:
        InputError: If the document is damaged or newer, or its changes do not fit the baseline.
    """
    try:
        if document["format"] != FORMAT:
            raise InputError(
                f"format {document['format']} is not one that this release reads. Upgrade Transit Explorer."
            )
        alternatives = [
            Alternative(each["name"], tuple(map(Change.restored, each["changes"]))) for each in document["alternatives"]
        ]
        project = Project(document["name"], baseline, tuple(alternatives), Costs(**document.get("costs", {})))
        return project.with_baseline(baseline)  # which checks every change against it
    except InputError as error:
        raise InputError(f"{PROJECT_FILE}: {error}") from error
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{PROJECT_FILE} is damaged: {error} is missing or bad. Save the project again.") from error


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
    return project_from(document, read_scenario(source))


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
    baseline = {f"baseline/{name}": data for name, data in scenario_files(project.baseline).items()}
    return {PROJECT_FILE: json.dumps(project_document(project), indent=1, ensure_ascii=False).encode(), **baseline}
