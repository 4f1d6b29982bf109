"""An agency's own rules for what counts as a loss, and as an unfair one."""

from collections.abc import Sequence
from dataclasses import dataclass

from solver_core.scenario.parameters import number

MOST_MINUTES = 180


@dataclass(frozen=True)
class Policy:
    """How a project measures who gains and who loses. None of these changes an equilibrium.

    Attributes:
        count: The column of the places that reach counts. Where they lack it, it counts their residents.
        minutes: Within how long a trip.
        period: The name of the period in which reach is measured. By default it is midday on a weekday.
        groups: The columns of the places that hold the residents of some group.
        loss: The share by which a place's reach must fall for it to lose, or rise for it to gain.
        difference: How far a group's share of those who lose may pass its share of all residents before that matters:
            0.1 is ten points.
        major_change: The share by which a route's hours a year must move for that to be a major change.

    Raises:
        InputError: For a bad value.
    """

    count: str = "jobs"
    minutes: float = 45
    period: str = ""
    groups: Sequence[str] = ()
    loss: float = 0.05
    difference: float = 0.10
    major_change: float = 0.25

    def __post_init__(self) -> None:
        groups = [self.groups] if isinstance(self.groups, str) else self.groups
        checked = {
            "count": str(self.count),
            "minutes": number("The minutes of a trip", self.minutes, positive=True, most=MOST_MINUTES),
            "period": str(self.period),
            "groups": tuple(dict.fromkeys(map(str, groups))),
            "loss": number("The share of reach that makes a loss", self.loss, positive=True, most=1),
            "difference": number("The difference that matters", self.difference, most=1),
            "major_change": number("The share that makes a major change", self.major_change, positive=True),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)
