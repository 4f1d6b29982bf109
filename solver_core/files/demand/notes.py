"""Warnings that belong to a demand, and not to the network that it is on."""

from collections.abc import Iterable

from solver_core.notices import Notice


class DemandNote(Notice):
    """A note in `Scenario.notes` that is dropped when another demand file is read."""


def as_demand_notes(notes: Iterable[Notice]) -> list[DemandNote]:
    """The same notes, with their kinds and data, marked as belonging to the demand."""
    return [DemandNote(note, note.kind, **note.data) for note in notes]
