"""Picking stops, by name or by a click on a map.

A map calls `click_stop` from its callback. The first field that is empty, or is a list, takes the stop.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import streamlit as st

from explorer.common.words import plain
from explorer.planning.map.changes.form import Form
from solver_core import Floats

CLICKED = "clicked-stop"
NEAR = 250.0  # metres within which a click on a stop that a field does not offer means the nearest that it does


def click_stop(stop: str) -> None:
    """Leave a stop's id for the field that is waiting for one."""
    st.session_state[CLICKED] = stop


def forget_click(form: Form) -> None:
    """After the last field: a click that none took must not fill a later one."""
    stop = st.session_state.pop(CLICKED, None)
    if stop is not None:
        st.toast(f"No field is waiting for {plain(form.name_of(stop))}.")


def pick(
    form: Form, label: str, among: Sequence[str], *, many: bool = False, start: Sequence[str] = (), new: bool = False
) -> list[str]:
    """The ids that are picked: one at most, unless `many`. With `new`, a name that is typed is a new stop."""
    key = f"{form.key}-{label}"
    state = st.session_state
    if many and key not in state:
        state[key] = list(start)
    waiting = many or state.get(key) not in among
    clicked = _meant(form, state[CLICKED], among) if waiting and CLICKED in state else None
    if clicked:
        del state[CLICKED]
        state[key] = list(dict.fromkeys([*state[key], clicked])) if many else clicked

    repeats = Counter(form.name_of(stop) for stop in among)

    def words(stop: str) -> str:
        name = form.name_of(stop)
        return f"{name} ({stop})" if repeats[name] > 1 else name

    if many:
        hint = "Choose stops, or type new ones" if new else "Choose stops"
        return st.multiselect(
            label, among, format_func=words, key=key, placeholder=hint, accept_new_options=new, select_all=False
        )
    chosen = st.selectbox(label, among, index=None, format_func=words, key=key, placeholder="Choose a stop")
    return [] if chosen is None else [chosen]


def on_route(form: Form) -> list[str]:
    """The main line's stops in running order, then those of other lines that have names of their own."""
    stops: list[str] = []
    for line in form.lines:
        named = {form.name_of(stop) for stop in stops}
        stops += [stop for stop in dict.fromkeys(form.stops_of(line)) if form.name_of(stop) not in named]
    return stops


def anywhere(form: Form, near: Sequence[str] = ()) -> list[str]:
    """Every stop but those of `near`: the nearest to them first, and otherwise by name."""
    network = form.scenario.network
    stops = sorted((stop for stop in network.stop_ids[~network.zone] if stop not in near), key=form.name_of)
    metres = sum((_metres(form, stop, stops) for stop in near), np.zeros(len(stops)))
    return [stops[place] for place in np.argsort(metres, kind="stable")]


def _meant(form: Form, clicked: str, among: Sequence[str]) -> str | None:
    if clicked in among:
        return clicked
    if clicked not in form.scenario.network.stop_numbers or not among:
        return None
    metres = _metres(form, clicked, among)
    return among[int(metres.argmin())] if metres.min() <= NEAR else None


def _metres(form: Form, stop: str, others: Sequence[str]) -> Floats:
    points = form.scenario.network.points
    numbers = form.scenario.network.stop_numbers
    metres: Floats = np.linalg.norm(points[[numbers[other] for other in others]] - points[numbers[stop]], axis=1)
    return np.where(np.isnan(metres), np.inf, metres)
