"""The fields of changes to where routes go.

Each function draws the fields of one kind of change and returns that change, or None while a field is empty. A way
from `pick_way` has `minutes` only once it is complete. A click on the map waits in `clicks` until a field takes it, so
the order in which fields are drawn matters.
"""

from dataclasses import replace
from itertools import count

import numpy as np
import streamlit as st

from explorer.planning.map.changes import clicks
from explorer.planning.map.changes.form import Form
from explorer.planning.map.changes.stops import field_key, metres_to, on_route, pick_one, pick_several, point_of
from explorer.planning.map.changes.times import hop_minutes
from explorer.planning.map.changes.way import pick_way
from solver_core import AddRoute, Change, CopyAsExpress, CopyAsShortTurn, Extend, RemoveStops, Reroute, Shorten
from solver_core.scenario.changes.locating.termini import turning_stops

USUAL_HEADWAY = 15
TERMINUS = "From the terminus"


def shorten(form: Form) -> Change | None:
    """Cut the route back to a stretch of itself."""
    ends = pick_stretch(form, "Run only from", "As far as")
    return Shorten(form.route, *ends) if ends else None


def extend(form: Form) -> Change | None:
    """Run the route on beyond a terminus."""
    termini = _termini(form)
    _start_near_the_click(form, termini)
    terminus = pick_one(form, TERMINUS, termini, "Click the terminus, or the first stop beyond it, old or new.")
    way = pick_way(form, "On through, in order", start=terminus)
    if terminus is None or way.minutes is None:
        return None
    return Extend(form.route, terminus, way.stops, way.minutes, way.new_stops)


def reroute(form: Form) -> Change | None:
    """Send the route another way between two of its stops."""
    stops = on_route(form)
    leaves = pick_one(form, "Leave the route at", stops, "Click the stop at which it leaves its route.")
    joins = pick_one(
        form, "Join it again at", stops, "Click the stops of the new way, old or new, and then where it joins again."
    )
    way = pick_way(form, "By way of, in order (none for non-stop)", start=leaves, end=joins)
    if leaves is None or joins is None or way.minutes is None:
        return None
    return Reroute(form.route, leaves, joins, way.stops, way.minutes, way.new_stops)


def remove_stops(form: Form) -> Change | None:
    """Let the route pass some of its stops without calling."""
    label = "Stops to remove, with those across the road"
    stops = pick_several(form, label, on_route(form), "Click the stops to remove.")
    return RemoveStops(form.route, stops) if stops else None


def express(form: Form) -> Change | None:
    """Add a route that calls at only some stops of one of this route's lines."""
    name, headway = _name_and_headway(form, f"{form.route} express")
    line = form.line("Along")
    course = form.stops_of(line)
    of_the_line = replace(form, key=f"{form.key}-{line}")  # another line starts the list afresh
    prompt = "Click the stops at which the express calls."
    each_stop_once = list(dict.fromkeys(course))
    picked = pick_several(of_the_line, "Calling at", each_stop_once, prompt, start=_ends_of(form, line))

    stops = _in_running_order(picked, course)
    minutes = hop_minutes(form, stops)
    if minutes is None or headway is None:
        return None
    return CopyAsExpress(form.route, name, stops, headway, minutes)


def short_turn(form: Form) -> Change | None:
    """Add a route that runs only a stretch of this one."""
    name, headway = _name_and_headway(form, f"{form.route} short")
    ends = pick_stretch(form, "From", "To")
    if ends is None or headway is None:
        return None
    return CopyAsShortTurn(form.route, name, *ends, headway)


def add_route(form: Form) -> Change | None:
    """Add a route through any stops, old or new."""
    name, headway = _name_and_headway(form, "New")
    usual_places = float(np.median(form.scenario.network.vehicle_capacity))
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        places = form.number("Places a vehicle", usual_places, step=10.0)
        both_ways = st.checkbox("Both ways", value=True, key=f"{form.key}-both", width="stretch")
    way = pick_way(form, "Its stops, in order")
    if way.minutes is None or headway is None or places is None:
        return None
    return AddRoute(name, way.stops, headway, places, way.minutes, both_ways, way.new_stops)


def pick_stretch(form: Form, first_label: str, second_label: str) -> tuple[str, str] | None:
    """Fields for the two ends of a stretch of the route, and their ids once both are picked."""
    stops = on_route(form)
    first = pick_one(form, first_label, stops, "Click the stop at one end of the stretch.")
    second = pick_one(form, second_label, stops, "Click the stop at its other end.")
    if first is None or second is None:
        return None
    return first, second


def _termini(form: Form) -> list[str]:
    """The stops from which the route can be extended. Of those that share a name, the main line's is kept."""
    stops = list(turning_stops(form.scenario, form.route))
    for line in reversed(form.lines):  # the main line last, since the last of each name is kept
        stops += _ends_of(form, line)
    by_name = {form.name_of(stop): stop for stop in stops}
    return list(by_name.values())


def _start_near_the_click(form: Form, termini: list[str]) -> None:
    """If an extension's first click is not on a terminus, fill in the nearest terminus.

    A click off the route is left waiting, and so becomes the first stop of the extension. A click on a stop that the
    route already serves only chooses the terminus, and is used up.
    """
    key = field_key(form, TERMINUS)
    click = clicks.waiting()
    if click is None or click.stop in termini or st.session_state.get(key) in termini:
        return
    if click.stop is not None:
        point = point_of(form, click.stop)
    elif click.coordinates is not None:
        point = form.scenario.network.in_metres(np.array([click.coordinates]))[0]
    else:
        return

    metres = metres_to(form, point, termini)
    if np.isfinite(metres.min()):
        st.session_state[key] = termini[int(metres.argmin())]
        is_on_the_route = any(click.stop in form.stops_of(line) for line in form.lines)
        if is_on_the_route:
            clicks.take()


def _ends_of(form: Form, line: int) -> list[str]:
    """A line's first stop and its last, or the one stop if it is a loop."""
    stops = form.stops_of(line)
    return list(dict.fromkeys([stops[0], stops[-1]]))


def _in_running_order(picked: list[str], course: list[str]) -> list[str]:
    """The `picked` stops in the order in which a line, whose stops are `course`, first reaches them.

    The line's last stop comes last even if the line has passed it before. On a loop it comes first too.
    """
    last = course[-1]
    earlier = [stop for stop in dict.fromkeys(course) if stop in picked and stop != last]
    if last not in picked:
        return earlier
    is_loop = course[0] == last
    if is_loop and earlier:
        return [last, *earlier, last]
    return [*earlier, last]


def _name_and_headway(form: Form, wanted: str) -> tuple[str, float | None]:
    """Fields for a new route's name, which starts as `wanted` with a number if that is in use, and its headway."""
    network = form.scenario.network
    names = (f"{wanted} {number}" if number > 1 else wanted for number in count(1))
    free = next(name for name in names if name not in network.route_lines and name not in network.line_numbers)
    with st.container(horizontal=True, wrap=False):
        name = st.text_input("Name", free, key=f"{form.key}-name")
        headway = form.number("Every, minutes", USUAL_HEADWAY)
    return name.strip(), headway
