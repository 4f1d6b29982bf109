"""The result of a solve. Figures and tables are worked out when first asked for."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple
from warnings import warn

import numpy as np
import pandas as pd

from solver_core.arrays import Flags, Floats, dot
from solver_core.assignment.methods.options import SolverOptions
from solver_core.assignment.methods.run import Record
from solver_core.assignment.results import tables
from solver_core.assignment.results.flows import Flows, Segment
from solver_core.errors import listing
from solver_core.notices import Notice
from solver_core.scenario.parameters import whole_number

SUGGEST_SENSIBLE = "Riders here may step off a line to board it again: choice_set=sensible leaves such paths out."
"""The remedy that ends a warning of the kind "inflated_transfers" when choices are "efficient"."""

INFLATED_TRANSFERS = 1.5  # times the boardings that least-cost paths need
HOPELESS_DELAY = 180.0  # minutes of crowding on one ride
HOPELESS_SHARE = 0.001  # of the served trips
CERTAIN_THETA = 1e8  # everyone takes a least-cost path


class Trail(NamedTuple):
    """What the deprecated `Equilibrium.trail` gives."""

    loads: Floats  # riders on board by call, from which a warm start begins
    changes: tuple[Floats, ...] = ()  # the method's last steps, which are not kept


@dataclass(frozen=True, eq=False)
class Equilibrium(Flows):
    """What `solve` found. Flows are riders an hour, and costs are in the scenario's currency.

    Figures and tables are worked out when they are first asked for, and every table is a fresh copy.

    Attributes:
        scenario: What was solved.
        options: How it was solved.
        converged: Whether the run met its tolerance. If not, these figures are no equilibrium.
        seconds: How long it took.
        records: One for each loading. `convergence` has them as a table.

    Examples:
        >>> import sample_networks
        >>> from solver_core import solve
        >>> result = solve(sample_networks.load("example-1"))
        >>> round(result.total_cost, 2), result.served, result.converged
        (12576.93, 300.0, True)
    """

    options: SolverOptions
    converged: bool
    seconds: float
    records: tuple[Record, ...] = field(repr=False)

    @property
    def iterations(self) -> int:
        """The number of loadings."""
        return len(self.records)

    @property
    def residual(self) -> float:
        """Its distance from equilibrium: the norm of the minutes that riders cause less those that they chose by."""
        return self.point.residual

    @property
    def usable(self) -> bool:
        """Whether the run met its own tolerance or the default one. Analyses aim finer than they need."""
        return self.converged or self.residual <= SolverOptions.tolerance

    @property
    def total_cost(self) -> float:
        """Total system cost an hour, of the served demand."""
        return self.scenario.parameters.value_of_time * dot(self.point.flow, self.point.minutes)

    @property
    def fare_revenue(self) -> float:
        """The fares that riders pay an hour."""
        return dot(self.point.flow, self.section_fares)

    @property
    def charge_revenue(self) -> float:
        """The crowding charges that riders pay an hour."""
        return dot(self.point.flow, self.section_charges)

    @property
    def revenue(self) -> float:
        """Fares and crowding charges an hour. They only change hands, and so are no part of `total_cost`."""
        return self.fare_revenue + self.charge_revenue

    @property
    def demand(self) -> float:
        """All trips an hour: served, unserved, and from a stop to itself."""
        return float(self.scenario.demand.trips.sum())

    @cached_property
    def served(self) -> float:
        """Trips an hour that have a path."""
        return float(self.scenario.demand.trips[self.pair_served].sum())

    @property
    def same_stop(self) -> float:
        """Trips an hour from a stop to itself, which are left out."""
        return float(self.scenario.demand.trips[self._pair_stays].sum())

    @property
    def unserved(self) -> float:
        """Trips an hour with no path, which are left out. `od` lists them by pair."""
        return float(self.scenario.demand.trips[~self.pair_served & ~self._pair_stays].sum())

    @property
    def minutes_per_trip(self) -> float:
        """Mean generalised minutes of a served trip."""
        return self._per_trip(dot(self.point.flow, self.point.minutes))

    @cached_property
    def rider_hours(self) -> float:
        """The hours that all riders spend riding, waiting and walking, by the clock: no weights, and no crowding."""
        parts = tables.section_parts(self)
        return dot(self.point.flow, parts["ride_minutes"] + parts["wait_minutes"] + parts["walk_minutes"]) / 60

    @property
    def clock_minutes_per_trip(self) -> float:
        """`rider_hours` for one served trip, in minutes."""
        return self._per_trip(60 * self.rider_hours)

    @property
    def boardings_per_trip(self) -> float:
        """The mean boardings of a served trip: 1 if everybody rides and nobody changes."""
        return self._per_trip(float(self.point.flow[self.loading.sections.ride].sum()))

    @cached_property
    def least_cost_boardings_per_trip(self) -> float:
        """Boardings a trip if everyone took a path of least free minutes."""
        trips = self.scenario.demand.trips[self.loading.pairs]
        flow = self.loading.flows(self.loading.sections.free_minutes, CERTAIN_THETA, trips)
        return self._per_trip(float(flow[self.loading.sections.ride].sum()))

    @property
    def transfers_inflated(self) -> bool:
        """Whether riders board over 1.5 times as often as least-cost paths need."""
        needed = self.least_cost_boardings_per_trip
        return needed > 0 and self.boardings_per_trip > INFLATED_TRANSFERS * needed

    @cached_property
    def overloaded(self) -> dict[Segment, float]:
        """Where the service cannot carry the demand: the fullest segment of each such line, with load over capacity.

        That is where crowding delays a thousandth of the trips or more by over three hours on one ride. The model never
        turns a rider away, so costs are then arithmetic and no forecast. Empty if the demand fits.
        """
        sections = self.loading.sections
        point = self.point
        hopeless = self.crowding.delay(point.loads, point.flow) > HOPELESS_DELAY
        if point.flow[hopeless].sum() <= HOPELESS_SHARE * self.served:
            return {}

        hopeless_and_used = hopeless & (point.flow > 0)
        calls = np.unique(sections.option_on[hopeless_and_used[sections.options.section]])  # where those riders board
        fullest_first = calls[np.argsort(-self.call_ratios[calls], kind="stable")]
        _, first_of_each_line = np.unique(self.scenario.network.call_line[fullest_first], return_index=True)
        worst_calls = fullest_first[np.sort(first_of_each_line)]
        return {self.segment(call): float(self.call_ratios[call]) for call in worst_calls.tolist()}

    @cached_property
    def warnings(self) -> tuple[Notice, ...]:
        """What a reader of these results has to know, each as a `Notice`. Failure to converge comes first."""
        notices = []
        if not self.converged:
            notices.append(self._convergence_notice())
        if self.overloaded:
            notices.append(self._overload_notice())
        notices += self._notices_of_demand_left_out()
        if self.transfers_inflated:
            notices.append(self._transfers_notice())
        return (*notices, *self.scenario.warnings)

    @property
    def trail(self) -> Trail:
        """Deprecated. A warm start needs only the result itself: pass that to `solve` as `start`."""
        warn("Equilibrium.trail is deprecated. Pass the result to solve() as start.", DeprecationWarning, stacklevel=2)
        return Trail(self.working_loads)

    @property
    def sections(self) -> pd.DataFrame:
        """Every section, used or not, with its flow and the parts of its cost."""
        return tables.section_table(self)

    @property
    def segments(self) -> pd.DataFrame:
        """Every segment's load and capacity, with boardings at its first stop and alightings at its second."""
        return tables.segment_table(self)

    @property
    def seated(self) -> pd.DataFrame:
        """Who stays on as a vehicle goes on as another line. It is empty without through runs.

        There is a row for each `from_line` and `to_line`, with the former's last `stop_id`, and the `vehicles` and
        `riders` an hour.
        """
        return tables.seated_table(self)

    @property
    def od(self) -> pd.DataFrame:
        """Every pair's trips, and the expected cost of one trip with its parts (NaN where not served)."""
        return self._od.copy()

    @property
    def convergence(self) -> pd.DataFrame:
        """One row for each loading: residual, step, step_size, total_cost and the theta it used."""
        table = pd.DataFrame(self.records, columns=Record._fields)
        table.insert(0, "iteration", np.arange(1, len(table) + 1))
        return table

    def approach_probabilities(self, destination: str) -> pd.DataFrame:
        """For riders bound for one stop, the share who take each section that they consider out of every other.

        Args:
            destination: The stop's id.

        Returns:
            A row for each such section, with its `probability`. Those with one `from_stop` add up to 1.

        Raises:
            InputError: For an unknown stop.
        """
        return tables.approach_table(self, self.scenario.network.stop_number(destination))

    def paths(self, origin: str, destination: str, most: int = 10) -> pd.DataFrame:
        """The likeliest paths between two stops.

        Args:
            origin: The id of the first stop.
            destination: The id of the last.
            most: How many paths to give.

        Returns:
            A row for each path, the likeliest first: its `stops`, the `lines` of each section, its `share` of the
            pair's trips, its `flow`, and its `cost` with the parts of that. It is empty if there is no path.

        Raises:
            InputError: For an unknown stop.
        """
        network = self.scenario.network
        first = network.stop_number(origin)
        last = network.stop_number(destination)
        return tables.path_table(self, first, last, whole_number("most", most))

    def summary(self) -> dict[str, Any]:
        """The headline figures, as `solve --json` prints them."""
        return {
            "scenario": self.scenario.name,
            "method": self.options.method,
            "converged": self.converged,
            "iterations": self.iterations,
            "residual": self.residual,
            "total_cost": self.total_cost,
            "revenue": self.revenue,
            "demand": self.demand,
            "synthetic_demand": self.scenario.synthetic_demand,
            "estimated_demand": self.scenario.estimated_demand,
            "served": self.served,
            "unserved": self.unserved,
            "same_stop": self.same_stop,
            "minutes_per_trip": self.minutes_per_trip,
            "clock_minutes_per_trip": self.clock_minutes_per_trip,
            "boardings_per_trip": self.boardings_per_trip,
            "overloaded": [{**segment._asdict(), "load_ratio": ratio} for segment, ratio in self.overloaded.items()],
            "fleet": self.scenario.fleet,
            "sections": len(self.loading.sections),
            "seconds": self.seconds,
            "warnings": list(self.warnings),
        }

    @cached_property
    def _od(self) -> pd.DataFrame:
        return tables.od_table(self)

    @cached_property
    def _pair_stays(self) -> Flags:
        """For each pair, whether it is from a known stop to that same stop."""
        demand = self.scenario.demand
        return np.asarray((demand.origin == demand.destination) & (demand.origin >= 0))

    def _convergence_notice(self) -> Notice:
        return Notice(
            f"Not converged: the residual is {self.residual:.3g} after {self.iterations:,} iterations, and "
            f"the tolerance is {self.options.tolerance:g}. These figures are not an equilibrium.",
            "not_converged",
            residual=self.residual,
            iterations=self.iterations,
            tolerance=self.options.tolerance,
        )

    def _overload_notice(self) -> Notice:
        network = self.scenario.network
        stop_name = dict(zip(network.stop_ids, network.stop_names, strict=True))
        places = (
            f"line {network.line_names[network.line_number(line)]} has {ratio:,.1f} riders for each place from "
            f"{stop_name[one]} to {stop_name[other]}"
            for (line, one, other), ratio in self.overloaded.items()
        )
        return Notice(
            f"The service cannot carry this demand: {listing(places, 3)}. Riders would be left behind for hours, so "
            "the costs mean nothing. Add service there, or lower the demand.",
            "overloaded",
            lines=[segment.line_id for segment in self.overloaded],
        )

    def _notices_of_demand_left_out(self) -> list[Notice]:
        demand = self.scenario.demand
        notices = []
        if demand.unknown_stops:
            text = f"The demand names stops that are not in the network: {listing(demand.unknown_stops)}."
            notices.append(Notice(text, "unknown_stops", stops=list(demand.unknown_stops)))
        if self.unserved:
            lost = np.flatnonzero(~self.pair_served & ~self._pair_stays & (demand.trips > 0))
            pairs = listing((f"{demand.origin_ids[pair]}→{demand.destination_ids[pair]}" for pair in lost), 5)
            text = f"{self.unserved:,.6g} trips an hour have no path and are left out of costs: {pairs}."
            notices.append(Notice(text, "unserved", trips=self.unserved, pairs=len(lost)))
        if self.same_stop:
            text = f"{self.same_stop:,.6g} trips an hour start and end at the same stop and are left out."
            notices.append(Notice(text, "same_stop", trips=self.same_stop))
        return notices

    def _transfers_notice(self) -> Notice:
        choice_set = self.scenario.parameters.choice_set
        remedy = "Raise theta or boarding_penalty." if choice_set == "sensible" else SUGGEST_SENSIBLE
        return Notice(
            f"Transfers look inflated: {self.boardings_per_trip:.2f} boardings a trip, against "
            f"{self.least_cost_boardings_per_trip:.2f} on least-cost paths. {remedy}",
            "inflated_transfers",
            boardings_per_trip=self.boardings_per_trip,
            least_cost_boardings_per_trip=self.least_cost_boardings_per_trip,
            choice_set=choice_set,
        )

    def _per_trip(self, total: float) -> float:
        return total / self.served if self.served else 0.0
