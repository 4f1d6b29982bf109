"""Projects as the disk holds them: a zip of the baseline's tables, and a small document with all the rest.

With a week, the zip has every period's tables, laid out as in a saved project. It is named by its digest, so a
change of parameters, costs or alternatives does not write it again.
"""

import hashlib
import json
import threading
import zlib
from collections.abc import Callable
from dataclasses import asdict, fields, replace
from functools import partial
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from solver_core import (
    DemandNote,
    InputError,
    Notice,
    Parameters,
    Project,
    Scenario,
    Service,
    Week,
    project_document,
    project_from,
    scenario_zip,
)
from solver_core.files.projects import baseline_files, read_baselines
from solver_core.files.writing import zip_bytes
from solver_core.scenario.provenance import Provenance

DAMAGED = "This project is damaged. Restore a backup, or open a copy that you saved."
_SETTINGS = (
    "name",
    "description",
    "currency",
    "synthetic_demand",
    "estimated_demand",
    "synthetic_counts",
    "synthetic_places",
    "guessed_routes",
)
_IN_DOCUMENT = (*_SETTINGS, "parameters", "service", "notes", "provenance")
_IN_ZIP = [field.name for field in fields(Scenario) if field.name not in _IN_DOCUMENT]

Baselines = Scenario | Week
"""What a project's alternatives change."""

# Zipping a city takes seconds, so a digest is remembered for as long as anyone holds its baselines.
_digests: WeakKeyDictionary[Baselines, str] = WeakKeyDictionary()
_digests_lock = threading.Lock()


class Packed(NamedTuple):
    """A project as bytes."""

    digest: str  # the name of the zip
    document: bytes
    tables: Callable[[], bytes]  # makes or fetches the zip, which is seldom needed


def baselines_of(project: Project) -> Baselines:
    return project.week or project.baseline


def pack(project: Project) -> Packed:
    """The project as bytes. Tables that were packed or unpacked before are not zipped again."""
    baselines = baselines_of(project)
    first, *later = map(_beside_the_tables, _each(baselines))
    document = {"project": project_document(project), **first}
    if later:
        document["later_periods"] = later
    digest, tables = _digest_and_zip(baselines)
    return Packed(digest, pack_json(document), tables)


def unpack(packed: Packed, same_tables: Baselines | None = None) -> Project:
    """The inverse of `pack`. Raises InputError if it is damaged.

    `same_tables` has this digest, if such baselines are at hand. It saves reading the zip.
    """
    zipped = b"" if same_tables else packed.tables()
    try:
        document = unpack_json(packed.document)
        parts = [document, *document.get("later_periods", [])]
        blanks = _each(same_tables) if same_tables else read_baselines(zipped, len(parts))
        baselines = [_filled_in(blank, part) for blank, part in zip(blanks, parts, strict=True)]
    except (zlib.error, KeyError, TypeError, ValueError) as error:
        raise InputError(DAMAGED) from error
    project = project_from(document["project"], baselines)
    _remember_digest(baselines_of(project), packed.digest)
    return project


def tables_digest(baselines: Baselines) -> str:
    """The name of a baseline's tables, or of a week's: the SHA-256 of their zip."""
    digest, _ = _digest_and_zip(baselines)
    return digest


def pack_json(value: Any) -> bytes:
    """A value as compressed JSON. NumPy's numbers and arrays count as numbers and lists."""
    text = json.dumps(value, default=_from_numpy)
    return zlib.compress(text.encode(), level=1)


def unpack_json(packed: bytes) -> Any:
    """The inverse of `pack_json`. Raises zlib.error or ValueError if it is damaged."""
    return json.loads(zlib.decompress(packed))


def _from_numpy(value: object) -> Any:
    if not isinstance(value, np.generic | np.ndarray):
        raise TypeError(f"JSON cannot hold a {type(value).__name__}.")
    return value.tolist()


def _each(baselines: Baselines) -> list[Scenario]:
    return list(baselines.baselines.values()) if isinstance(baselines, Week) else [baselines]


def _beside_the_tables(baseline: Scenario) -> dict[str, Any]:
    """What the document holds of one scenario."""
    return {
        "settings": {name: getattr(baseline, name) for name in _SETTINGS},
        "parameters": asdict(baseline.parameters),
        "service": baseline.service.settings,
        "provenance": baseline.provenance.settings,
        "notes": [_saved_note(note) for note in baseline.notes],
    }


def _filled_in(tables: Scenario, part: dict[str, Any]) -> Scenario:
    """A scenario with these tables, and with what `_beside_the_tables` gave."""
    return replace(
        tables,
        parameters=Parameters(**part["parameters"]),
        service=_service_of(part),
        notes=tuple(_restored_note(note) for note in part["notes"]),
        provenance=Provenance.from_settings(part.get("provenance", {})),
        **part["settings"],
    )


def _digest_and_zip(baselines: Baselines) -> tuple[str, Callable[[], bytes]]:
    """The digest of the tables, and a function that gives their zip."""
    with _digests_lock:
        known = list(_digests.items())
    for other, digest in known:
        if _share_their_tables(other, baselines):
            _remember_digest(baselines, digest)
            return digest, partial(_tables_zip, baselines)

    zipped = _tables_zip(baselines)
    digest = hashlib.sha256(zipped).hexdigest()
    _remember_digest(baselines, digest)
    return digest, lambda: zipped


def _share_their_tables(one: Baselines, other: Baselines) -> bool:
    if len(_each(one)) != len(_each(other)):
        return False
    pairs = zip(_each(one), _each(other), strict=True)
    return all(getattr(mine, name) is getattr(theirs, name) for mine, theirs in pairs for name in _IN_ZIP)


def _remember_digest(baselines: Baselines, digest: str) -> None:
    with _digests_lock:
        _digests[baselines] = digest


def _tables_zip(baselines: Baselines) -> bytes:
    """The zip, with blanks for all that the document holds, so that it depends on the tables alone."""
    blanked = [_blanked(scenario) for scenario in _each(baselines)]
    return zip_bytes(baseline_files(blanked)) if len(blanked) > 1 else scenario_zip(blanked[0])


def _blanked(baseline: Scenario) -> Scenario:
    blanks: dict[str, Any] = {name: type(getattr(baseline, name))() for name in _SETTINGS}
    blanks["name"] = "Tables"
    return replace(baseline, parameters=Parameters(), service=Service(), provenance=Provenance(), **blanks)


def _saved_note(note: str) -> dict[str, Any]:
    saved: dict[str, Any] = {"text": note, "of_demand": isinstance(note, DemandNote)}
    if isinstance(note, Notice):
        saved["kind"] = note.kind
        saved["data"] = dict(note.data)
    return saved


def _restored_note(saved: dict[str, Any]) -> str:
    """A note with no kind was plain text, or was stored in format 1."""
    text: str = saved["text"]
    if "kind" not in saved:
        return DemandNote(text) if saved["of_demand"] else text
    note_class = DemandNote if saved["of_demand"] else Notice
    return note_class(text, saved["kind"], **saved["data"])


def _service_of(document: dict[str, Any]) -> Service:
    """A project kept before scenario format 3 has its date and hours only in its description."""
    if "service" in document:
        return Service.from_settings(document["service"])
    return Service.from_description(document["settings"]["description"])
