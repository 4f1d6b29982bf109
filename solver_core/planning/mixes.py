"""The two steps that a period's plan and a year's share: predicting what each option does, and picking the best mix."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from solver_core.analysis.marginal import cost_slopes
from solver_core.arrays import Floats, Integers
from solver_core.assignment.methods.options import SolverOptions
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.planning.operations import route_table
from solver_core.progress import Progress

WORTH_A_CHANGE = 1e-4  # of a period's total cost: a route stays as it is for less
OVERFULL = 10.0  # the penalty, in times total cost, for each unit of load ratio over the cap
ROUGH = SolverOptions(tolerance=1e-3, max_iterations=150)  # enough to rank plans


class Floor(NamedTuple):
    """A limit on a mix: the `values` of the options that it takes must add up to `least` or more."""

    values: Floats
    least: float


def responses(result: Equilibrium, progress: Progress | None = None) -> pd.DataFrame:
    """How each route stands at an equilibrium, and how total cost would respond to its frequency.

    Returns:
        By route: its `headway` and `peak_load_ratio`, and d(total cost) / d(log frequency) as it gets `more` vehicles
        and `fewer`. The two differ where a route is part of a through run, which a cut also thins.
    """
    scenario = result.scenario
    slopes = cost_slopes(result, 1e-3, progress)

    def by_route(side: Literal["more", "fewer"]) -> pd.Series:
        return pd.Series(slopes.by_line(side) * scenario.frequency).groupby(scenario.network.routes).sum()

    routes = route_table(result).set_index("route")[["headway", "peak_load_ratio"]]
    return routes.assign(more=by_route("more"), fewer=by_route("fewer"))


def predicted(options: pd.DataFrame, near: pd.DataFrame, load_cap: float) -> tuple[Floats, Floats]:
    """What each option would add to total cost, and by how much its route's peak load ratio would pass the cap.

    Args:
        options: A `route` and a `headway` in each row.
        near: The `responses` under a plan that has been solved.
        load_cap: How full a segment may get.
    """
    headway_ratio = (options.headway / options.route.map(near.headway)).fillna(1.0)  # above 1 for a cut
    slope = options.route.map(near.fewer).where(headway_ratio > 1, options.route.map(near.more))

    # Where more vehicles help, cost goes as the headway. Where they hurt, a paradox, it goes as the frequency.
    as_headway = slope * (1 - headway_ratio)
    as_frequency = slope * (1 / headway_ratio - 1)
    cost = np.where(slope < 0, as_headway, as_frequency)

    peak_load_ratio = options.route.map(near.peak_load_ratio) * headway_ratio
    return cost, (peak_load_ratio - load_cap).clip(lower=0).to_numpy()


def load_over_cap(routes: pd.DataFrame, load_cap: float) -> float:
    """By how much the routes' peak load ratios pass the cap, added up. It is 0 if none does."""
    return float((routes.peak_load_ratio - load_cap).clip(lower=0).sum())


def best_mix(
    scores: Floats,
    groups: pd.Series,
    constraints: Sequence[LinearConstraint],
    tried: Sequence[Integers] = (),
    gap: float = 0.002,
    floors: Sequence[Floor] = (),
) -> Integers | None:
    """Pick one option of each group so that their scores add up to least: a multiple-choice knapsack problem.

    The integer programme has one variable for each option, which is 1 if the option is taken.

    Args:
        scores: One for each option, and then one for each further yes-or-no variable that the constraints need.
        groups: The group of each option.
        constraints: On those variables.
        tried: Mixes that may not be picked again.
        gap: The search ends once no mix can be better by this share of the score.
        floors: Further limits on the options.

    Returns:
        The numbers of the options that are taken, or None if no mix meets the constraints.
    """
    group_of_option, names = pd.factorize(groups, sort=True)
    options = np.arange(len(groups))
    members = csr_array((np.ones(len(options)), (group_of_option, options)), shape=(len(names), len(scores)))
    rules = [LinearConstraint(members, lb=1, ub=1), *constraints]
    if floors:
        rows = csr_array(np.array([floor.values for floor in floors]))
        rows.resize((len(floors), len(scores)))
        rules.append(LinearConstraint(rows, lb=[floor.least for floor in floors]))

    for mix in tried:  # at least one group must differ
        its_options = np.isin(np.arange(len(scores)), mix).astype(float)
        rules.append(LinearConstraint(its_options, ub=len(names) - 1))

    found = milp(
        scores,
        integrality=np.ones(len(scores)),
        bounds=Bounds(0, 1),
        constraints=rules,
        options={"mip_rel_gap": gap, "node_limit": 2000},
    )
    return None if found.x is None else np.flatnonzero(found.x[options] > 0.5)
