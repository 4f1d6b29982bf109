"""Keeping a search to its limits for residents, by more rows in its integer programme. None of this needs a solve.

*Near service* needs no row, since no plan closes a route.

*Near frequent service* is a set cover: of the options that would give a place such service, one must be taken.

*A group's reach* does not add up route by route, so it is only predicted that way, from a few headways of each route
alone. Every mix is then measured in full. If it fails, the row is tightened by the error and another is picked.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.interpolate import make_interp_spline

from solver_core.analysis.people.access import checked_places
from solver_core.analysis.people.coverage import FREQUENT, NEAR, ROUNDING, departures, metres_to_nearest
from solver_core.arrays import Flags, Floats, Integers
from solver_core.errors import check_known
from solver_core.planning.allowances import RunnableLimits
from solver_core.planning.fair.checks import is_fair, reach_changes, reach_of
from solver_core.planning.mixes import Floor
from solver_core.progress import Progress, each
from solver_core.scenario.changes.service import SetHeadway
from solver_core.scenario.project import Alternative
from solver_core.scenario.projects.policy import Policy
from solver_core.scenario.scenario import Scenario

REPAIRS = 8  # the mixes that are measured for each way of being fair, before it is given up
SCALE = 1e4  # of a share of reach, so that the programme's tolerance is far below what matters
NO_WORSE_THAN_OTHERS = np.array([1.0, -1.0])  # times a group's `reach_changes`, this must be 0 or more
NO_LOSS = np.array([1.0, 0.0])  # or else this

Picker = Callable[[Sequence[Floor], Sequence[Integers]], Integers | None]
"""Gives the best mix that keeps to some floors and is none of some mixes, or None if there is none."""


class ReachMeter:
    """The reach of one period's places under other headways. It remembers, so searches may share it."""

    def __init__(self, scenario: Scenario, policy: Policy) -> None:
        self._scenario = scenario
        self._policy = policy
        self._known: dict[tuple[SetHeadway, ...], Floats] = {}

    def changes(self, headways: tuple[SetHeadway, ...], groups: Sequence[str]) -> Floats:
        """A row for each group, with its `reach_changes`."""
        places = self._scenario.places
        return np.array([reach_changes(places, group, self._reach(()), self._reach(headways)) for group in groups])

    def _reach(self, headways: tuple[SetHeadway, ...]) -> Floats:
        if headways not in self._known:
            self._known[headways] = reach_of(Alternative("Plan", headways).applied(self._scenario), self._policy)
        return self._known[headways]


class _Aim(NamedTuple):
    """The limits that a search still tries to keep."""

    frequent: bool
    groups: tuple[str, ...]


class Steering:
    """Picks mixes that keep the limits for residents. If it finds none, it keeps as many of the limits as it can.

    Args:
        options: Those of `options_of`, each with its `period`.
        scenarios: By period, the service that is planned from.
        limits: What the plan must keep to.
        period: The one in which the limit on reach holds.
        meter: That period's.

    Attributes:
        gave_up: Whether it has dropped a limit.

    Raises:
        InputError: If there is such a limit and no places, or they lack one of its groups.
    """

    def __init__(
        self,
        options: pd.DataFrame,
        scenarios: Mapping[str, Scenario],
        limits: RunnableLimits,
        period: str,
        meter: ReachMeter,
    ) -> None:
        if limits.for_residents:
            check_known("group", limits.fair_to, list(checked_places(scenarios[period]).numbers))
        self._options = options
        self._measured = options[options.changed & (options.period == period)]
        self._scenario = scenarios[period]
        self._meter = meter
        self.gave_up = False

        frequent = limits.keep_near == "frequent"
        self._covers = _covers(options, scenarios) if frequent else []
        aims = [_Aim(frequent, limits.fair_to), _Aim(False, limits.fair_to), _Aim(frequent, ()), _Aim(False, ())]
        self._aims = sorted(dict.fromkeys(aims), key=lambda aim: aim.frequent + bool(aim.groups), reverse=True)

    def choose(self, pick: Picker, progress: Progress | None, *, may_give_up: bool) -> Integers | None:
        """The best mix that keeps the limits, or None. If it `may_give_up`, it drops limits until there is one."""
        while True:
            mix = self._keeping(self._aims[0], pick, progress)
            if mix is not None or not may_give_up or len(self._aims) == 1:
                return mix
            del self._aims[0]
            self.gave_up = True

    def _keeping(self, aim: _Aim, pick: Picker, progress: Progress | None) -> Integers | None:
        covers = self._covers if aim.frequent else []
        free = pick(covers, [])
        if free is None or not aim.groups or all(map(is_fair, self._measure(free, aim.groups))):
            return free

        effects = self._effects(aim.groups, progress)
        others_gain = (self._measure(free, aim.groups)[:, 1] > 0).all()  # then it is the lesser demand to lose nothing
        for way in (NO_LOSS, NO_WORSE_THAN_OTHERS) if others_gain else (NO_WORSE_THAN_OTHERS, NO_LOSS):
            rows = (effects @ way).T * SCALE
            least = np.zeros(len(rows))
            failed = [free]
            for _ in range(REPAIRS):
                mix = pick([*covers, *map(Floor, rows, least)], failed)
                if mix is None:
                    break
                changes = self._measure(mix, aim.groups)
                fair = np.array([is_fair(its) for its in changes])
                if fair.all():
                    return mix
                least = np.where(fair, least, rows[:, mix].sum(axis=1) - changes @ way * SCALE)
                failed.append(mix)
        return None

    def _measure(self, mix: Integers, groups: Sequence[str]) -> Floats:
        taken = self._measured[self._measured.index.isin(mix)]
        return self._meter.changes(tuple(SetHeadway(row.route, row.headway) for row in taken.itertuples()), groups)

    def _effects(self, groups: Sequence[str], progress: Progress | None) -> Floats:
        """By option and group, the `reach_changes` that it would make alone.

        They are measured at half, twice and the longest of a route's headways, and lie on straight lines between.
        """
        effects = np.zeros((len(self._options), len(groups), 2))
        for (route, own), _ in each(list(self._measured.groupby("route")), progress):
            today = 60 / self._scenario.route_frequencies[route]
            probes = {*np.clip([today / 2, today * 2], own.headway.min(), own.headway.max()), own.headway.max()}
            known = {minutes: self._meter.changes((SetHeadway(route, minutes),), groups) for minutes in probes}
            known[today] = np.zeros((len(groups), 2))
            headways = sorted(known)
            line = make_interp_spline(headways, [known[minutes] for minutes in headways], k=1)
            effects[own.index] = line(own.headway)
        return effects


def _covers(options: pd.DataFrame, scenarios: Mapping[str, Scenario]) -> list[Floor]:
    """For the residents near frequent service in each period, the options that would keep them so. Each set is once."""
    floors = []
    for period, own in options.groupby("period"):
        scenario = scenarios[period]
        points = scenario.places.points[scenario.places.population > 0]
        leaving = departures(scenario)
        times_as_often = (60 / own.headway / own.route.map(scenario.route_frequencies)).to_numpy()
        points = points[_near(scenario, leaving, 1.0, points)]
        if not len(points):
            continue
        by_route = dict(list(leaving.groupby("route")))
        keeps = np.zeros((len(points), len(options)), dtype=bool)
        for option, route, factor in zip(own.index, own.route, times_as_often, strict=True):
            if route in by_route:
                keeps[:, option] = _near(scenario, by_route[route], factor, points)
        floors += [Floor(row.astype(float), 1.0) for row in np.unique(keeps, axis=0)]
    return floors


def _near(scenario: Scenario, leaving: pd.DataFrame, factor: float, points: Floats) -> Flags:
    """Which points would be near frequent service from these `departures`, were they `factor` times as frequent."""
    stops = leaving.stop.to_numpy(int)[leaving.frequency.to_numpy() * factor >= FREQUENT - ROUNDING]
    return metres_to_nearest(scenario.network.points[stops], points) <= NEAR
