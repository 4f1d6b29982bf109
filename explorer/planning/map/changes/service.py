"""The fields of changes to how a route runs. Each gives its change, or None while there is nothing to make."""

import streamlit as st

from explorer.planning.map.changes.form import Form
from explorer.planning.map.changes.stops import on_route, pick
from solver_core import Change, ChangeSpeed, Close, Reopen, SetFrequency, SetHeadway, SetVehicleSize

BOTH = "Both directions"


def headway(form: Form) -> Change | None:
    route = form.route
    frequencies = {way: each for (name, way), each in form.scenario.direction_frequencies.items() if name == route}
    row = st.container(horizontal=True, wrap=False)
    direction = None
    if len(frequencies) > 1:
        ways = {BOTH: None} | _by_label(form, list(frequencies))
        direction = ways[row.selectbox("Direction", list(ways), key=f"{form.key}-direction")]
    frequency = max(frequencies.values()) if direction is None else frequencies[direction]
    now = round(60 / frequency, 1 if frequency < 20 else 2) if frequency else None
    note = "Where the route is busiest. Its lines, and its directions if both change, keep their proportions."
    with row:
        minutes = form.number("Every, minutes", now, note=note)
    return None if minutes is None or minutes == now else SetHeadway(route, minutes, direction)


def _by_label(form: Form, directions: list[str]) -> dict[str, str]:
    """Directions by where they lead. Those of a ring lead to one place, and show their own labels too."""
    ends = {direction: form.scenario.towards(form.route, direction) for direction in directions}
    if len(set(ends.values())) < len(ends):
        return {f"Towards {end} ({direction})": direction for direction, end in ends.items()}
    return {f"Towards {end}": direction for direction, end in ends.items()}


def frequency(form: Form) -> Change | None:
    line = form.line("Line")
    now = float(f"{form.scenario.frequency[line]:.4g}")
    value = form.number("Vehicles an hour", now, note="0 closes the line.")
    return None if value is None or value == now else SetFrequency(form.scenario.network.line_ids[line], value)


def vehicle_size(form: Form) -> Change | None:
    sizes = form.scenario.network.vehicle_capacity[form.lines]
    places = form.number("Places a vehicle", sizes.max(), 10.0)
    return None if places is None or (sizes == places).all() else SetVehicleSize(places, route=form.route)


def close_or_reopen(form: Form) -> Change:
    return Close(form.route) if form.scenario.frequency[form.lines].any() else Reopen(form.route)


def speed(form: Form) -> Change | None:
    percent = form.number("Faster by, %", 0, 5.0, "Below 0 is slower.")
    if not st.toggle("Only between two stops", key=f"{form.key}-part"):
        return ChangeSpeed(form.route, percent) if percent else None
    ends = pick(form, "From", on_route(form)) + pick(form, "To", on_route(form))
    return ChangeSpeed(form.route, percent, *ends) if percent and len(ends) == 2 else None
