"""Two equilibria side by side: where the cost moved, and who gains and loses.

Gains and losses are judged by *felt* minutes, which are what riders choose by: a trip's weighted minutes, with its
crowding, and with what it pays at the value of a minute. Clock minutes are given beside them. They leave crowding out,
so alone they would call riders worse off who gladly take a longer path with room on it.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from solver_core.analysis.comparison.caveats import caveats
from solver_core.analysis.through_service import ThroughLoss, through_losses
from solver_core.arrays import dot
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.assignment.results.tables import section_parts
from solver_core.notices import Notice

NOTICEABLE_MINUTES = 1.0
ROUNDING = 1e-6  # minutes; so that a fare worth exactly one minute is noticed by all who pay it
PATHS_SEARCHED = 25  # for each one listed, since a path that is busy on one side may be rare on the other

Path = tuple[tuple[str, ...], tuple[bool, ...]]  # its stops, and whether each step between them is on foot


class Group(NamedTuple):
    """Riders who gain, or who lose."""

    trips: float  # an hour
    minutes: float  # felt ones, gained or lost by the mean rider
    places: pd.DataFrame  # by where they start, the most first: stop_id, name, trips, mean change and clock_change

    @property
    def clock_change(self) -> float:
        """How much longer the mean rider's trip takes by the clock. It is below 0 if the trip gets quicker."""
        total = float((self.places.trips * self.places.clock_change).sum())
        return total / self.trips if self.trips else 0.0


def cost_parts(result: Equilibrium) -> dict[str, float]:
    """Total cost split into riding, waiting, crowding, walking and boarding, which add up to it."""
    parameters = result.scenario.parameters
    sections = result.loading.sections
    parts = section_parts(result)
    waiting = parameters.wait_weight * parts["wait_minutes"]
    boarding = parameters.boarding_penalty * parts["boardings"]
    moving = sections.free_minutes - waiting - boarding  # with the least cost of a section, where that binds
    minutes = {
        "riding": moving * sections.ride,
        "waiting": waiting,
        "crowding": parameters.wait_weight * parts["crowding_minutes"],
        "walking": moving * ~sections.ride,
        "boarding": boarding,
    }
    return {name: parameters.value_of_time * dot(result.point.flow, values) for name, values in minutes.items()}


@dataclass(frozen=True, eq=False)
class Comparison:
    """What differs between the equilibrium `before` a change and the one `after` it, in detail.

    Tables that set the two side by side have the columns `before`, `after` and `change`. For headline figures, and
    for several alternatives at once, see `ComparisonTable`.
    """

    before: Equilibrium
    after: Equilibrium

    @cached_property
    def caveats(self) -> tuple[Notice, ...]:
        """The reasons why a difference between the two may mislead.

        Their kinds are `overloaded`, `not_converged`, `different_demand` (more or less of the same), `different_mix`
        (other pairs, or other proportions) and `different_served` (some trips have a path in only one).
        """
        return caveats(self.before, self.after)

    @property
    def comparable(self) -> bool:
        """Whether the two total costs can be compared. If not, `caveats` says why."""
        return not self.caveats

    def new_trips(self, elasticity: float = -1.0) -> float:
        """An estimate of the trips an hour gained, or lost if negative. It is not fed back into the equilibrium.

        Demand is taken to have a constant elasticity: the estimate is Σ q × ((C′/C)^elasticity − 1) over the pairs
        served before, with C a pair's expected felt minutes. A pair that loses its path loses its trips.
        """
        before = self._od_before[self._od_before.served]
        minutes_after = self._od_after.minutes.reindex(before.index)
        growth = (minutes_after / before.minutes) ** elasticity
        growth = growth.where(self._still_served(before), 0.0)
        return float((before.trips * (growth - 1)).sum())

    @property
    def cost_parts(self) -> pd.DataFrame:
        """Total cost by `part`."""
        before = pd.Series(cost_parts(self.before)).rename_axis("part")
        after = pd.Series(cost_parts(self.after)).rename_axis("part")
        return _beside(before, after)

    @property
    def routes(self) -> pd.DataFrame:
        """Boardings an hour by `route`."""
        return _beside(_route_boardings(self.before), _route_boardings(self.after))

    @property
    def origins(self) -> pd.DataFrame:
        """Mean felt minutes a trip by `origin`, of the `trips` served in both; `lost` ones are unserved."""
        after = self._od_after
        minutes_before = self._od_before.minutes.reindex(after.index)
        had_a_path = minutes_before.notna()
        trips = after.trips.where(had_a_path & after.served, 0.0)
        by_pair = pd.DataFrame(
            {
                "trips": trips,
                "before": trips * minutes_before,
                "after": trips * after.minutes,
                "lost": after.trips.where(had_a_path & ~after.served, 0.0),
            }
        )
        table = by_pair.groupby("origin", sort=False).sum()
        table["before"] /= table.trips
        table["after"] /= table.trips
        table["change"] = table.after - table.before
        return table[table.trips + table.lost > 0].reset_index()

    @cached_property
    def pairs(self) -> pd.DataFrame:
        """The pairs with a path in both: `origin`, `destination`, `trips` after, and the minutes of a trip.

        `before`, `after` and `change` are by the clock. `felt_before`, `felt_after` and `felt_change` are as riders
        feel them.
        """
        after = self._od_after
        before = self._od_before.reindex(after.index)
        table = pd.DataFrame(
            {
                "trips": after.trips,
                "before": before.clock,
                "after": after.clock,
                "change": after.clock - before.clock,
                "felt_before": before.minutes,
                "felt_after": after.minutes,
                "felt_change": after.minutes - before.minutes,
            }
        )
        table = table.dropna()
        return table[table.trips > 0].reset_index()

    @property
    def winners(self) -> Group:
        """The trips that are better off by a felt minute or more."""
        return self._group(self.pairs[self.pairs.felt_change <= -NOTICEABLE_MINUTES + ROUNDING])

    @property
    def losers(self) -> Group:
        """The trips that are worse off by a felt minute or more. Those left with no path are `stranded`."""
        return self._group(self.pairs[self.pairs.felt_change >= NOTICEABLE_MINUTES - ROUNDING])

    @property
    def stranded(self) -> pd.DataFrame:
        """The `trips` that lose their path, by the `stop_id` and `name` of the end that is to blame.

        That is whichever of a trip's two ends loses the larger share of all its trips: the suburb that lost its bus,
        and not the city centre.
        """
        before = self._od_before
        pairs = before[before.served & (before.trips > 0)]
        pairs = pairs.assign(lost=pairs.trips.where(~self._still_served(pairs), 0.0)).reset_index()

        both_ends = pd.concat([pairs.assign(stop=pairs.origin), pairs.assign(stop=pairs.destination)])
        by_stop = both_ends.groupby("stop")
        share_lost = by_stop.lost.sum() / by_stop.trips.sum()

        pairs = pairs[pairs.lost > 0]
        at_origin = share_lost[pairs.origin].to_numpy() >= share_lost[pairs.destination].to_numpy()
        blamed = pairs.origin.where(at_origin, pairs.destination)
        return self._named(pairs.lost.groupby(blamed).sum().to_frame("trips"))

    @property
    def through_losses(self) -> list[ThroughLoss]:
        """The through service that is broken or thinned, with the riders who stayed seated on it before."""
        return through_losses(self.before.scenario, self.after.scenario, self.before)

    def paths(self, origin: str, destination: str, most: int = 8) -> pd.DataFrame:
        """Riders on the paths of a pair that are busiest in either: `stops`, and `walks` to flag each step on foot."""
        before = _path_flows(self.before, origin, destination, PATHS_SEARCHED * most)
        after = _path_flows(self.after, origin, destination, PATHS_SEARCHED * most)
        rows = [(*path, before.get(path, 0.0), after.get(path, 0.0)) for path in after | before]
        table = pd.DataFrame(rows, columns=["stops", "walks", "before", "after"])
        table["change"] = table.after - table.before

        larger_flow = table[["before", "after"]].max(axis=1).to_numpy(float)
        busiest = np.argsort(-larger_flow, kind="stable")[:most]
        return table.iloc[np.sort(busiest)].reset_index(drop=True)

    @cached_property
    def _od_before(self) -> pd.DataFrame:
        return _with_minutes(self.before)

    @cached_property
    def _od_after(self) -> pd.DataFrame:
        return _with_minutes(self.after)

    def _still_served(self, pairs: pd.DataFrame) -> pd.Series:
        """Whether each of these pairs has a path after the change."""
        return self._od_after.served.reindex(pairs.index, fill_value=False)

    def _group(self, pairs: pd.DataFrame) -> Group:
        """These rows of `pairs`, summed by origin."""
        pairs = pairs.assign(minutes=pairs.felt_change * pairs.trips, clock=pairs.change * pairs.trips)
        sums = pairs.groupby("origin")[["trips", "minutes", "clock"]].sum()
        places = pd.DataFrame(
            {"trips": sums.trips, "change": sums.minutes / sums.trips, "clock_change": sums.clock / sums.trips}
        )
        trips = float(sums.trips.sum())
        mean_minutes = abs(float(sums.minutes.sum())) / trips if trips else 0.0
        return Group(trips, mean_minutes, self._named(places))

    def _named(self, by_stop: pd.DataFrame) -> pd.DataFrame:
        """A table by stop id, with each stop's name, and the most trips first."""
        network = self.before.scenario.network
        table = by_stop.rename_axis("stop_id").sort_values("trips", ascending=False).reset_index()
        names = dict(zip(network.stop_ids, network.stop_names, strict=True))
        table.insert(1, "name", [names.get(stop, stop) for stop in table.stop_id])
        return table


def _with_minutes(result: Equilibrium) -> pd.DataFrame:
    """`result.od` by pair, with a trip's felt `minutes` and its minutes by the `clock`."""
    od = result.od.set_index(["origin", "destination"])
    clock = od.ride_minutes + od.wait_minutes + od.walk_minutes
    return od.assign(minutes=(od.cost + od.paid) / result.scenario.parameters.value_of_time, clock=clock)


def _route_boardings(result: Equilibrium) -> pd.Series:
    network = result.scenario.network
    route_of_segment = network.routes[network.call_line[network.segment_calls]]
    return result.segments.boardings.groupby(route_of_segment, sort=False).sum().rename_axis("route")


def _path_flows(result: Equilibrium, origin: str, destination: str, most: int) -> dict[Path, float]:
    """The riders on each of a pair's likeliest paths. There are none if the network lacks either stop."""
    stops = result.scenario.network.stop_numbers
    if origin not in stops or destination not in stops:
        return {}
    flows = {}
    for path in result.paths(origin, destination, most).itertuples():
        on_foot = tuple(way == "walk" for way in path.lines)
        flows[path.stops, on_foot] = path.flow
    return flows


def _beside(before: pd.Series, after: pd.Series) -> pd.DataFrame:
    """Two series as the columns `before` and `after`, with their `change`. What one lacks is zero."""
    table = pd.concat({"before": before, "after": after}, axis=1, sort=False).fillna(0.0)
    return table.assign(change=table.after - table.before).reset_index()
