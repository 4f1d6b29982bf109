"""One project's steps, as one tab walks them with Undo and Redo."""

import secrets
from collections.abc import Callable
from contextlib import suppress

from explorer.state.store import NotSaved, Store, Stored, owners
from explorer.state.store.drafts import LOCAL
from solver_core import BASELINE, InputError, Project

OWN = "own-"  # the start of the key of a project that could not be stored
CAUGHT_UP = "This project was changed in another tab. This tab has caught up, and shows it as it is now."
OWNER_CHANGED = "Its owner has changed this project. You now see it as it is."
FORKED = "This project was changed in another tab too. The work in this tab goes on as a separate project."
DELETED = "This project was deleted elsewhere. It is still open here, and your next change saves it anew."


class History:
    """The steps are always in a store: the one on disk, or a scratch store of this tab's own.

    They are in the scratch store in two cases. A sample stays there until somebody keeps it. Work that the disk
    refuses goes on there, and each later step tries the disk again; the first to succeed saves it all as one step.

    Somebody else's project is only viewed: it has nothing to undo, and the first step makes a copy.

    Attributes:
        alternative: The name of the one in hand, which may be the baseline.
        given: The key of the sample or file that this is, until it is kept. Empty for a project of the visitor's.
        unsaved: Why the disk lacks the latest change. Empty if it has it, and for what is `given`.
    """

    def __init__(self, disk: Store, start: Stored | Project, *, visitor: str, given: str = "") -> None:
        """Start from a project that `disk` has opened, or in memory from one that it does not have."""
        self.alternative = BASELINE
        self.given = given
        self.unsaved = ""
        self._disk = disk
        self._visitor = visitor
        self._own_key = OWN + secrets.token_hex(3)
        self._store = disk  # where the steps are
        self._step: Stored  # the one that this tab is at
        self._saved: Stored | None = None  # the step on disk that this tab was at last
        if isinstance(start, Stored):
            self._go_on_on_disk(start)
            self.hold(start.place.get("alternative", BASELINE))
        else:
            self._go_on_in_memory(start)

    @property
    def project(self) -> Project:
        return self._step.project

    @property
    def id(self) -> str:
        """The project's id on disk; empty if it has none."""
        return self._saved.id if self._saved else ""

    @property
    def key(self) -> str:
        """What links and pickers know it by."""
        return self.given or self.id or self._own_key

    @property
    def in_memory(self) -> bool:
        """Whether its steps would be lost with this object."""
        return self._store is not self._disk

    @property
    def viewing(self) -> bool:
        """Whether the project is somebody else's, which this tab must not change."""
        return bool(self._saved and not owners.may_change(self._saved.owner, self._visitor))

    @property
    def open_to_all(self) -> bool:
        """Whether the project has no owner, so that anyone with its link may change it."""
        return bool(self._saved and self._saved.owner is None)

    @property
    def undo_label(self) -> str:
        """What Undo would take back; empty for nothing."""
        return "" if self.viewing else self._step.undo

    @property
    def redo_label(self) -> str:
        """What Redo would make again; empty for nothing."""
        return "" if self.viewing else self._step.redo

    def hold(self, alternative: str) -> None:
        """Take an alternative in hand, or the baseline if there is none of that name."""
        self.alternative = alternative if alternative in self.project.names else BASELINE

    def choose(self, alternative: str) -> None:
        """`hold` an alternative, and have the project open at it next time."""
        self.hold(alternative)
        if self._saved and not self.viewing:
            self._disk.remember_place(self.id, {"alternative": self.alternative})

    def add(self, project: Project, label: str, alternative: str) -> None:
        """Make `project` the next step. Raises Conflict, and changes nothing, if another tab was first."""
        if not self.given:
            self._try_disk(project, label, alternative)
        if self.in_memory:
            self._step = self._store.save(self._step.id, self._step.revision, project, label)
        self.alternative = alternative

    def undo(self) -> None:
        """Go back a step, if there is one. Raises Conflict or NotSaved."""
        if self.undo_label:
            self._walk(self._store.undo, f"undo {self.undo_label}")

    def redo(self) -> None:
        """Take again the step last undone, if there is one. Raises Conflict or NotSaved."""
        if self.redo_label:
            self._walk(self._store.redo, f"redo {self.redo_label}")

    def keep(self, name: str) -> None:
        """Put it on disk as a new project of this name. If that fails, it stays in hand and `unsaved` says why."""
        self.given = ""
        self._saved = None
        self._try_disk(self.project.with_name(name), "", self.alternative)

    def save_again(self) -> None:
        """Try the disk with work that it refused. Raises Conflict."""
        if self.unsaved:
            self._try_disk(self.project, "the changes that were saved late", self.alternative)

    def catch_up(self) -> str:
        """Take up what another tab did. Returns what to tell the visitor, or nothing if nothing happened."""
        if not self._saved:
            return ""
        revision = self._disk.revision(self.id)
        if revision == self._saved.revision:
            return ""
        if revision is None:
            self._saved = None
            self._mark_unsaved(DELETED)
            return DELETED
        if self.unsaved:
            self.keep(copy_name(self.project.name))
            return FORKED
        self._go_on_on_disk(self._disk.open(self.id))
        self.hold(self.alternative)
        return OWNER_CHANGED if self.viewing else CAUGHT_UP

    def _walk(self, move: Callable[[str, int], Stored], label: str) -> None:
        """Undo or redo, and take in hand the alternative that this changes."""
        before = self.project
        self._step = move(self._step.id, self._step.revision)
        if not self.in_memory:
            self._saved = self._step
        changed = [each.name for each in self.project.alternatives if each not in before.alternatives]
        self.choose(changed[0] if changed else self.alternative)
        if self.unsaved:
            with suppress(InputError):  # another tab was first, which the next `catch_up` settles
                self._try_disk(self.project, label, self.alternative)

    def _try_disk(self, project: Project, label: str, alternative: str) -> None:
        """Save `project` and go on from there. If the disk refuses, stay at the present step, in memory."""
        place = {"alternative": alternative}
        try:
            if self._saved and not self.viewing:
                step = self._disk.save(self.id, self._saved.revision, project, label, place)
            else:
                step = self._disk.create(project, shared=self._visitor != LOCAL, place=place, owner=self._visitor)
        except NotSaved as error:
            self._mark_unsaved(str(error))
        else:
            self._go_on_on_disk(step)

    def _mark_unsaved(self, cause: str) -> None:
        self.unsaved = cause
        if not self.in_memory:
            self._go_on_in_memory(self.project)

    def _go_on_on_disk(self, step: Stored) -> None:
        self._store = self._disk
        self._step = step
        self._saved = step
        self.unsaved = ""

    def _go_on_in_memory(self, project: Project) -> None:
        self._store = Store(scratch=True)
        self._step = self._store.create(project, shared=False)


def copy_name(name: str) -> str:
    """What a copy of a project or an alternative is called."""
    return f"{name[:100]} (copy)"
