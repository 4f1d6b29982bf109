"""Two equilibria side by side."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from solver_core.analysis.through_service import ThroughLoss, through_losses
from solver_core.arrays import dot
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.assignment.results.tables import section_parts

NOTICEABLE_MINUTES = 1.0


class Group(NamedTuple):
    """Riders who gain, or who lose."""

    trips: float  # an hour
    minutes: float  # gained or lost by the mean one
    places: pd.DataFrame  # by where they start, the most first: stop_id, name, trips, and their mean change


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
    """Tables that set the two side by side have the columns `before`, `after` and `change`."""

    before: Equilibrium
    after: Equilibrium

    @property
    def comparable(self) -> bool:
        """Whether both serve the same share of their trips. If not, a lower total cost may only mean fewer riders."""
        before, after = (result.unserved / (result.demand or 1) for result in (self.before, self.after))
        return abs(before - after) < 1e-12

    def new_trips(self, elasticity: float = -1.0) -> float:
        """An estimate of the trips an hour gained, or lost if negative. It is not fed back into the equilibrium.

        It is Σ q × ((C′/C)^elasticity − 1) over the pairs served before, with C a pair's expected generalised minutes.
        A pair that loses its path loses its trips.
        """
        before, after = (_with_minutes(result) for result in (self.before, self.after))
        before = before[before.served]
        growth = (after.minutes.reindex(before.index) / before.minutes) ** elasticity
        return float(
            (before.trips * (growth.where(after.served.reindex(before.index, fill_value=False), 0.0) - 1)).sum()
        )

    @property
    def cost_parts(self) -> pd.DataFrame:
        """Total cost by `part`."""
        return _beside(*(pd.Series(cost_parts(result)).rename_axis("part") for result in (self.before, self.after)))

    @property
    def routes(self) -> pd.DataFrame:
        """Boardings an hour by `route`."""

        def boardings(result: Equilibrium) -> pd.Series:
            network = result.scenario.network
            routes = network.routes[network.call_line[network.segment_calls]]
            return result.segments.boardings.groupby(routes, sort=False).sum().rename_axis("route")

        return _beside(boardings(self.before), boardings(self.after))

    @property
    def origins(self) -> pd.DataFrame:
        """Mean generalised minutes a trip by `origin`, of the `trips` served in both; `lost` ones are unserved."""
        after = _with_minutes(self.after)
        before = _with_minutes(self.before).minutes.reindex(after.index)
        trips = after.trips * (before.notna() & after.served)
        sums = (
            pd.DataFrame(
                {
                    "trips": trips,
                    "before": trips * before,
                    "after": trips * after.minutes,
                    "lost": after.trips * (before.notna() & ~after.served),
                }
            )
            .groupby("origin", sort=False)
            .sum()
        )
        sums[["before", "after"]] = sums[["before", "after"]].div(sums.trips, axis=0)
        return sums.assign(change=sums.after - sums.before)[sums.trips + sums.lost > 0].reset_index()

    @cached_property
    def pairs(self) -> pd.DataFrame:
        """The pairs with a path in both: `origin`, `destination`, `trips` after, and clock minutes of a trip."""
        before, after = (_with_minutes(result) for result in (self.before, self.after))
        table = pd.DataFrame({"trips": after.trips, "before": before.clock.reindex(after.index), "after": after.clock})
        return table.assign(change=table.after - table.before).dropna().query("trips > 0").reset_index()

    @property
    def winners(self) -> Group:
        """The trips that get quicker by a clock minute or more."""
        return self._group(self.pairs[self.pairs.change <= -NOTICEABLE_MINUTES])

    @property
    def losers(self) -> Group:
        """The trips that get slower by a clock minute or more. Those left with no path are `stranded`."""
        return self._group(self.pairs[self.pairs.change >= NOTICEABLE_MINUTES])

    @property
    def stranded(self) -> pd.DataFrame:
        """The `trips` that lose their path, by the `stop_id` and `name` of whichever end lost more of its own."""
        before, after = (_with_minutes(result) for result in (self.before, self.after))
        had = before[before.served & (before.trips > 0)]
        pairs = had.assign(lost=had.trips * ~after.served.reindex(had.index, fill_value=False)).reset_index()
        ends = pd.concat([pairs.assign(stop=pairs[end]) for end in ("origin", "destination")]).groupby("stop")
        share = ends.lost.sum() / ends.trips.sum()
        pairs = pairs[pairs.lost > 0]
        at_origin = share[pairs.origin].to_numpy() >= share[pairs.destination].to_numpy()
        trips = pairs.lost.groupby(pairs.origin.where(at_origin, pairs.destination)).sum()
        return self._named(trips.to_frame("trips"))

    @property
    def through_losses(self) -> list[ThroughLoss]:
        """The through service that is broken or thinned, with the riders who stayed seated on it before."""
        return through_losses(self.before.scenario, self.after.scenario, self.before)

    def _group(self, pairs: pd.DataFrame) -> Group:
        sums = pairs.assign(change=pairs.change * pairs.trips).groupby("origin")[["trips", "change"]].sum()
        trips = float(sums.trips.sum())
        places = self._named(sums.assign(change=sums.change / sums.trips))
        return Group(trips, abs(float(sums.change.sum())) / (trips or 1), places)

    def _named(self, by_stop: pd.DataFrame) -> pd.DataFrame:
        network = self.before.scenario.network
        table = by_stop.rename_axis("stop_id").sort_values("trips", ascending=False).reset_index()
        names = dict(zip(network.stop_ids, network.stop_names, strict=True))
        table.insert(1, "name", [names.get(stop, stop) for stop in table.stop_id])
        return table

    def paths(self, origin: str, destination: str, most: int = 8) -> pd.DataFrame:
        """Riders on the paths of a pair that are busiest in either: `stops`, and `walks` to flag each step on foot."""

        def flows(result: Equilibrium) -> dict[tuple[tuple[str, ...], tuple[bool, ...]], float]:
            if not {origin, destination} <= result.scenario.network.stop_numbers.keys():
                return {}
            paths = result.paths(origin, destination, 25 * most)
            return {(path.stops, tuple(way == "walk" for way in path.lines)): path.flow for path in paths.itertuples()}

        before = flows(self.before)
        after = flows(self.after)
        rows = [(*path, before.get(path, 0.0), after.get(path, 0.0)) for path in {**after, **before}]
        table = pd.DataFrame(rows, columns=["stops", "walks", "before", "after"])
        busiest = np.sort(np.argsort(-table[["before", "after"]].max(axis=1).to_numpy(float), kind="stable")[:most])
        return table.assign(change=table.after - table.before).iloc[busiest].reset_index(drop=True)


def _with_minutes(result: Equilibrium) -> pd.DataFrame:
    od = result.od.set_index(["origin", "destination"])
    clock = od.ride_minutes + od.wait_minutes + od.walk_minutes
    return od.assign(minutes=od.cost / result.scenario.parameters.value_of_time, clock=clock)


def _beside(before: pd.Series, after: pd.Series) -> pd.DataFrame:
    table = pd.concat({"before": before, "after": after}, axis=1, sort=False).fillna(0.0)
    return table.assign(change=table.after - table.before).reset_index()
