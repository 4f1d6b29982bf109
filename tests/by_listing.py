"""The model worked out the slow way, by listing every path. It shares no code with the solver."""

import math
from collections import defaultdict
from itertools import combinations

import networkx as nx


class Listing:
    def __init__(self, scenario):
        self.p = p = scenario.parameters
        self.lines = scenario.table("lines").set_index("line_id")
        self.frequency = self.lines.frequency.to_dict()
        self.capacity = self.lines.vehicle_capacity.to_dict()
        self.zones = set(scenario.table("stops").query("zone == 1").stop_id)
        self.demand = scenario.table("demand").groupby(["origin", "destination"]).trips.sum().to_dict()
        self.free, self.rides = {}, {}  # by (from, to, mode); a ride is (minutes, line, first call, last call)
        self.clock = {}
        wait = 60 * p.wait_factor * p.wait_weight
        for pair, offers in self._offers(scenario).items():
            kept, expected = [], math.inf
            for ride in sorted(offers.values()):
                if ride[0] <= expected + 1e-9:
                    kept.append(ride)
                    expected = (wait + sum(self.f(r) * r[0] for r in kept)) / sum(map(self.f, kept))
            self.rides[*pair, "ride"], self.free[*pair, "ride"] = kept, max(0.01, expected + p.boarding_penalty)
            self.clock[*pair, "ride"] = sum(self.f(r) * r[0] for r in kept) / sum(map(self.f, kept))
        for walk in scenario.table("walks").itertuples():
            self.free[walk.from_stop, walk.to_stop, "walk"] = max(0.01, p.walk_weight * walk.minutes)
            self.clock[walk.from_stop, walk.to_stop, "walk"] = walk.minutes

    def f(self, ride):
        return self.frequency[ride[1]]

    def _offers(self, scenario):
        offers = defaultdict(dict)
        for line, calls in scenario.table("line_stops").sort_values("sequence").groupby("line_id"):
            calls = list(calls.itertuples())
            for i, j in combinations(range(len(calls)), 2):
                a, b = calls[i], calls[j]
                if self.frequency[line] and a.board != 0 and b.alight != 0 and a.stop_id != b.stop_id:
                    standing = sum(call.dwell for call in calls[i + 1 : j] if call.dwell > 0)
                    ride = (sum(call.minutes for call in calls[i + 1 : j + 1]) + standing, line, i, j)
                    offers[a.stop_id, b.stop_id][line] = min(ride, offers[a.stop_id, b.stop_id].get(line, ride))
        return offers

    def paths(self, origin, destination):
        usable = [s for s in self.free if s[1] == destination or s[1] not in self.zones]
        backwards = nx.MultiDiGraph([(s[1], s[0], {"weight": self.free[s]}) for s in usable])
        if origin == destination or destination not in backwards:
            return []
        least = nx.single_source_dijkstra_path_length(backwards, destination)
        kept = [s for s in usable if s[0] in least and least.get(s[1], math.inf) < least[s[0]] - 1e-9]
        if self.p.choice_set == "sensible":
            kept = self._sensible(kept, least)

        def onward(stop):
            if stop == destination:
                return [()]
            return [(s, *rest) for s in kept if s[0] == stop for rest in onward(s[1])]

        return onward(origin) if origin in least else []

    def _sensible(self, efficient, least):
        best = [s for s in efficient if self.free[s] + least[s[1]] <= least[s[0]] + 1e-9]

        def lines(section):
            return {ride[1] for ride in self.rides.get(section, ())}

        def rides(stop):
            return min(((s[2] == "ride") + rides(s[1]) for s in best if s[0] == stop), default=0)

        def onward(stop):
            return set().union(*(lines(s) if s[2] == "ride" else onward(s[1]) for s in best if s[0] == stop))

        def worth_making(i, j, mode):
            gains = least[i] - least[j] > self.clock[i, j, mode] + 1e-9
            return (mode == "ride" and rides(j) < rides(i)) or gains or i in self.zones

        return [s for s in efficient if s in best or (not lines(s) & onward(s[1]) and worth_making(*s))]

    def shares(self, paths, minutes):
        costs = {path: sum(minutes[section] for section in path) for path in paths}
        weights = {path: math.exp(-self.p.theta * (cost - min(costs.values()))) for path, cost in costs.items()}
        return {path: weight / sum(weights.values()) for path, weight in weights.items()}

    def flows(self, minutes):
        flow = dict.fromkeys(self.free, 0.0)
        for pair, trips in self.demand.items():
            for path, share in self.shares(self.paths(*pair), minutes).items():
                for section in path:
                    flow[section] += trips * share
        return flow

    def loads(self, flow, open_rides=None):
        """Riders by (line, call), when each section has all its rides or only the open ones."""
        loads = defaultdict(float)
        for section, rides in (open_rides or self.rides).items():
            for ride in rides:
                for call in range(ride[2], ride[3]):
                    loads[ride[1], call] += flow[section] * self.f(ride) / sum(map(self.f, rides))
        return loads

    def minutes(self, flow):
        p, loads, minutes = self.p, self.loads(flow), dict(self.free)
        for section, rides in self.rides.items():
            others = sum(loads[ride[1], ride[2]] for ride in rides) - flow[section]
            places = sum(self.f(ride) * self.capacity[ride[1]] for ride in rides)
            fullness = (p.own_flow_weight * flow[section] + p.competing_flow_weight * others) / places
            minutes[section] += p.wait_weight * p.crowding_scale * fullness**p.crowding_exponent
        return minutes


def by_section(result, column):
    return result.sections.set_index(["from_stop", "to_stop", "mode"])[column].to_dict()
