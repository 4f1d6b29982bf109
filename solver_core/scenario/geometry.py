"""Distances on the ground, and the time to walk them."""

import numpy as np

from solver_core.arrays import Floats

EARTH_METRES = 6_371_000.0
DETOUR = 1.25  # streets against the straight line
WALKING_METRES_A_MINUTE = 80.0
WIDEST_IN_KILOMETRES = 500  # x and y that span more than this are taken as metres


def on_the_globe(degrees: Floats) -> Floats:
    """Points in space, shape (n, 3) and in metres from the Earth's centre, from rows of longitude and latitude.

    Over a city, the straight line between two such points is their true distance, so no map projection is needed.
    """
    longitude, latitude = np.radians(degrees).T
    x = np.cos(latitude) * np.cos(longitude)
    y = np.cos(latitude) * np.sin(longitude)
    z = np.sin(latitude)
    return np.column_stack([x, y, z]).astype(np.float64) * EARTH_METRES


def in_metres(coordinates: Floats, stops: Floats, geographic: bool) -> Floats:
    """Points whose distances are metres.

    Args:
        coordinates: The points to convert.
        stops: The coordinates of all the network's stops, whose spread tells whether x and y are metres or kilometres.
        geographic: Whether both are longitude and latitude, and not x and y.
    """
    if geographic:
        return on_the_globe(coordinates)
    located = stops[~np.isnan(stops[:, 0])]
    width = np.ptp(located, axis=0).max() if len(located) else 0.0
    metres_a_unit = 1.0 if width > WIDEST_IN_KILOMETRES else 1000.0
    return coordinates * metres_a_unit


def walking_minutes(metres: Floats) -> Floats:
    """The time to walk along the streets between points that are so many metres apart in a straight line."""
    return np.round(metres * DETOUR / WALKING_METRES_A_MINUTE, 2)
