"""What one more vehicle would do on each line and route.

The marginal costs of all running lines come from one adjoint solve (`analysis.marginal`). Two kinds of line then get a
real solve of their own: a closed line, which has no slope, and a line whose slope suggests a paradox.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from solver_core.analysis.causes import cause_of
from solver_core.analysis.marginal import marginal_costs
from solver_core.analysis.probe import THRESHOLD, worsening
from solver_core.analysis.sweeps import fine_enough
from solver_core.arrays import Floats
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.assignment.solve import solve
from solver_core.progress import Progress, between, each
from solver_core.scenario.changes.base import lines_of
from solver_core.scenario.parameters import number
from solver_core.scenario.scenario import Scenario

RAISES = (0.01, 0.05)  # shares of a frequency, tried in turn to confirm a paradox: the first may be too small to count


@dataclass(frozen=True, eq=False)
class Scan:
    """The marginal cost of every line and route.

    Attributes:
        result: The equilibrium as things stand.
        lines: A row for each `line_id`, with its `route` and `frequency`. `marginal_cost` is the change in total cost
            for one more vehicle an hour; for a closed line, it is the mean up to the trial frequency. `paradox` is true
            where a real solve confirmed that more vehicles raise total cost, and `cause` is then a `Cause.name`.
            `comparable` is false where the line would serve trips that have no path today.
        routes: A row for each `route`, the largest saving first: the `vehicles` that it keeps busy, the
            `saving_per_vehicle` in total cost from one more, and whether it is `closed` or has a `paradox`.
        converged: Whether every solve behind the figures converged.
    """

    result: Equilibrium
    lines: pd.DataFrame
    routes: pd.DataFrame
    converged: bool


class _LineTest(NamedTuple):
    """What real solves showed of more vehicles on one line."""

    cost_change: float
    comparable: bool  # whether the same trips were served
    converged: bool
    cause: str | None  # None unless there is a paradox


def scan(
    scenario: Scenario,
    *,
    trial_frequency: float = 1,
    layover: float = 0,
    confirm: bool = True,
    progress: Progress | None = None,
) -> Scan:
    """Find what one more vehicle on each line and route would do to total cost, once riders have re-routed.

    Args:
        scenario: The network as it stands.
        trial_frequency: Vehicles an hour at which closed lines are tried.
        layover: Standing time as a share of run time.
        confirm: Whether to try closed lines and suspected paradoxes by real solves. Without them the scan is quicker,
            a closed line's marginal cost is 0, and no paradox is flagged.
        progress: Is given the share done now and then, and may raise to stop the work.

    Returns:
        The marginal costs by line and by route.

    Raises:
        InputError: For a bad number.

    Examples:
        >>> import sample_networks
        >>> lines = scan(sample_networks.load("paradox-2").with_frequencies({"L5": 0.5})).lines.set_index("line_id")
        >>> print(round(lines.marginal_cost["L5"], 2), lines.paradox["L5"])
        402.84 True
    """
    network = scenario.network
    trial_frequency = number("The trial frequency", trial_frequency, positive=True)
    hours_a_departure = network.running_minutes / 60 * (1 + number("The layover", layover))

    result = solve(scenario, fine_enough(scenario), progress=between(progress, 0, 0.1))
    tolerance = 1e-6 if scenario.large else 1e-10
    marginal, slopes_converged = marginal_costs(result, tolerance, between(progress, 0.1, 0.3))
    converged = slopes_converged and result.usable

    closed = scenario.frequency == 0
    predicted_rise = marginal * scenario.frequency * RAISES[-1]
    suspect = predicted_rise > THRESHOLD * result.total_cost
    to_test = np.flatnonzero(closed | suspect).tolist() if confirm else []

    comparable = np.ones(len(closed), dtype=np.bool_)
    causes = np.full(len(closed), None)
    for line, report in each(to_test, between(progress, 0.3, 1)):
        test = _test_line(result, line, trial_frequency, report)
        converged = converged and test.converged
        comparable[line] = test.comparable
        causes[line] = test.cause
        if closed[line]:
            marginal[line] = test.cost_change / trial_frequency

    lines = pd.DataFrame(
        {
            "line_id": network.line_ids,
            "route": network.routes,
            "frequency": scenario.frequency,
            "marginal_cost": marginal,
            "paradox": pd.notna(causes),
            "cause": pd.Series(causes, dtype=object),
            "comparable": comparable,
        }
    )
    return Scan(result, lines, _by_route(lines, hours_a_departure), converged)


def _test_line(result: Equilibrium, line: int, trial_frequency: float, progress: Progress | None) -> _LineTest:
    """Open a closed line, or raise a running one by each of RAISES until a paradox shows."""
    scenario = result.scenario
    line_id = scenario.network.line_ids[line]
    today = scenario.frequency[line]
    frequencies = [today * (1 + share) for share in RAISES] if today else [trial_frequency]

    converged = True
    for frequency in frequencies:
        changed = scenario.with_frequencies({line_id: frequency})
        tried = solve(changed, fine_enough(scenario), start=result, progress=between(progress, 0, 0.5))
        converged = converged and tried.usable
        comparable = tried.served == result.served
        trustworthy = comparable and tried.usable and result.usable
        paradox = trustworthy and worsening("total_cost", result.total_cost, tried.total_cost) > THRESHOLD
        if paradox:
            break

    cause = None
    if paradox and today:
        cause = cause_of(scenario, line_id, "improved", today, between(progress, 0.5, 1)).name
    elif paradox:
        cause = cause_of(scenario, line_id, "added", trial_frequency, between(progress, 0.5, 1)).name
    return _LineTest(tried.total_cost - result.total_cost, comparable, converged, cause)


def _by_route(lines: pd.DataFrame, hours_a_departure: Floats) -> pd.DataFrame:
    """The `routes` of a Scan, from its `lines`.

    Each route is imagined to grow: a running one in proportion to its lines' frequencies, and a closed one equally on
    all of them. Its saving per vehicle is what that growth would save, over the vehicles that it would take.
    """
    route_closed = (lines.frequency == 0).groupby(lines.route).transform("all")
    growth = lines.frequency.mask(route_closed, 1.0)
    by_line = {
        "vehicles": lines.frequency * hours_a_departure,
        "added_vehicles": growth * hours_a_departure,
        "saving": -growth * lines.marginal_cost,
        "closed": route_closed,
        "paradox": lines.paradox,
        "incomparable": route_closed & ~lines.comparable,
    }
    routes = pd.DataFrame(by_line).groupby(lines.route, sort=False).sum()

    meaningful = (routes.added_vehicles > 0) & (routes.incomparable == 0)
    routes["saving_per_vehicle"] = (routes.saving / routes.added_vehicles).where(meaningful)
    routes = routes[["vehicles", "saving_per_vehicle", "closed", "paradox"]].astype({"closed": bool, "paradox": bool})
    return routes.sort_values("saving_per_vehicle", ascending=False, kind="stable").reset_index()


def one_more_vehicle(
    result: Equilibrium, routes: Sequence[str], *, layover: float = 0, progress: Progress | None = None
) -> dict[str, float]:
    """Find the fall in total cost from one more vehicle on each of some routes, by a real solve for each.

    The slope that `scan` gives overstates it, because each further vehicle saves less than the one before.

    Args:
        result: The equilibrium as things stand.
        routes: The routes to try, one at a time. Their lines grow in proportion, or equally if the route is closed.
        layover: Standing time as a share of run time.
        progress: Is given the share done now and then, and may raise to stop the work.

    Returns:
        The saving by route. It is NaN if the vehicle would serve new trips, so that the totals are not comparable.

    Raises:
        InputError: For an unknown route.
    """
    scenario = result.scenario
    network = scenario.network

    savings = {}
    for route, report in each(routes, progress):
        lines = lines_of(scenario, route)
        today = scenario.frequency[lines]
        growth = today if today.any() else np.ones(len(lines))
        running_hours = (growth * network.running_minutes[lines]).sum() / 60
        vehicles_for_growth = running_hours * (1 + number("The layover", layover))
        frequency = today + growth / (vehicles_for_growth or np.inf)  # a route that takes no time stays as it is

        changed = scenario.with_frequencies(dict(zip(network.line_ids[lines], frequency, strict=True)))
        tried = solve(changed, fine_enough(scenario), start=result, progress=report)
        comparable = tried.served == result.served
        savings[route] = result.total_cost - tried.total_cost if comparable else np.nan
    return savings
