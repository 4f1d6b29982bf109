"""Reach and coverage for every place of one scenario."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from solver_core.analysis.people import travel
from solver_core.analysis.people.coverage import NEAR, metres_to_service
from solver_core.arrays import Flags, Floats
from solver_core.errors import InputError
from solver_core.notices import Notice
from solver_core.progress import Progress
from solver_core.scenario.parameters import number
from solver_core.scenario.places import POPULATION, Places
from solver_core.scenario.projects.policy import MOST_MINUTES
from solver_core.scenario.scenario import Scenario

USUAL_MINUTES = (30.0, 45.0, 60.0)

SYNTHETIC_PLACES = Notice(
    "The residents and jobs are generated, not counted, so these figures only illustrate.", "synthetic_places"
)


@dataclass(frozen=True, eq=False)
class Access:
    """What each place can reach, and how near it is to service.

    A place's *reach* is the sum of one column, such as jobs, over the places within so many minutes, itself included.
    It is *near service* within 400 m of a stop that a vehicle leaves, and *near frequent service* if one route leaves
    that stop four times an hour in one direction.

    Attributes:
        scenario: The network and its places.
        count: The column that is counted.
        minutes: The longest trip of `reach`.
        reach_within: By minutes, each place's reach. It has 30, 45 and 60 as well as `minutes`.
        metres_to_service: From each place to its nearest stop with service, in a straight line.
        metres_to_frequent_service: Likewise. Either is infinite if there is no such stop.
    """

    scenario: Scenario
    count: str
    minutes: float
    reach_within: dict[float, Floats]
    metres_to_service: Floats
    metres_to_frequent_service: Floats

    @property
    def places(self) -> Places:
        """The scenario's."""
        return self.scenario.places

    @property
    def reach(self) -> Floats:
        """Each place's, within `minutes`."""
        return self.reach_within[self.minutes]

    @property
    def near_service(self) -> Flags:
        """Whether each place is."""
        return self.metres_to_service <= NEAR

    @property
    def near_frequent_service(self) -> Flags:
        """Whether each place is."""
        return self.metres_to_frequent_service <= NEAR

    def mean_reach(self, members: Floats | None = None, minutes: float | None = None) -> float:
        """The mean over all residents, or over so many `members` at each place. It is NaN if there are none."""
        weights = self.places.population if members is None else members
        if not weights.sum():
            return float("nan")
        return float(np.average(self.reach_within[minutes or self.minutes], weights=weights))

    def figures(self, members: Floats | None = None) -> dict[str, float]:
        """The `residents`, their mean `reach`, and how many are `near_service` and `near_frequent_service`.

        Args:
            members: A group's number at each place, if the figures are not for all residents.
        """
        weights = self.places.population if members is None else members
        return {
            "residents": float(weights.sum()),
            "reach": self.mean_reach(weights),
            "near_service": float(weights[self.near_service].sum()),
            "near_frequent_service": float(weights[self.near_frequent_service].sum()),
        }

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each `place_id`, with its `reach`, that within other minutes (`reach_30`…), and its coverage."""
        by_minutes = {f"reach_{minutes:g}": reach for minutes, reach in self.reach_within.items()}
        columns = {
            "place_id": self.places.ids,
            POPULATION: self.places.population,
            "reach": self.reach,
            **by_minutes,
            "metres_to_service": self.metres_to_service,
            "near_service": self.near_service,
            "near_frequent_service": self.near_frequent_service,
        }
        return pd.DataFrame(columns).replace(np.inf, np.nan)

    @property
    def warnings(self) -> list[Notice]:
        """What a reader should know of the places."""
        warnings = [SYNTHETIC_PLACES] if self.scenario.synthetic_places else []
        for column in dict.fromkeys([POPULATION, self.count]):
            blanks = int(self.places.numbers[column].isna().sum())
            if blanks:
                text = f"Places with no figure for {column}, which count as 0: {blanks:,} of {len(self.places):,}."
                warnings.append(Notice(text, "blank_places", column=column, count=blanks))
        return warnings


def access(
    scenario: Scenario,
    count: str = "jobs",
    minutes: float = 45,
    *,
    also_within: Sequence[float] = USUAL_MINUTES,
    progress: Progress | None = None,
) -> Access:
    """Find each place's reach and coverage. The scenario's demand plays no part.

    Args:
        scenario: A network with places.
        count: The column of the places to count.
        minutes: The longest trip, by the clock.
        also_within: Other lengths of trip to find reach for. With none, the work is less.
        progress: Is told the share done.

    Returns:
        The figures of each place, and their means.

    Raises:
        InputError: If there are no places, or they lack that column.

    Examples:
        >>> import sample_networks
        >>> network = sample_networks.load("sioux-falls")
        >>> stops = network.table("stops")
        >>> places = stops[["x", "y"]].assign(place_id=stops.stop_id, population=100, jobs=10)
        >>> found = access(network.with_places(places), minutes=180)
        >>> found.figures()["residents"], found.mean_reach() > found.mean_reach(minutes=30)
        (2400.0, True)
    """
    places = checked_places(scenario)
    amounts = places.amounts(count)
    minutes = number("The minutes of a trip", minutes, positive=True, most=MOST_MINUTES)
    limits = sorted({minutes, *map(float, also_within)})

    sums = travel.within_reach(scenario, places.points, amounts, limits, progress)
    return Access(
        scenario=scenario,
        count=count,
        minutes=minutes,
        reach_within=dict(zip(limits, sums.T, strict=True)),
        metres_to_service=metres_to_service(scenario, places.points),
        metres_to_frequent_service=metres_to_service(scenario, places.points, frequent=True),
    )


def checked_places(scenario: Scenario) -> Places:
    """The scenario's places. Raises InputError if it has none."""
    if not scenario.has_places:
        raise InputError("There are no places, so there is nobody to count. Bring a file of residents and jobs.")
    return scenario.places
