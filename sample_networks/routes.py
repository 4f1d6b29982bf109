"""The generated city's stops and routes. Distances are in kilometres, and angles in radians."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import Delaunay, KDTree

from solver_core import Floats

RADIUS = 9.0  # of a town
SITES = 730  # for stops, in one town; those that no route passes are dropped
RADIALS = 30
CROSSTOWNS = 26
RINGS = ((0.3, 1), (0.45, 2), (0.6, 2), (0.75, 2), (0.9, 3))  # (share of the radius, routes that make the circle)


def town_centres(towns: int) -> Floats:
    """The centres of towns on a hexagonal grid, near enough for their edges to overlap."""
    columns = int(np.ceil(np.sqrt(towns)))
    grid = []
    for town in range(towns):
        row, column = divmod(town, columns)
        indent = 0.5 if row % 2 else 0.0
        grid.append((column + indent, 0.87 * row))
    centres: Floats = 1.75 * RADIUS * np.array(grid)
    return centres


def sites_for_stops(centres: Floats, random: np.random.Generator) -> Floats:
    """Points on a shaken sunflower spiral round each centre, closer together in the middle.

    Where two towns overlap, each keeps the sites that are nearer to its own centre.
    """
    rank = np.arange(SITES)
    distance = RADIUS * ((rank + 0.3) / SITES) ** 0.6
    angle = rank * np.pi * (3 - 5**0.5)  # the golden angle, which never lines points up
    spiral = _from_polar(distance, angle)

    sites = []
    for town, centre in enumerate(centres):
        shaken = centre + spiral + random.normal(0, 0.06, spiral.shape)
        _, nearest_town = KDTree(centres).query(shaken)
        sites.append(shaken[nearest_town == town])
    return np.vstack(sites)


def lay_routes(centres: Floats, sites: Floats, random: np.random.Generator) -> dict[str, list[int]]:
    """By name, the numbers of the sites at which each route of each town calls, in order."""
    streets = _Streets(sites)
    routes = {}
    for town, centre in enumerate(centres, start=1):
        suffix = f".{town}" if len(centres) > 1 else ""
        for name, waypoints in _sketches(random):
            routes[name + suffix] = streets.route(centre + RADIUS * waypoints)
    return routes


def _from_polar(distance: ArrayLike, angle: ArrayLike) -> Floats:
    """A row of x and y for each angle. There is a distance for each, or one for all."""
    angles = np.ravel(angle)
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    return np.asarray(np.reshape(distance, (-1, 1)) * directions)


def _sketches(random: np.random.Generator) -> Iterator[tuple[str, Floats]]:
    """The name and the waypoints of each route of one town, in radii from its centre."""
    yield "Loop", _from_polar(0.17, np.linspace(0, 2 * np.pi, 9))

    # Radial routes run from the edge, past the centre and some way out on the other side.
    for index in range(RADIALS):
        angle = 2 * np.pi * (index + random.uniform(-0.2, 0.2)) / RADIALS
        end_distance = random.uniform(0.35, 0.65)
        end_angle = angle + np.pi + random.uniform(-0.5, 0.5)
        yield f"R{index + 1}", _from_polar([1, 0.5, 0.05, end_distance], [angle, angle, angle + 1.5, end_angle])

    # Orbital routes each run one arc of a ring.
    number = 0
    for distance, arcs in RINGS:
        twist = 9 * distance  # so that the rings' termini are not in line
        for arc in range(arcs):
            number += 1
            along = np.linspace(arc, arc + 1, 18 // arcs + 1)  # in arcs
            yield f"O{number}", _from_polar(distance, twist + 2 * np.pi * along / arcs)

    # Cross-town routes run along a chord, from edge to edge.
    for index in range(CROSSTOWNS):
        angle = 2 * np.pi * index / CROSSTOWNS
        span = random.uniform(1.6, 2.5)
        distances = random.uniform(0.85, 1, 2)
        yield f"X{index + 1}", _from_polar(distances, [angle, angle + span])


class _Streets:
    """Streets between neighbouring sites, as in a Delaunay triangulation, along which routes are laid in turn.

    Routes take short ways, and lean towards sites that no route serves yet.
    """

    def __init__(self, sites: Floats) -> None:
        # The streets from site i are those from `first_street[i]` up to `first_street[i + 1]`.
        self.first_street, self.leads_to = Delaunay(sites).vertex_neighbor_vertices
        street_starts = np.repeat(sites, np.diff(self.first_street), axis=0)
        east, north = (sites[self.leads_to] - street_starts).T
        self.length = np.hypot(east, north)

        self.tree = KDTree(sites)
        self.served = np.zeros(len(sites), dtype=np.bool_)

    def route(self, waypoints: Floats) -> list[int]:
        """The sites along the easiest way through those that are nearest to some waypoints."""
        discount = np.where(self.served[self.leads_to], 1.0, 0.8)
        effort = self.length**1.3 * discount  # the power favours short hops
        graph = csr_array((effort, self.leads_to, self.first_street))
        _, nearest_sites = self.tree.query(waypoints)

        way = [int(nearest_sites[0])]
        for site, goal in pairwise(nearest_sites.tolist()):
            # Searching backwards from the goal makes each site's predecessor its next step towards it.
            _, next_site = dijkstra(graph.T, indices=goal, return_predecessors=True, limit=3 * RADIUS)
            while site != goal:
                site = int(next_site[site])
                if len(way) > 1 and way[-2] == site:  # it would turn back at a waypoint, so the spur goes
                    way.pop()
                else:
                    way.append(site)
        self.served[way] = True
        return way
