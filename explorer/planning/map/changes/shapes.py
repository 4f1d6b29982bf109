"""The fields of changes to where routes go. Each gives its change, or None while a field is empty."""

from dataclasses import replace
from itertools import count

import numpy as np
import streamlit as st

from explorer.planning.map.changes.form import Form
from explorer.planning.map.changes.stops import anywhere, on_route, pick
from explorer.planning.map.changes.times import hop_minutes
from solver_core import AddRoute, Change, CopyAsExpress, CopyAsShortTurn, Extend, RemoveStops, Reroute, Shorten
from solver_core.scenario.changes.locating.termini import turning_stops

USUAL_HEADWAY = 15


def shorten(form: Form) -> Change | None:
    ends = _ends(form, "Run only from", "As far as")
    return Shorten(form.route, *ends) if ends else None


def extend(form: Form) -> Change | None:
    ends = [stop for line in reversed(form.lines) for stop in _termini(form, line)]
    by_name = {form.name_of(stop): stop for stop in (*turning_stops(form.scenario, form.route), *ends)}
    end = pick(form, "From the terminus", list(by_name.values()))
    if not end:
        return None
    stops = pick(form, "On through, in order", anywhere(form, end), many=True, new=True)
    minutes = hop_minutes(form, end + stops)
    return Extend(form.route, end[0], stops, minutes) if minutes else None


def reroute(form: Form) -> Change | None:
    ends = _ends(form, "Leave the route at", "Join it again at")
    if not ends:
        return None
    via = pick(form, "By way of, in order (none for non-stop)", anywhere(form, ends), many=True, new=True)
    minutes = hop_minutes(form, [ends[0], *via, ends[1]])
    return Reroute(form.route, *ends, via, minutes) if minutes else None


def remove_stops(form: Form) -> Change | None:
    stops = pick(form, "Stops to remove, with those across the road", on_route(form), many=True)
    return RemoveStops(form.route, stops) if stops else None


def express(form: Form) -> Change | None:
    name, headway = _name_and_headway(form, f"{form.route} express")
    line = form.line("Along")
    course = form.stops_of(line)
    among = list(dict.fromkeys(course))
    picked = pick(replace(form, key=f"{form.key}-{line}"), "Calling at", among, many=True, start=_termini(form, line))
    stops = _in_running_order(picked, course)
    minutes = hop_minutes(form, stops)
    return CopyAsExpress(form.route, name, stops, headway, minutes) if minutes and headway is not None else None


def short_turn(form: Form) -> Change | None:
    name, headway = _name_and_headway(form, f"{form.route} short")
    ends = _ends(form, "From", "To")
    return CopyAsShortTurn(form.route, name, *ends, headway) if ends and headway is not None else None


def add_route(form: Form) -> Change | None:
    name, headway = _name_and_headway(form, "New")
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        places = form.number("Places a vehicle", float(np.median(form.scenario.network.vehicle_capacity)), 10.0)
        both_ways = st.checkbox("Both ways", True, key=f"{form.key}-both", width="stretch")
    stops = pick(form, "Its stops, in order", anywhere(form), many=True, new=True)
    minutes = hop_minutes(form, stops)
    if not minutes or headway is None or places is None:
        return None
    return AddRoute(name, stops, headway, places, minutes, both_ways)


def _in_running_order(picked: list[str], course: list[str]) -> list[str]:
    """The last stop of a line comes last even if the line has passed it before, and on a loop it comes first too."""
    last = course[-1]
    stops = [stop for stop in dict.fromkeys(course) if stop in picked and stop != last]
    if last not in picked:
        return stops
    if stops and course[0] == last:
        return [last, *stops, last]
    return [*stops, last]


def _termini(form: Form, line: int) -> list[str]:
    stops = form.stops_of(line)
    return list(dict.fromkeys([stops[0], stops[-1]]))


def _ends(form: Form, first: str, second: str) -> tuple[str, str] | None:
    stops = on_route(form)
    ends = pick(form, first, stops) + pick(form, second, stops)
    return (ends[0], ends[1]) if len(ends) == 2 else None


def _name_and_headway(form: Form, wanted: str) -> tuple[str, float | None]:
    network = form.scenario.network
    names = (f"{wanted} {number}" if number > 1 else wanted for number in count(1))
    free = next(name for name in names if name not in network.route_lines and name not in network.line_numbers)
    with st.container(horizontal=True, wrap=False):
        name = st.text_input("Name", free, key=f"{form.key}-name")
        return name.strip(), form.number("Every, minutes", USUAL_HEADWAY)
