"""A city generated from a seed: a dense centre, radial, ring and cross-town routes, and a morning's demand."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import Delaunay, KDTree

from sample_networks.places import stop_names
from solver_core import Floats, Scenario, SolverOptions, Texts, solve

RADIUS = 9.0  # kilometres
SITES = 730  # for stops, in one town; those that no route passes are dropped
TRIPS = 77_000
RADIALS = 30
CROSSTOWNS = 26
RINGS = ((0.3, 1), (0.45, 2), (0.6, 2), (0.75, 2), (0.9, 3))  # (share of the radius, routes that make the circle)
KILOMETRES_AN_HOUR = 24
WALKING_RANGE = 0.42
WALKING_MINUTES_A_KILOMETRE = 15
HEADWAYS = np.array([30, 20, 15, 12, 10, 8, 6, 5, 4, 3, 2])
BUS = 70
TRAM = 160
USUAL_LOAD = 0.85


def generate_city(seed: int = 1, towns: int = 1, destinations: int | None = 140) -> Scenario:
    """`towns` above 1 grow together into one region. `destinations=None` makes every stop one."""
    random = np.random.default_rng(seed)
    columns = int(np.ceil(np.sqrt(towns)))
    centres = (
        1.75
        * RADIUS
        * np.array([(town % columns + town // columns % 2 / 2, 0.87 * (town // columns)) for town in range(towns)])
    )
    points = _sites(centres, random)
    streets = _Streets(points)
    routes = dict[str, list[int]]()
    for town, centre in enumerate(centres):
        for name, waypoints in _plans(random):
            routes[name + f".{town + 1}" * (towns > 1)] = streets.route(centre + RADIUS * waypoints)
    used = np.unique(np.concatenate(list(routes.values())))
    ids = np.zeros(len(points), dtype=object)
    ids[used] = [str(number + 1) for number in range(len(used))]
    lines, calls = _lines(routes, points, ids)
    places = points[used]
    ids = ids[used]
    ends = KDTree(places).query_pairs(WALKING_RANGE, output_type="ndarray")
    ends = np.unique(np.vstack([ends, ends[:, ::-1]]), axis=0)
    minutes = WALKING_MINUTES_A_KILOMETRE * np.hypot(*(places[ends[:, 0]] - places[ends[:, 1]]).T)
    city = Scenario.from_tables(
        "city",
        description="A generated city, as large as the paper's Winnipeg case. Nothing in it is real.",
        lines=lines,
        line_stops=calls,
        stops=pd.DataFrame(
            {"stop_id": ids, "name": stop_names(len(ids)), "x": places[:, 0].round(3), "y": places[:, 1].round(3)}
        ),
        walks=pd.DataFrame({"from_stop": ids[ends[:, 0]], "to_stop": ids[ends[:, 1]], "minutes": minutes.round(1)}),
        demand=_demand(places, ids, centres, destinations or len(ids), random),
    )
    return _sized(city).with_parameters(choice_set="sensible")


def _sites(centres: Floats, random: np.random.Generator) -> Floats:
    """A shaken sunflower spiral round each centre, closer together in the middle."""
    rank = np.arange(SITES)
    reach = RADIUS * ((rank + 0.3) / SITES) ** 0.6
    turn = rank * np.pi * (3 - 5**0.5)
    spiral = reach[:, None] * np.c_[np.cos(turn), np.sin(turn)]
    towns = [centre + spiral + random.normal(0, 0.06, spiral.shape) for centre in centres]
    return np.vstack([sites[KDTree(centres).query(sites)[1] == town] for town, sites in enumerate(towns)])


def _plans(random: np.random.Generator) -> Iterator[tuple[str, Floats]]:
    """Each route's name and waypoints, in radii from the centre."""

    def polar(reach: ArrayLike, turn: ArrayLike) -> Floats:
        return np.asarray(np.reshape(reach, (-1, 1)) * np.c_[np.cos(np.ravel(turn)), np.sin(np.ravel(turn))])

    yield "Loop", polar(0.17, np.linspace(0, 2 * np.pi, 9))
    for index in range(RADIALS):  # from the edge, through the centre and a little beyond
        turn = 2 * np.pi * (index + random.uniform(-0.2, 0.2)) / RADIALS
        yield (
            f"R{index + 1}",
            polar(
                [1, 0.5, 0.05, random.uniform(0.35, 0.65)],
                [turn, turn, turn + 1.5, turn + np.pi + random.uniform(-0.5, 0.5)],
            ),
        )
    arcs = [(reach, parts, part) for reach, parts in RINGS for part in range(parts)]
    for index, (reach, parts, part) in enumerate(arcs):
        yield (
            f"O{index + 1}",
            polar(reach, 9 * reach + 2 * np.pi * np.linspace(part, part + 1, 18 // parts + 1) / parts),
        )
    for index in range(CROSSTOWNS):
        turn = 2 * np.pi * index / CROSSTOWNS
        span = random.uniform(1.6, 2.5)
        yield f"X{index + 1}", polar(random.uniform(0.85, 1, 2), [turn, turn + span])


class _Streets:
    """Routes take short ways, and lean towards stops that no route serves yet."""

    def __init__(self, points: Floats) -> None:
        start, self.head = Delaunay(points).vertex_neighbor_vertices
        self.start = start
        self.tree = KDTree(points)
        self.served = np.zeros(len(points), dtype=np.bool_)
        self.length = np.hypot(*(points[self.head] - np.repeat(points, np.diff(start), axis=0)).T)

    def route(self, waypoints: Floats) -> list[int]:
        effort = self.length**1.3 * np.where(self.served[self.head], 1.0, 0.8)
        graph = csr_array((effort, self.head, self.start))
        stops = self.tree.query(waypoints)[1].tolist()
        way: list[int] = stops[:1]
        for first, last in pairwise(stops):
            onward = dijkstra(graph.T, indices=last, return_predecessors=True, limit=3 * RADIUS)[1]
            while first != last:
                first = int(onward[first])
                way = way[:-1] if way[-2:-1] == [first] else [*way, first]  # no turning back at a waypoint
        self.served[way] = True
        return way


def _lines(routes: dict[str, list[int]], points: Floats, ids: Texts) -> tuple[pd.DataFrame, pd.DataFrame]:
    lines = []
    calls = []
    for route, stops in routes.items():
        for line, way in (
            {route: stops}.items()
            if route.startswith("Loop")
            else {f"{route}a": stops, f"{route}b": stops[::-1]}.items()
        ):
            minutes = np.r_[0, np.hypot(*np.diff(points[way], axis=0).T) * 60 / KILOMETRES_AN_HOUR].round(2)
            lines.append((line, route, 6, BUS))
            calls += [(line, sequence, *call) for sequence, call in enumerate(zip(ids[way], minutes, strict=True), 1)]
    return (
        pd.DataFrame(lines, columns=["line_id", "route", "frequency", "vehicle_capacity"]),
        pd.DataFrame(calls, columns=["line_id", "sequence", "stop_id", "minutes"]),
    )


def _demand(places: Floats, ids: Texts, centres: Floats, count: int, random: np.random.Generator) -> pd.DataFrame:
    """Homes everywhere and jobs near a centre, joined by a gravity model, in parties of five."""
    jobs = 0.15 + np.exp(-KDTree(centres).query(places)[0] / 2)
    chosen = np.sort(random.choice(len(places), min(count, len(places)), replace=False, p=jobs / jobs.sum()))
    parties = 1 + random.multinomial(TRIPS * len(centres) // 5 - len(chosen), jobs[chosen] / jobs[chosen].sum())
    tables = []
    for destination, arriving in zip(chosen, parties, strict=True):
        distance = np.hypot(*(places - places[destination]).T)
        pull = np.exp(-distance / 3) * (distance > 1)
        trips = 5 * random.multinomial(arriving, pull / pull.sum())
        tables.append(
            pd.DataFrame({"origin": ids[trips > 0], "destination": ids[destination], "trips": trips[trips > 0]})
        )
    return pd.concat(tables)


def _sized(city: Scenario) -> Scenario:
    """Give each route the headway and vehicle that its busiest segment needs."""
    for _ in range(2):
        result = solve(city, SolverOptions(tolerance=1))
        lines = city.table("lines")
        peak = (
            pd.Series(np.maximum.reduceat(result.call_loads, city.network.line_start[:-1]))
            .groupby(lines.route)
            .transform("max")
        )
        vehicle = np.where(peak > 12 * BUS * USUAL_LOAD, TRAM, BUS)
        rung = np.searchsorted(60 / HEADWAYS, peak / (USUAL_LOAD * vehicle)).clip(max=len(HEADWAYS) - 1)
        city = city.with_tables(lines=lines.assign(frequency=60 / HEADWAYS[rung], vehicle_capacity=vehicle))
    return city
