"""What the route's card says of the people near a route, and of those whom a change would leave with no service."""

import numpy as np
import pandas as pd

from explorer.common import numbers
from explorer.planning.map.people.view import noun_for
from explorer.state.session import Session
from solver_core import Notice, Project, Scenario, listing
from solver_core.analysis.people.coverage import NEAR, near_route
from solver_core.analysis.people.fairness import counted_column, left_without_service
from solver_core.scenario.places import POPULATION


def near_the_route(state: Session, route: str) -> dict[str, tuple[float, float]]:
    """The residents near a route's stops, and the jobs or whatever else reach counts: now, and in the baseline."""

    def total(side: Scenario, column: str) -> float:
        if route not in side.network.route_lines:
            return 0.0
        return float(side.places.amounts(column)[near_route(side, route)].sum())

    columns = dict.fromkeys([POPULATION, counted_column(state.project)])
    return {noun_for(column): (total(state.scenario, column), total(state.baseline, column)) for column in columns}


def residents_left(state: Session, project: Project, name: str) -> list[Notice]:
    """A warning of those who would lose their nearby service, and have not lost it by an earlier change.

    `project` and `name` are as `Session.tried` gives them.
    """
    if not state.scenario.has_places:
        return []
    left = left_without_service(project, name).query("population > 0")
    if len(left) and state.changes:
        already = left_without_service(state.project, state.alternative)
        left = left[~_pairs(left).isin(_pairs(already))]
    if left.empty:
        return []

    places = left.drop_duplicates("place_id")
    residents = places.population.sum()
    noun = "generated resident" if state.scenario.synthetic_places else "resident"
    text = f"{numbers.counted(residents, noun, numbers.many)} would lose all service within {NEAR:g} m"
    if project.week:
        text += _when(list(left.period.unique()), places)
    furthest = left.metres.max()
    text += f". The nearest would be up to {numbers.rounded(furthest, 2)} m away." if np.isfinite(furthest) else "."
    return [Notice(text, "residents_unserved", residents=float(residents))]


def _pairs(left: pd.DataFrame) -> pd.MultiIndex:
    return pd.MultiIndex.from_frame(left[["period", "place_id"]])


def _when(periods: list[str], places: pd.DataFrame) -> str:
    """In which periods `places` lose their service, and how many of their residents are left with none in any."""
    if places.all_week.all():
        return ", all week"
    some = f" in some period ({listing(periods, 3)})" if len(periods) > 1 else f" in {periods[0]}"
    for_good = places.population[places.all_week].sum()
    return f"{some}, {numbers.many(for_good)} of them all week" if for_good else some
