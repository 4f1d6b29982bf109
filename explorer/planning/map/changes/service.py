"""The fields of changes to how a route runs. Each function gives its change, or None while there is none to make."""

import streamlit as st

from explorer.planning.map.changes.courses import pick_stretch
from explorer.planning.map.changes.form import Form
from solver_core import Change, ChangeSpeed, Close, Reopen, SetFare, SetFrequency, SetHeadway, SetVehicleSize

BOTH = "Both directions"
HEADWAY_NOTE = "Where the route is busiest. Its lines, and its directions if both change, keep their proportions."


def headway(form: Form) -> Change | None:
    frequencies = {
        direction: frequency
        for (route, direction), frequency in form.scenario.direction_frequencies.items()
        if route == form.route
    }
    with st.container(horizontal=True, wrap=False):
        direction = _direction(form, list(frequencies))
        now = as_headway(max(frequencies.values()) if direction is None else frequencies[direction])
        if form.others:  # periods differ, so the field starts empty
            now = None
        minutes = form.number("Every, minutes", now, note=HEADWAY_NOTE)
    if minutes is None or minutes == now:
        return None
    return SetHeadway(form.route, minutes, direction)


def _direction(form: Form, directions: list[str]) -> str | None:
    """A field for one direction, or None for both. There is no field if the route has only one.

    Directions are named by where they lead. Those of a ring lead to one place, and show their own labels too.
    """
    if len(directions) == 1:
        return None
    ends = [form.scenario.towards(form.route, direction) for direction in directions]
    by_label: dict[str, str | None] = {BOTH: None}
    for direction, end in zip(directions, ends, strict=True):
        label = f"Towards {end}" if ends.count(end) == 1 else f"Towards {end} ({direction})"
        by_label[label] = direction
    return by_label[st.selectbox("Direction", list(by_label), key=f"{form.key}-direction")]


def as_headway(frequency: float) -> float | None:
    """Minutes between vehicles, as a field shows them. A closed route has none."""
    if not frequency:
        return None
    minutes = 60 / frequency
    return round(minutes, 1 if minutes > 3 else 2)


def frequency(form: Form) -> Change | None:
    line = form.line("Line")
    now = None if form.others else float(f"{form.scenario.frequency[line]:.4g}")
    value = form.number("Vehicles an hour", now, note="0 closes the line.")
    if value is None or value == now:
        return None
    return SetFrequency(form.scenario.network.line_ids[line], value)


def vehicle_size(form: Form) -> Change | None:
    network = form.scenario.network
    lines = form.lines
    one_line = len(lines) > 1 and st.toggle("Only on one line", key=f"{form.key}-one")
    if one_line:
        lines = [form.line("Line")]
    sizes = network.vehicle_capacity[lines]
    places = form.number("Places a vehicle", sizes.max(), step=10.0)
    if places is None or all((each.network.vehicle_capacity[lines] == places).all() for each in form.scenarios):
        return None
    if one_line:
        return SetVehicleSize(places, line=network.line_ids[lines[0]])
    return SetVehicleSize(places, route=form.route)


def fare(form: Form) -> Change | None:
    fares = form.scenario.fare[form.lines]
    money = form.number("Fare for each boarding", fares.max(), step=0.25, note="0 makes the route free.")
    if money is None or all((each.fare[form.lines] == money).all() for each in form.scenarios):
        return None
    return SetFare(money, route=form.route)


def close_or_reopen(form: Form) -> Change:
    is_running = any(each.frequency[form.lines].any() for each in form.scenarios)
    return Close(form.route) if is_running else Reopen(form.route)


def speed(form: Form) -> Change | None:
    percent = form.number("Faster by, %", 0, step=5.0, note="Below 0 is slower.")
    if not st.toggle("Only between two stops", key=f"{form.key}-part"):
        return ChangeSpeed(form.route, percent) if percent else None
    ends = pick_stretch(form, "From", "To")
    return ChangeSpeed(form.route, percent, *ends) if percent and ends else None
