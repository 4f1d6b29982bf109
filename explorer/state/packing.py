"""Projects as the store holds them: a zip of the baseline's tables, and a small document with all the rest.

The zip is named by its digest, so a change of parameters, costs or alternatives does not write it again.
"""

import hashlib
import json
import threading
import zlib
from collections.abc import Callable
from dataclasses import asdict, dataclass, fields, replace
from typing import Any
from weakref import WeakKeyDictionary

from cachetools import LRUCache

from solver_core import (
    DemandNote,
    InputError,
    Parameters,
    Project,
    Scenario,
    Service,
    project_document,
    project_from,
    read_scenario,
    scenario_zip,
)

KEPT_BASELINES = 8
KEPT_STEPS = 16  # on each
_SETTINGS = (
    "name",
    "description",
    "currency",
    "synthetic_demand",
    "estimated_demand",
    "synthetic_counts",
    "guessed_routes",
)
_TABLES = [each.name for each in fields(Scenario) if each.name not in (*_SETTINGS, "parameters", "service", "notes")]


@dataclass(frozen=True)
class Packed:
    """`digest` names the zip of the tables, which `tables` makes or fetches only if it is needed."""

    digest: str
    document: bytes
    tables: Callable[[], bytes]


class Packer:
    """Packs and unpacks, and hands back the very objects that it has seen: results are cached by network object."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._digests: WeakKeyDictionary[Scenario, str] = WeakKeyDictionary()  # of baselines that anyone still holds
        self._recent: LRUCache[str, LRUCache[bytes, Project]] = LRUCache(KEPT_BASELINES)

    def pack(self, project: Project) -> Packed:
        baseline = project.baseline
        settings = {name: getattr(baseline, name) for name in _SETTINGS}
        document = {
            "project": project_document(project),
            "settings": settings,
            "parameters": asdict(baseline.parameters),
            "service": baseline.service.settings,
            "notes": [{"text": note, "of_demand": isinstance(note, DemandNote)} for note in baseline.notes],
        }
        packed = zlib.compress(json.dumps(document).encode(), 1)
        for known, digest in self._known():
            if all(getattr(known, name) is getattr(baseline, name) for name in _TABLES):
                return Packed(digest, packed, lambda: _tables_zip(baseline))
        tables = _tables_zip(baseline)
        return Packed(hashlib.sha256(tables).hexdigest(), packed, lambda: tables)

    def unpack(self, packed: Packed) -> Project:
        """Raises InputError if it is damaged."""
        with self._lock:
            steps = self._recent.get(packed.digest)
            project: Project | None = steps.get(packed.document) if steps else None
        if project:
            return project
        known = [scenario for scenario, digest in self._known() if digest == packed.digest]
        source = b"" if known else packed.tables()
        try:
            tables = known[-1] if known else read_scenario(source)
            document = json.loads(zlib.decompress(packed.document))
            notes = tuple((DemandNote if note["of_demand"] else str)(note["text"]) for note in document["notes"])
            parameters = Parameters(**document["parameters"])
            service = _service_of(document)
            baseline = replace(tables, parameters=parameters, service=service, notes=notes, **document["settings"])
        except (zlib.error, KeyError, TypeError, ValueError) as error:
            raise InputError("This project is damaged. Restore a backup, or open a copy that you saved.") from error
        return self.keep(packed, project_from(document["project"], baseline))

    def keep(self, packed: Packed, project: Project) -> Project:
        """Remember that `packed` stands for `project`, and return that."""
        with self._lock:
            self._digests[project.baseline] = packed.digest
            self._recent.setdefault(packed.digest, LRUCache(KEPT_STEPS))[packed.document] = project
        return project

    def _known(self) -> list[tuple[Scenario, str]]:
        with self._lock:
            return list(self._digests.items())


_digests: WeakKeyDictionary[Scenario, str] = WeakKeyDictionary()


def tables_digest(baseline: Scenario) -> str:
    """The name of the baseline's tables: the SHA-256 of their zip."""
    for known, digest in list(_digests.items()):
        if all(getattr(known, name) is getattr(baseline, name) for name in _TABLES):
            return digest
    _digests[baseline] = hashlib.sha256(_tables_zip(baseline)).hexdigest()
    return _digests[baseline]


def _service_of(document: dict[str, Any]) -> Service:
    """A project kept before scenario format 3 has its date and hours only in its description."""
    if "service" in document:
        return Service.from_settings(document["service"])
    return Service.from_description(document["settings"]["description"])


def _tables_zip(baseline: Scenario) -> bytes:
    blank: dict[str, Any] = {name: type(getattr(baseline, name))() for name in _SETTINGS} | {"name": "Tables"}
    return scenario_zip(replace(baseline, parameters=Parameters(), service=Service(), **blank))
