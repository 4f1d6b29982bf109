"""A project that is open in one tab: its history, and how it stands with the store."""

import secrets
from typing import NamedTuple

from explorer.state.database import NotSaved
from explorer.state.store import UNDO_STEPS, Store, Stored
from solver_core import BASELINE, Project, SolverOptions

OWN = "own-"  # the start of the URL's name for a project that could not be stored
GIVEN = "given"  # the URL's name for a project file given on the command line
CAUGHT_UP = "This project was changed in another tab. This tab has caught up, and shows it as it is now."
FORKED = "This project was changed in another tab too. The work in this tab goes on as a separate project."
DELETED = "This project was deleted elsewhere. It is still open here, and your next change saves it anew."


class _Step(NamedTuple):
    label: str
    project: Project


class Document:
    """Its history is the store's while all of it is saved, and otherwise in memory."""

    def __init__(self, store: Store, project: Project, sample: str = "", *, given: bool = False) -> None:
        self.project = project
        self.sample = sample  # its name in a link, if it is a sample that nobody has kept
        self._given = given  # it is the project that the app was started with, unchanged
        self.alternative = BASELINE  # the one in hand
        self.options = SolverOptions()
        self.unsaved = ""  # why the store lacks the latest change
        self._store = store
        self._stored: Stored | None = None
        self._own = OWN + secrets.token_hex(3)
        self._past: list[_Step] = []
        self._future: list[_Step] = []

    @classmethod
    def opened(cls, store: Store, project_id: str) -> "Document":
        """Raises InputError if the store has no such project, or cannot read it."""
        stored = store.open(project_id)
        document = cls(store, stored.project)
        document._stored = stored
        document.hold(stored.place.get("alternative", BASELINE))
        return document

    @property
    def id(self) -> str:
        """In the store; empty if it is not there."""
        return self._stored.id if self._stored else ""

    @property
    def key(self) -> str:
        return self.sample or self.id or (GIVEN if self._given else self._own)

    @property
    def as_given(self) -> bool:
        """Whether it came with the app or its command line, and nobody has kept anything of it."""
        return bool(self.sample) or self._given

    @property
    def labels(self) -> tuple[str, str]:
        """What Undo would take back and Redo would make again; empty for nothing."""
        if self._stored and not self.unsaved:
            return self._stored.undo, self._stored.redo
        return self._past[-1].label if self._past else "", self._future[-1].label if self._future else ""

    def hold(self, alternative: str) -> None:
        """Take an alternative in hand, or the baseline if the project has none of that name."""
        self.alternative = alternative if alternative in self.project.names else BASELINE

    def remember_place(self) -> None:
        if self._stored:
            self._store.remember_place(self.id, {"alternative": self.alternative})

    def create(self, *, shared: bool) -> None:
        """Put it in the store as a new project. If that fails, it stays in hand and `unsaved` says why."""
        self.sample = ""
        self._given = False
        try:
            self._saved(self._store.create(self.project, shared=shared, place={"alternative": self.alternative}))
        except NotSaved as error:
            self.unsaved = str(error)

    def commit(self, project: Project, label: str, alternative: str, *, shared: bool) -> None:
        """One step that can be undone. Raises Conflict, and changes nothing, if another tab was first."""
        step = _Step(label, self.project)
        self._write(project, label, alternative, shared)
        if (self.sample or self.unsaved) and project is not step.project:
            self._past = [*self._past, step][-UNDO_STEPS:]
            self._future = []

    def travel(self, *, back: bool, shared: bool) -> None:
        """Undo or redo, and take in hand the alternative that this changes. Raises Conflict or NotSaved."""
        label = self.labels[0 if back else 1]
        if not label:
            return
        if self._stored and not self.unsaved:
            stored = (self._store.undo if back else self._store.redo)(self.id, self._stored.revision)
            self.alternative = self._touched(stored.project)
            self.project = stored.project
            self._saved(stored)
            self.remember_place()
            return

        source, target = (self._past, self._future) if back else (self._future, self._past)
        step = _Step(label, self.project)
        project = source[-1].project
        self._write(project, f"{'undo' if back else 'redo'} {label}", self._touched(project), shared)
        if self.sample or self.unsaved:
            source.pop()
            target.append(step)

    def catch_up(self, *, shared: bool) -> str:
        """Take up what another tab did. Returns what to tell the visitor, or nothing if nothing happened."""
        if not self._stored:
            return ""
        revision = self._store.revision(self.id)
        if revision == self._stored.revision:
            return ""
        if revision is None:
            self._stored = None
            self.unsaved = DELETED
            return DELETED
        if self.unsaved:
            self._stored, self.project = None, self.project.with_name(copy_name(self.project.name))
            self.create(shared=shared)
            return FORKED

        self._saved(stored := self._store.open(self.id))
        self.project = stored.project
        self.hold(self.alternative)
        return CAUGHT_UP

    def _write(self, project: Project, label: str, alternative: str, shared: bool) -> None:
        if self._stored:
            try:
                place = {"alternative": alternative}
                self._saved(self._store.save(self.id, self._stored.revision, project, label, place=place))
            except NotSaved as error:
                self.unsaved = str(error)
        self.project = project
        self.alternative = alternative
        if not self._stored and not self.sample:
            self.create(shared=shared)

    def _saved(self, stored: Stored) -> None:
        self._stored = stored
        self.unsaved = ""
        self._past = []
        self._future = []

    def _touched(self, project: Project) -> str:
        different = [each.name for each in project.alternatives if each not in self.project.alternatives]
        return next((name for name in (*different, self.alternative) if name in project.names), BASELINE)


def copy_name(name: str) -> str:
    return f"{name[:100]} (copy)"
