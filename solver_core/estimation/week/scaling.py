"""Carrying demand from one period to another, where nothing better is known.

Riders are taken to be in proportion to departures, times how full a departure usually is at that time of day. Who goes
where stays as it was, less the trips that the other period's service cannot carry.
"""

from dataclasses import replace

import pandas as pd

from solver_core.assignment.methods.options import SolverOptions
from solver_core.assignment.solve import solve
from solver_core.errors import InputError, check_known
from solver_core.scenario.projects.periods import DAYS
from solver_core.scenario.projects.week import Week
from solver_core.scenario.scenario import Scenario


def expected_riders(week: Week, period: str) -> float:
    """A period's departures an hour times their usual fullness. Only its ratio to another period's has a meaning."""
    return float(week.baselines[period].frequency.sum()) * week.period(period).usual_fullness


def borrowed(week: Week, period: str, lender: str, estimated: Scenario) -> Scenario:
    """A period with no counts, given the pattern of the demand that was `estimated` for another, marked as a guess."""
    share = expected_riders(week, period) / expected_riders(week, lender)
    scenario = _with_pattern(week.baselines[period], estimated, share)

    not_counted = {route for route, frequency in estimated.route_frequencies.items() if not frequency}
    not_counted.update(estimated.guessed_routes)
    guessed = [route for route, frequency in scenario.route_frequencies.items() if frequency and route in not_counted]
    marks = replace(scenario.provenance, borrowed_from=lender)
    return replace(scenario, estimated_demand=True, guessed_routes=tuple(guessed), provenance=marks)


def scaled_to_periods(week: Week, given: Scenario, source: str) -> dict[str, Scenario]:
    """Every period's baseline, with its demand scaled from one matrix and marked so.

    Args:
        week: The periods.
        given: A scenario with the matrix.
        source: What the matrix is for: the name of a period, if it holds that period's trips an hour, or else
            "weekday", "saturday" or "sunday", if it holds that whole day's trips.

    Returns:
        The scenarios by period, as `Project.with_baselines` takes them.

    Raises:
        InputError: If `source` is neither, or has no service.
    """
    check_known("period or kind of day", [source], [*week.names, *DAYS])
    if source in week.names:
        label = source
        expected = expected_riders(week, source)
    else:
        label = f"a whole {source if source == 'weekday' else source.title()}"
        expected = sum(expected_riders(week, each.name) * each.hours for each in week.periods if each.day == source)
    if not expected:
        raise InputError(f"The project has no service for {label}, so there is nothing to scale the matrix by.")

    scenarios = {}
    for name, baseline in week.baselines.items():
        if name == source:
            scenarios[name] = given
            continue
        scenario = _with_pattern(baseline, given, expected_riders(week, name) / expected)
        scenarios[name] = replace(scenario, provenance=replace(scenario.provenance, scaled_from=label))
    return scenarios


def _with_pattern(scenario: Scenario, source: Scenario, share: float) -> Scenario:
    """The scenario with a `share` of the source's trips, all of them in the pairs that it has a path for."""
    tried = scenario.with_demand(source.table("demand"))
    demand = tried.demand
    served = solve(tried, SolverOptions(max_iterations=1)).pair_served
    is_a_journey = (demand.origin >= 0) & (demand.destination >= 0) & (demand.origin != demand.destination)

    table = pd.DataFrame({"origin": demand.origin_ids, "destination": demand.destination_ids, "trips": demand.trips})
    table = table[served & (demand.trips > 0)]
    if len(table):
        table = table.assign(trips=table.trips * share * demand.trips[is_a_journey].sum() / table.trips.sum())
    return scenario.with_demand(table)
