"""How long it takes to walk between platforms along the passages, stairs and lifts of pathways.txt."""

import networkx as nx
import numpy as np
import pandas as pd

from solver_core.files.gtfs.places.platforms import points
from solver_core.files.gtfs.reading.values import durations, numbers
from solver_core.scenario.geometry import WALKING_METRES_A_MINUTE

UNMEASURED_PATHWAY_MINUTES = 0.25


def quickest_ways(pathways: pd.DataFrame, platforms: pd.DataFrame) -> pd.DataFrame:
    """The quickest way between each two served platforms that pathways join, by Dijkstra's algorithm.

    Args:
        pathways: The rows of pathways.txt.
        platforms: By stop id, its `lon`, `lat` and `parent`, and whether it is `served`.

    Returns:
        The platforms as `from_stop` and `to_stop`, and the `minutes` between them.
    """
    graph = _graph(pathways, platforms)
    nodes_of = _nodes_of_platforms(graph, platforms)
    platform_at = {node: platform for platform, nodes in nodes_of.items() for node in nodes}

    quickest: dict[tuple[str, str], float] = {}
    for platform in sorted(nodes_of):
        nearest_first = nx.multi_source_dijkstra_path_length(graph, nodes_of[platform])
        for node, minutes in nearest_first.items():
            if node in platform_at and platform_at[node] != platform:
                quickest.setdefault((platform, platform_at[node]), minutes)

    ways = pd.DataFrame(list(quickest), columns=["from_stop", "to_stop"], dtype="str")
    return ways.assign(minutes=np.round(list(quickest.values()), 2))


def _graph(pathways: pd.DataFrame, platforms: pd.DataFrame) -> nx.MultiDiGraph:
    """The pathways weighted in minutes: by their stated time, or else their length, or else the straight line."""
    places = points(platforms)
    starts = places.reindex(pathways.from_stop_id).to_numpy()
    ends = places.reindex(pathways.to_stop_id).to_numpy()
    straight = pd.Series(np.linalg.norm(starts - ends, axis=1), pathways.index)
    metres = numbers(pathways.length).fillna(straight)
    minutes = (durations(pathways.traversal_time) / 60).fillna(metres / WALKING_METRES_A_MINUTE)

    ways = pathways.assign(minutes=minutes.fillna(UNMEASURED_PATHWAY_MINUTES).clip(lower=0))
    two_way = ways[numbers(ways.is_bidirectional) == 1]
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from(ways[["from_stop_id", "to_stop_id", "minutes"]].to_numpy())
    graph.add_weighted_edges_from(two_way[["to_stop_id", "from_stop_id", "minutes"]].to_numpy())
    return graph


def _nodes_of_platforms(graph: nx.MultiDiGraph, platforms: pd.DataFrame) -> dict[str, set[str]]:
    """For each served platform that pathways reach, the nodes that lie on it: itself and its boarding areas."""
    nodes = set(graph)
    served = set(platforms.index[platforms.served])
    parent_of_node = platforms.parent[platforms.parent.isin(served) & platforms.index.isin(list(nodes))]

    nodes_of = {}
    for platform in parent_of_node.unique():
        boarding_areas = parent_of_node.index[parent_of_node == platform]
        nodes_of[platform] = {platform, *boarding_areas} & nodes
    for platform in served & nodes:
        nodes_of.setdefault(platform, {platform})
    return nodes_of
