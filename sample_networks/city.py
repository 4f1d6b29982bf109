"""A city generated from a seed: a dense centre, radial, ring and cross-town routes, and a morning's demand.

`routes` lays out its stops and routes. Here they get times, walks and demand, and then the service that the demand
needs. Distances are in kilometres.
"""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from sample_networks.places import stop_names
from sample_networks.routes import lay_routes, sites_for_stops, town_centres
from solver_core import Floats, Scenario, SolverOptions, Texts, solve

TRIPS = 77_000  # an hour, in one town
PARTY = 5  # trips are drawn so many at a time, which keeps the pairs few
KILOMETRES_AN_HOUR = 24
WALKING_RANGE = 0.42
WALKING_MINUTES_A_KILOMETRE = 15
HEADWAYS = np.array([30, 20, 15, 12, 10, 8, 6, 5, 4, 3, 2])
BUS = 70  # places
TRAM = 160
MOST_BUSES = 12  # an hour; a route that would need more gets trams
USUAL_LOAD = 0.85  # the share of its places that a route's busiest segment should fill


def generate_city(seed: int = 1, towns: int = 1, destinations: int | None = 140) -> Scenario:
    """Generate a city, or a region, with its service and demand. The same arguments always give the same one.

    Args:
        seed: The seed of its random numbers.
        towns: How many towns grow together into one region.
        destinations: At how many stops trips end. None makes every stop a destination.

    Returns:
        The scenario, with sensible choices.
    """
    random = np.random.default_rng(seed)
    centres = town_centres(towns)
    sites = sites_for_stops(centres, random)
    routes = lay_routes(centres, sites, random)

    # The sites that some route passes become stops, with the ids 1, 2, 3 and so on.
    used = np.unique(np.concatenate(list(routes.values())))
    stop_ids = np.array([str(number + 1) for number in range(len(used))], dtype=object)
    points = sites[used]
    id_of_site = np.zeros(len(sites), dtype=object)
    id_of_site[used] = stop_ids

    lines, calls = _lines(routes, sites, id_of_site)
    x, y = points.round(3).T
    city = Scenario.from_tables(
        "city",
        description="A generated city, as large as the paper's Winnipeg case. Nothing in it is real.",
        lines=lines,
        line_stops=calls,
        stops=pd.DataFrame({"stop_id": stop_ids, "name": stop_names(len(stop_ids)), "x": x, "y": y}),
        walks=_walks(points, stop_ids),
        demand=_demand(points, stop_ids, centres, destinations or len(stop_ids), random),
    )
    return _sized(city).with_parameters(choice_set="sensible")


def _lengths(steps: Floats) -> Floats:
    """The length of each row of x and y."""
    return np.asarray(np.hypot(steps[:, 0], steps[:, 1]))


def _lines(routes: dict[str, list[int]], sites: Floats, id_of_site: Texts) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The tables of lines and of their calls. Every line has a bus every ten minutes, until `_sized` says otherwise."""
    lines = []
    calls = []
    for route, way_out in routes.items():
        is_loop = route.startswith("Loop")
        ways = {route: way_out} if is_loop else {f"{route}a": way_out, f"{route}b": way_out[::-1]}
        for line_id, way in ways.items():
            lines.append((line_id, route, 6, BUS))

            hop_minutes = _lengths(np.diff(sites[way], axis=0)) * 60 / KILOMETRES_AN_HOUR
            minutes = np.append(0, hop_minutes).round(2)
            for place, site in enumerate(way):
                calls.append((line_id, place + 1, id_of_site[site], minutes[place]))
    return (
        pd.DataFrame(lines, columns=["line_id", "route", "frequency", "vehicle_capacity"]),
        pd.DataFrame(calls, columns=["line_id", "sequence", "stop_id", "minutes"]),
    )


def _walks(points: Floats, stop_ids: Texts) -> pd.DataFrame:
    """A walk each way between every two stops within WALKING_RANGE."""
    one_way = KDTree(points).query_pairs(WALKING_RANGE, output_type="ndarray")
    both_ways = np.vstack([one_way, one_way[:, ::-1]])
    from_stop, to_stop = np.unique(both_ways, axis=0).T  # sorted, so that the order is always the same
    minutes = WALKING_MINUTES_A_KILOMETRE * _lengths(points[from_stop] - points[to_stop])
    return pd.DataFrame({"from_stop": stop_ids[from_stop], "to_stop": stop_ids[to_stop], "minutes": minutes.round(1)})


def _demand(
    points: Floats, stop_ids: Texts, centres: Floats, destination_count: int, random: np.random.Generator
) -> pd.DataFrame:
    """Trips from homes everywhere to jobs that are mostly near a centre, drawn from a gravity model."""
    from_centre, _ = KDTree(centres).query(points)
    jobs = 0.15 + np.exp(-from_centre / 2)
    destination_count = min(destination_count, len(points))
    destinations = np.sort(random.choice(len(points), destination_count, replace=False, p=jobs / jobs.sum()))

    # Every destination gets one party, and the other parties go by its jobs.
    other_parties = TRIPS * len(centres) // PARTY - destination_count
    share_of_jobs = jobs[destinations] / jobs[destinations].sum()
    parties = 1 + random.multinomial(other_parties, share_of_jobs)

    tables = []
    for destination, arriving in zip(destinations, parties, strict=True):
        distance = _lengths(points - points[destination])
        pull = np.exp(-distance / 3) * (distance > 1)  # those who live within a kilometre walk
        trips = PARTY * random.multinomial(arriving, pull / pull.sum())
        homes = trips > 0
        columns = {"origin": stop_ids[homes], "destination": stop_ids[destination], "trips": trips[homes]}
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables)


def _sized(city: Scenario) -> Scenario:
    """Give each route the headway and vehicle that its busiest segment needs. Riders then move, so it is done twice."""
    frequencies = 60 / HEADWAYS
    for _ in range(2):
        result = solve(city, SolverOptions(tolerance=1))
        lines = city.table("lines")
        peak_of_line = np.maximum.reduceat(result.call_loads, city.network.line_start[:-1])
        peak_of_route = pd.Series(peak_of_line).groupby(lines.route).transform("max")  # for each line

        places = np.where(peak_of_route > MOST_BUSES * BUS * USUAL_LOAD, TRAM, BUS)
        vehicles_needed = peak_of_route / (USUAL_LOAD * places)
        least_that_is_enough = np.searchsorted(frequencies, vehicles_needed).clip(max=len(frequencies) - 1)
        lines = lines.assign(frequency=frequencies[least_that_is_enough], vehicle_capacity=places)
        city = city.with_tables(lines=lines)
    return city
