"""The figures that a comparison holds. To add one, add a row to `FIGURES`: every table and file then has it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import pandas as pd

from solver_core.analysis.capacity import Capacity
from solver_core.analysis.comparison import caveats
from solver_core.analysis.comparison.two_results import Comparison
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.planning.operations import operations
from solver_core.scenario.project import Costs

Unit = Literal[
    "vehicles",  # whole ones
    "fleet",  # vehicles, fractions included
    "vehicle_hours",
    "money",  # what the agency pays
    "cost",  # riders' weighted minutes, at their value
    "revenue",  # what riders pay
    "riders",
    "many",  # riders or boardings, which may run to millions
    "each",  # money for one rider
    "estimate",  # riders won or lost, roughly
    "hours",
    "minutes",
    "ratio",
    "share",  # of one
]
Audience = Literal["planner", "modeller", "teacher"]

# The kinds of caveat that spoil a change in each sort of figure.
OF_THE_TIMETABLE: frozenset[str] = frozenset()
OF_LOADS = frozenset({caveats.NOT_CONVERGED})
OF_EACH_PAIR = OF_LOADS | {caveats.OVERLOADED}
OF_THE_MIX = OF_LOADS | {caveats.DIFFERENT_MIX, caveats.DIFFERENT_SERVED}
OF_MEAN_TIMES = OF_THE_MIX | {caveats.OVERLOADED}
OF_TOTAL_TIMES = OF_MEAN_TIMES | {caveats.DIFFERENT_DEMAND}
OF_THE_RESPONSE = OF_EACH_PAIR | {caveats.DIFFERENT_DEMAND, caveats.DIFFERENT_MIX}


@dataclass(frozen=True, eq=False)
class Column:
    """One alternative, or the baseline, with all that its figures are measured from."""

    result: Equilibrium
    against_baseline: Comparison
    costs: Costs
    capacity: Capacity | None

    @cached_property
    def routes(self) -> pd.DataFrame:
        """What it takes to run each route."""
        return operations(self.result.scenario, self.costs)

    @property
    def vehicle_hours(self) -> float:
        """Those of all routes in one hour, with their layover."""
        return float(self.routes.vehicle_hours.sum())

    @property
    def weighted_hours(self) -> float:
        """Total cost as time: the hours that riders feel, with the weights of waiting, walking and crowding."""
        return self.result.total_cost / self.result.scenario.parameters.value_of_time / 60

    @property
    def felt_minutes_per_trip(self) -> float:
        """The mean rider's weighted minutes, and what they pay at the value of a minute."""
        result = self.result
        paid = result.revenue / result.served if result.served else 0.0
        return result.minutes_per_trip + paid / result.scenario.parameters.value_of_time


@dataclass(frozen=True)
class Figure:
    """One row of a comparison.

    Attributes:
        key: Its name in code, JSON and CSV.
        label: Its name for a reader.
        unit: What it is counted in, which decides how it is written.
        audience: Whose table it belongs in.
        measure: Finds its value, or None if that is not known.
        spoiled_by: The kinds of caveat under which a change in it would mislead.
        better: 1 if more is better, −1 if less is, and 0 if the figure alone does not say.
        is_effect: Whether the value itself is measured against the baseline, which then has none.
        only_if_any: Whether the row is left out when it is zero for every result.
    """

    key: str
    label: str
    unit: Unit
    audience: Audience
    measure: Callable[[Column], float | None]
    spoiled_by: frozenset[str] = OF_THE_TIMETABLE
    better: int = 0
    is_effect: bool = False
    only_if_any: bool = False


_ROWS = (
    Figure("vehicles", "Vehicles", "vehicles", "planner", lambda column: int(column.routes.vehicles.sum())),
    Figure("vehicle_hours", "Vehicle-hours", "vehicle_hours", "planner", lambda column: column.vehicle_hours),
    Figure(
        "cost_a_year",
        "Cost a year",
        "money",
        "planner",
        lambda column: None if column.routes.cost_a_year.isna().any() else float(column.routes.cost_a_year.sum()),
        better=-1,
    ),
    Figure(
        "revenue",
        "Revenue an hour",
        "revenue",
        "planner",
        lambda column: column.result.revenue,
        OF_LOADS,
        only_if_any=True,
    ),
    Figure("served", "Riders an hour", "riders", "planner", lambda column: column.result.served),
    Figure("unserved", "Riders with no path", "riders", "planner", lambda column: column.result.unserved, better=-1),
    Figure(
        "felt_minutes_per_trip",
        "Felt minutes a rider",
        "minutes",
        "planner",
        lambda column: column.felt_minutes_per_trip,
        OF_MEAN_TIMES,
        better=-1,
    ),
    Figure(
        "clock_minutes_per_trip",
        "Clock minutes a rider",
        "minutes",
        "planner",
        lambda column: column.result.clock_minutes_per_trip,
        OF_MEAN_TIMES,
    ),
    Figure(
        "rider_hours",
        "Riders' time, hours",
        "hours",
        "planner",
        lambda column: column.result.rider_hours,
        OF_TOTAL_TIMES,
    ),
    Figure(
        "quicker",
        "Riders better off",
        "riders",
        "planner",
        lambda column: column.against_baseline.winners.trips,
        OF_EACH_PAIR,
        better=1,
        is_effect=True,
    ),
    Figure(
        "slower",
        "Riders worse off",
        "riders",
        "planner",
        lambda column: column.against_baseline.losers.trips,
        OF_EACH_PAIR,
        better=-1,
        is_effect=True,
    ),
    Figure(
        "new_trips",
        "New riders (estimate)",
        "estimate",
        "planner",
        lambda column: column.against_baseline.new_trips(column.costs.elasticity),
        OF_THE_RESPONSE,
        better=1,
        is_effect=True,
    ),
    Figure(
        "weighted_hours",
        "Riders' time, weighted hours",
        "hours",
        "modeller",
        lambda column: column.weighted_hours,
        OF_TOTAL_TIMES,
        better=-1,
    ),
    Figure(
        "minutes_per_trip",
        "Weighted minutes a rider",
        "minutes",
        "modeller",
        lambda column: column.result.minutes_per_trip,
        OF_MEAN_TIMES,
        better=-1,
    ),
    Figure(
        "boardings_per_trip",
        "Boardings a rider",
        "ratio",
        "modeller",
        lambda column: column.result.boardings_per_trip,
        OF_THE_MIX,
    ),
    Figure(
        "peak_load_ratio",
        "Fullest segment",
        "share",
        "modeller",
        lambda column: column.result.fullest_segment[1],
        OF_LOADS,
        better=-1,
    ),
    Figure(
        "total_cost",
        "Total cost",
        "cost",
        "teacher",
        lambda column: column.result.total_cost,
        OF_TOTAL_TIMES,
        better=-1,
    ),
    Figure(
        "throughput",
        "Throughput",
        "riders",
        "teacher",
        lambda column: column.capacity.riders if column.capacity else None,
        OF_THE_MIX,
        better=1,
    ),
    Figure("fleet", "Vehicles in service", "fleet", "teacher", lambda column: column.result.scenario.fleet),
)
FIGURES = {figure.key: figure for figure in _ROWS}
