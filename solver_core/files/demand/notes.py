"""Warnings that belong to a demand, and not to the network that it is on."""

from solver_core.notices import Notice


class DemandNote(Notice):
    """A note in `Scenario.notes` that is dropped when another demand file is read."""
