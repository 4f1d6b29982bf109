"""A project's service over a day and a year: hours, kilometres, money and vehicles. It needs no solve.

A figure for a day is Σ figure an hour × the period's hours, over that day's periods. A figure a year is the sum of
those × the days of each kind in a year. Peak vehicles are the most in any period.
"""

from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from solver_core.arrays import Floats
from solver_core.planning.operations import operations, route_modes
from solver_core.scenario.geometry import DETOUR
from solver_core.scenario.network import Network
from solver_core.scenario.project import BASELINE, Costs, Project
from solver_core.scenario.projects.periods import Period
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.service import clock
from solver_core.scenario.shapes.lines import segment_polylines
from solver_core.scenario.shapes.polylines import metres_along

_SUMMED = ["vehicle_hours", "running_hours", "money"]
_OPERATIONS: WeakKeyDictionary[Scenario, dict[float, pd.DataFrame]] = WeakKeyDictionary()  # then by layover


@dataclass(frozen=True, eq=False)
class Year:
    """The operating figures of a project's baseline, or of one alternative.

    In every table `vehicle_hours` include the layover, `running_hours` do not, and `money` is NaN where no cost an
    hour is given. In a project of one period, a year is as long as its costs say, and NaN until they do.

    Attributes:
        project: The project.
        name: The alternative's name, or by default the baseline's.

    Examples:
        >>> import sample_networks
        >>> project = Project("Paradox", sample_networks.load("paradox-2")).with_costs(per_hour=100, hours_a_year=500)
        >>> year = Year(project)
        >>> round(year.money / year.vehicle_hours)
        100
    """

    project: Project
    name: str = BASELINE

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each `period` and `route`.

        It has the period's `day`, `hours` and `hours_a_year`; the route's `headway`, `run_minutes` and `vehicles`, as
        `operations` gives them; and its `vehicle_hours`, `running_hours` and `money` **an hour**.
        """
        costs = self.project.costs
        modes = route_modes(self.project.scenario(self.name))
        price = modes.map(costs.an_hour).astype(float)

        parts = [_operations(scenario, costs.layover) for _, scenario in self._scenarios]
        periods = pd.DataFrame(
            [(each.name, each.day, each.hours, self.project.hours_a_year(each)) for each in self.project.periods],
            columns=["period", "day", "hours", "hours_a_year"],
        ).astype({"hours_a_year": float})
        by_row = periods.loc[periods.index.repeat([len(part) for part in parts])].reset_index(drop=True)

        table = pd.concat(parts, ignore_index=True).join(by_row.drop(columns="period"))
        table.insert(0, "period", by_row.period)
        table["running_hours"] = table.vehicle_hours / (1 + costs.layover)
        table["money"] = table.vehicle_hours * table.route.map(price)
        return table

    @cached_property
    def periods(self) -> pd.DataFrame:
        """A row for each period: its `name`, `day`, `start`, `end` and `vehicles`, and the three sums **an hour**."""
        sums = self.table.groupby("period", sort=False)[["vehicles", *_SUMMED]].sum(skipna=False)
        return pd.DataFrame(self.project.periods).join(sums, on="name")

    @cached_property
    def days(self) -> pd.DataFrame:
        """A row for each `day` and `route`.

        It has the three sums and the `kilometres` for the whole day, the most `vehicles` in any of its periods, and the
        `first_departure` and `last_departure` as times, which are "" if the route does not run.
        """
        table = self.table.assign(kilometres=self._kilometres, **self.departure_minutes())
        summed = [*_SUMMED, "kilometres"]
        table[summed] = table[summed].mul(table.hours, axis=0)

        by_day = table.groupby(["day", "route"], sort=False)
        days = by_day[summed].sum(skipna=False).assign(vehicles=by_day.vehicles.max())
        days["first_departure"] = by_day.first_minute.min().map(clock, na_action="ignore").fillna("")
        days["last_departure"] = by_day.last_minute.max().map(clock, na_action="ignore").fillna("")
        return days.reset_index()

    @cached_property
    def routes(self) -> pd.DataFrame:
        """A row for each `route`: the three sums **a year**, and the most `vehicles` that it takes in any period."""
        a_year = self.table[_SUMMED].mul(self.table.hours_a_year, axis=0)
        routes = a_year.groupby(self.table.route, sort=False).sum(skipna=False)
        return routes.assign(vehicles=self.table.groupby("route").vehicles.max()).reset_index()

    @cached_property
    def route_kilometres(self) -> pd.Series:
        """By route, the vehicle-kilometres a year: along the feed's shapes, or else 1.25 times the straight lines."""
        a_year = self.table.hours_a_year * self._kilometres
        return a_year.groupby(self.table.route, sort=False).sum(skipna=False)

    @property
    def vehicle_hours(self) -> float:
        """Those of all routes in a year, with their layover."""
        return float(self.routes.vehicle_hours.sum(skipna=False))

    @property
    def running_hours(self) -> float:
        """Those of all routes in a year, without it."""
        return float(self.routes.running_hours.sum(skipna=False))

    @property
    def kilometres(self) -> float:
        """Those of all routes in a year. NaN if a stop that is served has no coordinates."""
        return float(self.route_kilometres.sum(skipna=False))

    @property
    def money(self) -> float:
        """The cost of all routes in a year. NaN until every route's cost an hour is given."""
        return float(self.routes.money.sum(skipna=False))

    @property
    def peak_vehicles(self) -> int:
        """The most vehicles in any period."""
        return int(self.periods.vehicles.max())

    @cached_property
    def _scenarios(self) -> list[tuple[Period, Scenario]]:
        return list(zip(self.project.periods, self.project.scenarios(self.name).values(), strict=True))

    @cached_property
    def _kilometres(self) -> Floats:
        """Kilometres an hour, for each row of `table`."""
        network = self.project.scenario(self.name).network
        lengths = line_kilometres(network)
        by_row = []
        for _, scenario in self._scenarios:
            driven = np.where(scenario.frequency > 0, scenario.frequency * lengths, 0.0)
            by_row += [driven[lines].sum() for lines in network.route_lines.values()]
        return np.array(by_row)

    def departure_minutes(self) -> dict[str, Floats]:
        """The `first_minute` and `last_minute` at which a vehicle sets out, for each row of `table`.

        They are the timetable's where the import noted them. Other service is taken to fill its period.
        """
        firsts = []
        lasts = []
        for period, scenario in self._scenarios:
            start, end = period.minutes
            runs = scenario.frequency > 0
            first = _minutes(scenario.column("lines", "first_departure")).fillna(start).where(runs)
            last = _minutes(scenario.column("lines", "last_departure")).fillna(end).where(runs)
            firsts.append(first.groupby(scenario.network.routes, sort=False).min())
            lasts.append(last.groupby(scenario.network.routes, sort=False).max())
        return {"first_minute": np.concatenate(firsts), "last_minute": np.concatenate(lasts)}


def _operations(scenario: Scenario, layover: float) -> pd.DataFrame:
    """`operations` with no money. It is found once for a scenario, since an edit leaves most periods as they were."""
    known = _OPERATIONS.setdefault(scenario, {})
    if layover not in known:
        known[layover] = operations(scenario, Costs(layover)).drop(columns="cost_a_year")
    return known[layover]


def line_kilometres(network: Network) -> Floats:
    """Each line's length: along its shape where it has one, and elsewhere DETOUR times the straight lines."""
    segments = network.segment_calls
    steps = network.points[network.call_stop[segments + 1]] - network.points[network.call_stop[segments]]
    metres = np.zeros(len(network.call_stop))
    metres[segments] = DETOUR * np.linalg.norm(steps, axis=1)
    for call, points in segment_polylines(network).items():
        metres[call] = metres_along(points)[-1]
    return np.asarray(np.add.reduceat(metres, network.line_start[:-1]) / 1000)


def _minutes(times: list[str]) -> pd.Series:
    """Minutes from midnight; NaN for whatever is no time."""
    parts = pd.Series(times, dtype="str").str.extract(r"^([0-9]{1,3}):([0-5][0-9])").astype(float)
    return 60 * parts[0] + parts[1]
