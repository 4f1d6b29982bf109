"""Forms for the changes that make an alternative. They fit a column about 380 pixels wide."""

from explorer.planning.map.changes.panel import new_route, route_changes
from explorer.planning.map.changes.stops import click_stop

__all__ = ["click_stop", "new_route", "route_changes"]
