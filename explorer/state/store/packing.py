"""Projects as the disk holds them: a zip of the baseline's tables, and a small document with all the rest.

The zip is named by its digest, so a change of parameters, costs or alternatives does not write it again.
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
    project_document,
    project_from,
    read_scenario,
    scenario_zip,
)

DAMAGED = "This project is damaged. Restore a backup, or open a copy that you saved."
_SETTINGS = (
    "name",
    "description",
    "currency",
    "synthetic_demand",
    "estimated_demand",
    "synthetic_counts",
    "guessed_routes",
)
_IN_DOCUMENT = (*_SETTINGS, "parameters", "service", "notes")
_IN_ZIP = [field.name for field in fields(Scenario) if field.name not in _IN_DOCUMENT]

# Zipping a city takes seconds, so a baseline's digest is remembered for as long as anyone holds the baseline.
_digests: WeakKeyDictionary[Scenario, str] = WeakKeyDictionary()
_digests_lock = threading.Lock()


class Packed(NamedTuple):
    """A project as bytes."""

    digest: str  # the name of the zip
    document: bytes
    tables: Callable[[], bytes]  # makes or fetches the zip, which is seldom needed


def pack(project: Project) -> Packed:
    """The project as bytes. Tables that were packed or unpacked before are not zipped again."""
    baseline = project.baseline
    document = pack_json(
        {
            "project": project_document(project),
            "settings": {name: getattr(baseline, name) for name in _SETTINGS},
            "parameters": asdict(baseline.parameters),
            "service": baseline.service.settings,
            "notes": [_saved_note(note) for note in baseline.notes],
        }
    )
    digest, tables = _digest_and_zip(baseline)
    return Packed(digest, document, tables)


def unpack(packed: Packed, same_tables: Scenario | None = None) -> Project:
    """The inverse of `pack`. Raises InputError if it is damaged.

    `same_tables` is a scenario with this digest, if one is at hand. It saves reading the zip.
    """
    zipped = b"" if same_tables else packed.tables()
    try:
        document = unpack_json(packed.document)
        baseline = replace(
            same_tables or read_scenario(zipped),
            parameters=Parameters(**document["parameters"]),
            service=_service_of(document),
            notes=tuple(_restored_note(note) for note in document["notes"]),
            **document["settings"],
        )
    except (zlib.error, KeyError, TypeError, ValueError) as error:
        raise InputError(DAMAGED) from error
    _remember_digest(baseline, packed.digest)
    return project_from(document["project"], baseline)


def tables_digest(baseline: Scenario) -> str:
    """The name of the baseline's tables: the SHA-256 of their zip."""
    digest, _ = _digest_and_zip(baseline)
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


def _digest_and_zip(baseline: Scenario) -> tuple[str, Callable[[], bytes]]:
    """The digest of the baseline's tables, and a function that gives their zip."""
    with _digests_lock:
        known = list(_digests.items())
    for other, digest in known:
        if all(getattr(other, name) is getattr(baseline, name) for name in _IN_ZIP):
            _remember_digest(baseline, digest)
            return digest, partial(_tables_zip, baseline)

    zipped = _tables_zip(baseline)
    digest = hashlib.sha256(zipped).hexdigest()
    _remember_digest(baseline, digest)
    return digest, lambda: zipped


def _remember_digest(baseline: Scenario, digest: str) -> None:
    with _digests_lock:
        _digests[baseline] = digest


def _tables_zip(baseline: Scenario) -> bytes:
    """The baseline's zip with blanks for all that the document holds, so that it depends on the tables alone."""
    blanks: dict[str, Any] = {name: type(getattr(baseline, name))() for name in _SETTINGS}
    blanks["name"] = "Tables"
    return scenario_zip(replace(baseline, parameters=Parameters(), service=Service(), **blanks))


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
