"""The choices that the limits leave to a plan for the year, as an integer programme. It needs no solve.

A *cell* is one route in one period, and takes one option. A *mix* is the row numbers of the options that are taken.
The periods are tied together by the budget, and by the number of routes that may change.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.optimize import LinearConstraint
from scipy.sparse import csr_array

from solver_core.arrays import Floats, Integers
from solver_core.errors import InputError, check_known, listing
from solver_core.planning.allowances import HEADWAYS, SLACK, options_of
from solver_core.planning.mixes import Floor, best_mix
from solver_core.planning.operations import route_modes
from solver_core.planning.year import Year
from solver_core.planning.yearly.limits import YearLimits
from solver_core.scenario.projects.periods import Period
from solver_core.scenario.scenario import Scenario

CLOSE = 0.02  # of a budget: a plan that leaves no more unspent has reached it
LONG_HEADWAYS = (90, 120)  # offered only in a period whose longest headway allows them
FEWEST_DEPARTURES = 0.5  # a headway that adds or saves fewer in a period, such as 60 for 61, is no change
WHOLE_PERIOD = 0.75  # a route whose departures span less than this share of what even ones would, runs for part of it


class Programme:
    """Every cell's options, and the limits on their sums.

    Args:
        year: Today's service.
        limits: What a plan must keep to.

    Attributes:
        options: The rows of `options_of` for every `period`, with each one's `cell` and what it would `spend` a year.
        unit: That of `spend`: "vehicle_hours" or "money".
        today: What today's service spends.
        budget: The most that a plan may spend.
        fleet: The most vehicles in any period.

    Raises:
        InputError: If the limits name an unknown route or period, or a budget in money lacks a cost an hour.
    """

    def __init__(self, year: Year, limits: YearLimits) -> None:
        self.year = year
        self.limits = limits
        project = year.project
        scenarios = project.scenarios(year.name)
        check_known("period", [*dict(limits.longest_headways), *(period for _, period in limits.protected)], scenarios)
        check_known("route", [route for route, _ in limits.protected], year.routes.route.tolist())

        self.unit = "vehicle_hours" if limits.more_money is None else "money"
        self.today = year.vehicle_hours if limits.more_money is None else year.money
        self.budget = self.today * (limits.hours_share or 1) + (limits.more_money or 0)
        self.fleet = int((limits.fleet or year.peak_vehicles) + SLACK)

        in_part = part_period_routes(year)
        parts = [self._options_in(period, scenarios[period.name], in_part[period.name]) for period in project.periods]
        options = pd.concat(parts, ignore_index=True)
        if self.unit == "money":
            options["spend"] *= options.route.map(self._prices()).fillna(0.0)
        self.options = options.assign(cell=options.groupby(["period", "route"], sort=False).ngroup())

    def spend(self, mix: Integers) -> float:
        """The hours or money that a mix takes in a year."""
        return float(self.options.spend[mix].sum())

    def reaches(self, mix: Integers | None) -> bool:
        """Whether there is a mix, and it is within the budget and CLOSE to it."""
        return mix is not None and 1 - CLOSE <= self.spend(mix) / self.budget <= 1 + SLACK

    def todays_mix(self) -> Integers | None:
        """The mix that changes nothing, if the limits allow it."""
        kept = self.options[~self.options.changed]
        every_cell_may_stay = len(kept) == self.options.cell.nunique()
        affordable = kept.spend.sum() <= self.budget * (1 + SLACK) and self.year.peak_vehicles <= self.fleet
        return kept.index.to_numpy() if every_cell_may_stay and affordable else None

    def cheapest(self) -> Integers | None:
        """The mix that spends least, whatever the budget. None if the other limits rule out every mix."""
        return self.best(self.options.spend.to_numpy() / self.today * 1e4, most=np.inf)

    def dearest(self) -> Integers | None:
        """The mix that spends most within the budget, to a fifth of a per cent."""
        return self.best(-self.options.spend.to_numpy() / self.today * 1e4)

    def best(
        self,
        scores: Floats,
        *,
        least: float = 0.0,
        most: float | None = None,
        tried: Sequence[Integers] = (),
        near: tuple[Integers, int] | None = None,
        gap: float = 0.002,
        floors: Sequence[Floor] = (),
    ) -> Integers | None:
        """The mix whose scores add up to least within the limits, or None if there is none.

        Args:
            scores: One for each option.
            least: The least that it may spend.
            most: The most that it may spend. By default, the budget.
            tried: Mixes that may not be picked again.
            near: A mix, and in how many cells the answer may differ from it.
            gap: As for `best_mix`.
            floors: Likewise.
        """
        options = self.options
        counts_routes = self.limits.most_changes is not None
        route_of_option, routes = pd.factorize(options.route)
        variables = len(options) + counts_routes * len(routes)  # a route's is 1 if it may change

        def rows(row: Integers | int, values: pd.Series) -> csr_array:
            """A matrix with each option's value in its own column and in this row."""
            of_option = np.broadcast_to(row, len(options))
            return csr_array((values.to_numpy(float), (of_option, options.index)), (of_option.max() + 1, variables))

        scale = 1e4 / self.today  # so that the programme's tolerance is far below SLACK
        most = self.budget if most is None else most
        constraints = [
            LinearConstraint(rows(0, options.spend * scale), lb=least * scale, ub=most * scale),
            LinearConstraint(rows(pd.factorize(options.period)[0], options.vehicles), ub=self.fleet),
        ]
        if near:
            mix, cells = near
            constraints.append(LinearConstraint(rows(0, ~options.index.to_series().isin(mix)), ub=cells))
        if counts_routes:
            changes = rows(options.cell.to_numpy(), options.changed)
            variable_of_cell = len(options) + route_of_option[~options.cell.duplicated()]
            each_cell = np.arange(len(variable_of_cell))
            leave = csr_array((np.ones(len(each_cell)), (each_cell, variable_of_cell)), changes.shape)
            is_a_route = np.arange(variables) >= len(options)
            constraints.append(LinearConstraint(changes - leave, ub=0))
            constraints.append(LinearConstraint(is_a_route.astype(float), ub=self.limits.most_changes))

        return best_mix(np.pad(scores, (0, variables - len(options))), options.cell, constraints, tried, gap, floors)

    def _options_in(self, period: Period, scenario: Scenario, in_part: list[str]) -> pd.DataFrame:
        """One period's options, with their `spend` in hours."""
        limits = self.limits
        project = self.year.project
        longest = limits.longest_in(period.name)
        long_ones = [minutes for minutes in LONG_HEADWAYS if minutes <= min(longest or 0, 60 * period.hours) + SLACK]
        own_limits = replace(limits, min_frequency=60 / longest if longest else None, layover=project.costs.layover)
        try:
            options = options_of(scenario, own_limits, (*HEADWAYS, *long_ones))
        except InputError as error:
            raise InputError(f"{period.name}: {error}") from error

        more_departures = (60 / options.headway - options.route.map(scenario.route_frequencies)) * period.hours
        protected = options.route.isin([route for route, name in limits.protected if name == period.name])
        gets_no_more = options.route.isin(set(in_part) - set(limits.unlocked))
        ruled_out = options.changed & (
            (more_departures.abs() < FEWEST_DEPARTURES)
            | (protected & (more_departures < 0))
            | (gets_no_more & (more_departures > 0))
        )

        # Where the bounds on headways do not let a route stay as it is, the smallest change is always open.
        smallest = more_departures.abs().fillna(0).groupby(options.route).idxmin()
        options = options[~ruled_out | options.index.isin(smallest)]
        return options.assign(period=period.name, spend=options.vehicle_hours * project.hours_a_year(period))

    def _prices(self) -> pd.Series:
        """By route, the cost of a vehicle-hour. Raises InputError unless every route has one."""
        project = self.year.project
        modes = route_modes(project.scenario(self.year.name))
        prices = modes.map(project.costs.an_hour).astype(float)
        if prices.isna().any() or not self.today:
            lacking = listing(prices.index[~(prices > 0)], 5)
            raise InputError(
                f"A budget in money needs the cost of a vehicle-hour, and these routes have none: {lacking}."
            )
        return prices


def part_period_routes(year: Year) -> dict[str, list[str]]:
    """By period, the routes that run for only part of it, such as those that start at 05:00 in one from 00:00 to 06:00.

    Their headway is a mean over hours in which they do not run, so the model overstates their riders' waits, and what
    more vehicles would save. A plan gives them no more than its longest headway demands, unless they are `unlocked`.
    """
    table = year.table.assign(**year.departure_minutes())
    span_if_even = 60 * table.hours - table.headway
    in_part = table[table.last_minute - table.first_minute < WHOLE_PERIOD * span_if_even]
    return {period.name: in_part.route[in_part.period == period.name].tolist() for period in year.project.periods}
