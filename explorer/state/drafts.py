"""Work in progress, such as a table typed by hand or a search's result: put aside as it stands, and no step of Undo."""

import hashlib
import json
import zlib
from collections import defaultdict
from dataclasses import asdict
from typing import Any

from explorer import launch
from explorer.state.catalogue import GIVEN
from explorer.state.frequencies import demand_factor
from explorer.state.history import OWN
from explorer.state.links import CARRIED_CHANGES
from explorer.state.store import NotSaved, Store
from explorer.state.store.packing import pack_json, tables_digest, unpack_json
from solver_core import BASELINE, InputError, Project

DIGITS = 8  # a link rounds frequencies, so their last digits may differ after a reload


class Drafts:
    """One visitor's drafts. They go to the store, to outlast a reload. Any that it refuses wait here instead.

    Attributes:
        visitor: Whose they are, in the store.
        key: That of the project or sample in hand, whose drafts are read and written.
    """

    def __init__(self, store: Store, visitor: str, key: str) -> None:
        self.visitor = visitor
        self.key = key
        self._store = store
        self._waiting: dict[str, dict[str, bytes | None]] = defaultdict(dict)  # by key and name; None for a dropped one
        self._refusal = ""

    @property
    def problem(self) -> str:
        """Why a draft on what is in hand would not outlast a reload; empty if all would."""
        return self._refusal if any(self._waiting[self.key].values()) else ""

    def read(self, name: str) -> Any:
        """The draft of this name. None if there is none, or if it is damaged."""
        packed = self._all().get(name)
        try:
            return unpack_json(packed) if packed else None
        except (zlib.error, ValueError):
            return None

    def write(self, name: str, value: Any) -> None:
        """Keep a draft, or drop it for None. A page may do so at every redraw: only a change is written."""
        packed = None if value is None else pack_json(value)
        if packed != self._all().get(name):
            self._put(name, packed)

    def move_to(self, key: str) -> None:
        """Bring the drafts along if what is in hand has a new key, as a sample has once it is kept."""
        if key == self.key:
            return
        moving = self._all()
        for name in moving:
            self._put(name, None)
        self.key = key
        for name, packed in moving.items():
            self._put(name, packed)

    def _all(self) -> dict[str, bytes | None]:
        """The packed drafts by name. Those that wait here are newer than the store's."""
        try:
            stored = self._store.drafts(self.visitor, _subject(self.key))
        except InputError:
            stored = {}
        return {**stored, **self._waiting[self.key]}

    def _put(self, name: str, packed: bytes | None) -> None:
        waiting = self._waiting[self.key]
        waiting[name] = packed
        if self.key.startswith(OWN):  # the project itself will not outlast the tab, and the page says so
            return
        try:
            self._store.save_draft(self.visitor, _subject(self.key), name, packed)
        except NotSaved as error:
            self._refusal = str(error)
        else:
            del waiting[name]


def fingerprint_of(project: Project, name: str) -> str:
    """A text that is the same, in any process, for the same tables, parameters and service in one alternative.

    Names and costs play no part. Levels of service count by where they end up, since a link may reach the same ones
    by other changes.
    """
    scenario = project.scenario(name)
    changes = () if name == BASELINE else project.alternative(name).changes
    other_changes = [change.saved() for change in changes if not isinstance(change, CARRIED_CHANGES)]
    levels = [demand_factor(changes), *scenario.frequency, *scenario.network.vehicle_capacity, *scenario.fare]
    facts = [
        tables_digest(project.baseline),
        asdict(scenario.parameters),
        scenario.service.settings,
        scenario.guessed_routes,
        other_changes,
        [f"{level:.{DIGITS}g}" for level in levels],
    ]
    return _digest(facts)


def _subject(key: str) -> str:
    """What the store files drafts under. Every file given on the command line has the same key, so add its lines."""
    opened = launch.opening.scenario
    if opened and key in (GIVEN, launch.OPENED):
        return f"{key} {_digest([opened.name, *opened.network.line_ids])}"
    return key


def _digest(facts: list[Any]) -> str:
    text = json.dumps(facts, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:32]
