"""An alternative: a named list of changes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from solver_core.errors import InputError
from solver_core.notices import Notice
from solver_core.scenario.changes.base import Change
from solver_core.scenario.projects.names import checked_name
from solver_core.scenario.projects.week import Week
from solver_core.scenario.scenario import Scenario


@dataclass(frozen=True)
class Alternative:
    """A named list of changes to a baseline.

    Attributes:
        name: What people call it.
        changes: The changes, in the order in which they are made.
        warnings: What the plan that made it warned of. They last until its changes are changed.
    """

    name: str
    changes: tuple[Change, ...] = ()
    warnings: tuple[Notice, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", checked_name("An alternative", self.name))
        object.__setattr__(self, "changes", tuple(self.changes))

    def applied(self, baseline: Scenario) -> Scenario:
        """The baseline with every change made.

        Raises:
            InputError: Naming the first change that does not fit.
        """
        return self.stages([baseline])[-1]

    def described(self, baseline: Scenario) -> list[str]:
        """Each change in a planner's words, as it acts on what the changes before it have made of the baseline."""
        stages = self.stages([baseline])
        return [change.described(before) for change, before in zip(self.changes, stages, strict=False)]

    def then(self, change: Change) -> "Alternative":
        """A copy with one more change at the end.

        An earlier change that the new one makes idle is dropped, so that trying five headways on a route leaves one
        change and not five.
        """
        changes = list(self.changes)
        idle = self._place_made_idle_by(change)
        if idle is not None:
            change = change.absorbing(changes.pop(idle))
        return replace(self, changes=(*changes, change))

    def without(self, place: int) -> "Alternative":
        """A copy without the change at this place, counted from 0.

        Raises:
            InputError: If there is no such change.
        """
        if not 0 <= place < len(self.changes):
            raise InputError(f"'{self.name}' has no change number {place + 1}.")
        return replace(self, changes=self.changes[:place] + self.changes[place + 1 :])

    def stages(self, known: Sequence[Scenario], week: Week | None = None, period: str = "") -> list[Scenario]:
        """The baseline, and then the scenario after each change in turn.

        Args:
            known: The first stages, which are not made again. They start with the baseline.
            week: The week that the baseline belongs to, if any.
            period: The name of its period there.

        Raises:
            InputError: Naming the first change that does not fit.
        """
        stages = list(known)
        for position, change in enumerate(self.changes[len(known) - 1 :], start=len(known)):
            before = stages[-1]
            try:
                after = change.applied_in(before, week, period) if week else change.applied(before, stages[0])
            except InputError as error:
                raise type(error)(f"'{self.name}', change {position}: {error}") from error
            stages.append(after)
        return stages

    def changes_in_common(self, other: "Alternative") -> int:
        """How many of their first changes two alternatives share."""
        count = 0
        for mine, theirs in zip(self.changes, other.changes, strict=False):
            if mine is not theirs and (mine != theirs or mine.saved() != theirs.saved()):
                break
            count += 1
        return count

    def _place_made_idle_by(self, new: Change) -> int | None:
        """The place of an earlier change that sets the same thing as `new`, if it is safe to drop.

        The search goes back from the last change, and only past those of the same kind on other routes or lines. Any
        other change may have built on what the earlier one set.
        """
        subject = new.subject
        if not isinstance(subject, tuple):
            return None

        for place in reversed(range(len(self.changes))):
            earlier = self.changes[place].subject
            if earlier == subject:
                return place
            if not isinstance(earlier, tuple) or not _independent(earlier, subject):
                return None
        return None


def _independent(one: tuple[Any, ...], other: tuple[Any, ...]) -> bool:
    """Whether two different subjects, each (kind, route or line, ...), can be set in either order.

    Two directions of one route cannot, since setting the whole route's headway keeps their proportions.
    """
    if one[0] != other[0]:
        return False
    same_route = one[1] is not None and one[1] == other[1]
    return not same_route
