"""What one more vehicle would do on each line and route."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np
import pandas as pd

from solver_core.analysis.causes import cause_of
from solver_core.analysis.marginal import marginal_costs
from solver_core.analysis.probe import THRESHOLD, Kind, worsening
from solver_core.analysis.sweeps import fine_enough
from solver_core.arrays import Floats
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.assignment.solve import solve
from solver_core.progress import Progress, between, each
from solver_core.scenario.changes.base import lines_of
from solver_core.scenario.parameters import number
from solver_core.scenario.scenario import Scenario

RAISES = (0.01, 0.05)  # tried in turn to confirm a paradox: the first may be too small to count


@dataclass(frozen=True, eq=False)
class Scan:
    """`lines` has `line_id`, `route`, `frequency`, `marginal_cost`, `paradox`, its `cause` and `comparable`.

    A closed line's marginal cost is the mean up to the trial frequency; it is not comparable if it serves new trips.
    `routes` has `route`, `vehicles`, `saving_per_vehicle`, `closed` and `paradox`, the largest saving first.
    """

    result: Equilibrium
    lines: pd.DataFrame
    routes: pd.DataFrame
    converged: bool


def scan(
    scenario: Scenario,
    *,
    trial_frequency: float = 1,
    layover: float = 0,
    confirm: bool = True,
    progress: Progress | None = None,
) -> Scan:
    """Marginal costs with riders re-routing. Without `confirm` there are no further solves, and no paradox is flagged.

    Args:
        scenario: The network as it stands.
        trial_frequency: Vehicles an hour at which closed lines are tried.
        layover: Standing time as a share of run time.
        confirm: Whether to test each suspected paradox by a real solve.
        progress: Is given the share done now and then, and may raise to stop the work.

    Returns:
        The marginal costs by line and by route.

    Raises:
        InputError: For a bad number.

    >>> import sample_networks
    >>> lines = scan(sample_networks.load("paradox-2").with_frequencies({"L5": 0.5})).lines.set_index("line_id")
    >>> print(round(lines.marginal_cost["L5"], 2), lines.paradox["L5"])
    402.84 True
    """
    trial = number("The trial frequency", trial_frequency, positive=True)
    network = scenario.network
    hours = network.running_minutes / 60 * (1 + number("The layover", layover))
    options = fine_enough(scenario)
    result = solve(scenario, options, progress=between(progress, 0, 0.1))
    marginal, converged = marginal_costs(result, 1e-6 if scenario.large else 1e-10, between(progress, 0.1, 0.3))
    closed = scenario.frequency == 0
    converged = converged and result.usable
    paradox = np.zeros(len(closed), dtype=np.bool_)
    comparable = np.ones(len(closed), dtype=np.bool_)
    causes = np.full(len(closed), None)
    suspect = marginal * scenario.frequency * RAISES[-1] > THRESHOLD * result.total_cost
    for line, report in each(np.flatnonzero((closed | suspect) & confirm).tolist(), between(progress, 0.3, 1)):
        for frequency in [trial] if closed[line] else [scenario.frequency[line] * (1 + share) for share in RAISES]:
            tried = solve(
                scenario.with_frequencies({network.line_ids[line]: frequency}),
                options,
                start=result,
                progress=between(report, 0, 0.5),
            )
            converged = converged and tried.usable
            comparable[line] = tried.served == result.served
            if closed[line]:
                marginal[line] = (tried.total_cost - result.total_cost) / trial
            sound = comparable[line] and tried.usable and result.usable
            paradox[line] = sound and worsening("total_cost", result.total_cost, tried.total_cost) > THRESHOLD
            if paradox[line]:
                kind, at = ("added", trial) if closed[line] else ("improved", scenario.frequency[line])
                causes[line] = cause_of(
                    scenario, network.line_ids[line], cast(Kind, kind), at, between(report, 0.5, 1)
                ).name
                break
    lines = pd.DataFrame(
        {
            "line_id": network.line_ids,
            "route": network.routes,
            "frequency": scenario.frequency,
            "marginal_cost": marginal,
            "paradox": paradox,
            "cause": pd.Series(causes, dtype=object),
            "comparable": comparable,
        }
    )
    return Scan(result, lines, _by_route(lines, hours), converged)


def one_more_vehicle(
    result: Equilibrium, routes: Sequence[str], *, layover: float = 0, progress: Progress | None = None
) -> dict[str, float]:
    """The fall in total cost from one more vehicle on each route, by a real solve. A slope overstates it.

    Args:
        result: The equilibrium as things stand.
        routes: Their lines grow in proportion, or equally if the route is closed.
        layover: Standing time as a share of run time.
        progress: Is given the share done now and then, and may raise to stop the work.

    Returns:
        By route; NaN if the vehicle would serve new trips, so that the totals are not comparable.

    Raises:
        InputError: For an unknown route.
    """
    scenario = result.scenario
    network = result.scenario.network
    savings = {}
    for route, report in each(routes, progress):
        lines = lines_of(scenario, route)
        now = scenario.frequency[lines]
        growth = now if now.any() else np.ones(len(lines))
        hours = (growth * network.running_minutes[lines]).sum() / 60 * (1 + number("The layover", layover))
        more = dict(zip(network.line_ids[lines], now + growth / (hours or np.inf), strict=True))
        tried = solve(scenario.with_frequencies(more), fine_enough(scenario), start=result, progress=report)
        savings[route] = result.total_cost - tried.total_cost if tried.served == result.served else np.nan
    return savings


def _by_route(lines: pd.DataFrame, hours: Floats) -> pd.DataFrame:
    """A running route grows in proportion, and a closed one equally on all its lines."""
    closed = (lines.frequency == 0).groupby(lines.route).transform("all")
    growth = lines.frequency.mask(closed, 1.0)
    parts = {
        "vehicles": lines.frequency * hours,
        "added": growth * hours,
        "saving": -growth * lines.marginal_cost,
        "closed": closed,
        "paradox": lines.paradox,
        "incomparable": closed & ~lines.comparable,
    }
    routes = pd.DataFrame(parts).groupby(lines.route, sort=False).sum()
    routes["saving_per_vehicle"] = (routes.saving / routes.added).where((routes.added > 0) & (routes.incomparable == 0))
    routes = routes[["vehicles", "saving_per_vehicle", "closed", "paradox"]].astype({"closed": bool, "paradox": bool})
    return routes.sort_values("saving_per_vehicle", ascending=False, kind="stable").reset_index()
