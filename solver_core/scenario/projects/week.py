"""A week: the baseline of each period, on one network.

Each period has its own frequencies, run times, through runs, demand and counts. All else is the same in every period,
and is held once.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver_core.errors import InputError, check_known
from solver_core.scenario.projects.periods import Period, in_order
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.schema import SCHEMAS

OWN_TABLES = ("lines", "line_stops", "through", "demand", "counts")
"""The tables that may differ from one period to another."""

SHARED_TABLES = tuple(name for name in SCHEMAS if name not in OWN_TABLES)


@dataclass(frozen=True, eq=False)
class Week:
    """Periods, each with the scenario that it has today. `import_week` makes one from a feed.

    Attributes:
        periods: In order, from a weekday's first to Sunday's last.
        baselines: By the period's name, its scenario. A line that does not run then has a frequency of 0.

    Raises:
        InputError: If periods overlap, or the scenarios differ in their lines or in the stops that those call at.
    """

    periods: tuple[Period, ...]
    baselines: Mapping[str, Scenario]

    def __post_init__(self) -> None:
        object.__setattr__(self, "periods", in_order(self.periods))
        if set(self.baselines) != set(self.names):
            raise InputError("A week needs one scenario for each of its periods, under the period's name.")
        object.__setattr__(self, "baselines", {name: self.baselines[name] for name in self.names})

        first = self.names[0]
        for name, scenario in self.baselines.items():
            if not _same_lines(scenario, self.baselines[first]):
                raise InputError(
                    f"The periods '{first}' and '{name}' differ in their stops or lines, which must be the same in all "
                    "periods. Give a line that does not run a frequency of 0."
                )

    @property
    def names(self) -> list[str]:
        """The periods' names, in order."""
        return [period.name for period in self.periods]

    def period(self, name: str) -> Period:
        """The period of this name. Raises InputError if there is none."""
        check_known("period", [name], self.names)
        return self.periods[self.names.index(name)]

    def nearest(self, name: str, among: Iterable[str]) -> str | None:
        """Of the periods `among`, the one that is most like the period of this name. None if there are none."""
        period = self.period(name)
        return min(among, key=lambda other: period.distance_to(self.period(other)), default=None)

    def running(self, route: str) -> list[str]:
        """The names of the periods in which a route runs today. A route that is not known runs in none."""
        lines = self.baselines[self.names[0]].network.route_lines.get(route)
        if lines is None:
            return []
        return [name for name, scenario in self.baselines.items() if scenario.frequency[lines].any()]

    @cached_property
    def mean_frequencies(self) -> dict[str, float]:
        """By line id, its vehicles an hour over all the periods' hours."""
        frequencies = [scenario.frequency for scenario in self.baselines.values()]
        mean = np.average(frequencies, axis=0, weights=[period.hours for period in self.periods])
        return dict(zip(self.baselines[self.names[0]].network.line_ids, mean.tolist(), strict=True))

    def with_baseline(self, name: str, scenario: Scenario) -> "Week":
        """A copy with another scenario for one period. The others take from it all that periods share."""
        old = self.baselines[self.period(name).name]
        if not np.array_equal(scenario.network.line_ids, old.network.line_ids) and len(self.periods) > 1:
            raise InputError("All periods have the same lines. To add or remove one, make a change in an alternative.")

        changed = [table for table in SHARED_TABLES if not scenario.has_same_table(old, table)]
        baselines = {other: _sharing(own, scenario, changed) for other, own in self.baselines.items() if other != name}
        return Week(self.periods, {**baselines, name: scenario})


def _same_lines(one: Scenario, other: Scenario) -> bool:
    """Whether two scenarios have the same stops, and the same lines that call at them."""
    names = ("stop_ids", "line_ids", "routes", "line_start", "call_stop")
    return all(np.array_equal(getattr(one.network, name), getattr(other.network, name)) for name in names)


def _sharing(own: Scenario, source: Scenario, tables: list[str]) -> Scenario:
    """One period's scenario with another's name, currency, parameters and agency, and with these of its tables."""
    if tables == ["places"]:  # which leave the network, and so any result that is kept for it, as they are
        own = own.with_places(source.table("places"))
    elif tables:
        own = own.with_tables(**{name: source.table(name) for name in tables})
    service = replace(source.service, date=own.service.date, start=own.service.start, end=own.service.end)
    shared = {name: getattr(source, name) for name in ("name", "currency", "parameters", "synthetic_places")}
    shared["service"] = service
    differing = {name: value for name, value in shared.items() if getattr(own, name) != value}
    return replace(own, **differing) if differing else own
