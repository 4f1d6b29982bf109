"""Fields for the stops of a route, which are picked by name or by a click on the map."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

import numpy as np
import streamlit as st

from explorer.planning.map.changes import clicks
from explorer.planning.map.changes.form import Form
from explorer.planning.map.charts.sketch import Wanted
from solver_core import Floats

NEAR = 250.0  # metres within which a click on a stop that a field does not offer means the nearest that it does


def pick_one(form: Form, label: str, among: Sequence[str], prompt: str) -> str | None:
    """A field for one stop, and its id. While it is empty it takes a click, which `prompt` asks for."""
    key = field_key(form, label)
    if st.session_state.get(key) not in among:
        clicked = _take_click(form, among)
        if clicked:
            st.session_state[key] = clicked

    words = labeller(form, among)
    stop = st.selectbox(label, among, index=None, format_func=words, key=key, placeholder="Choose a stop")
    if stop is None:
        _ask_for_a_click(form, prompt)
    else:
        form.sketch.stops.append(stop)
    return stop


def pick_several(form: Form, label: str, among: Sequence[str], prompt: str, start: Sequence[str] = ()) -> list[str]:
    """A field for any number of stops, and their ids. It holds `start` at first, and each click adds one."""
    key = field_key(form, label)
    picked = st.session_state.setdefault(key, list(start))
    clicked = _take_click(form, among)
    if clicked and clicked not in picked:
        st.session_state[key] = [*picked, clicked]

    words = labeller(form, among)
    stops = st.multiselect(label, among, format_func=words, key=key, placeholder="Choose stops", select_all=False)
    _ask_for_a_click(form, prompt)
    form.sketch.stops.extend(stops)
    return stops


def field_key(form: Form, label: str) -> str:
    """The key under which the session holds a field's value."""
    return f"{form.key}-{label}"


def labeller(form: Form, among: Iterable[str]) -> Callable[[str], str]:
    """A function that gives a stop's name, with its id if another of these stops has the same name."""
    uses = Counter(form.name_of(stop) for stop in among)

    def words(stop: str) -> str:
        name = form.name_of(stop)
        return f"{name} ({stop})" if uses[name] > 1 else name

    return words


def on_route(form: Form) -> list[str]:
    """The main line's stops in running order, then those of other lines that have names of their own."""
    stops: list[str] = []
    for line in form.lines:
        named = {form.name_of(stop) for stop in stops}
        stops += [stop for stop in dict.fromkeys(form.stops_of(line)) if form.name_of(stop) not in named]
    return stops


def metres_to(form: Form, point: Floats, stops: Sequence[str]) -> Floats:
    """From a point, in the network's metres, to each of some stops. A distance that is not known is infinite."""
    network = form.scenario.network
    points = network.points[[network.stop_numbers[stop] for stop in stops]]
    metres = np.linalg.norm(points - point, axis=1)
    return np.where(np.isnan(metres), np.inf, metres)


def point_of(form: Form, stop: str) -> Floats:
    """Where a stop is, in the network's metres."""
    network = form.scenario.network
    return np.asarray(network.points[network.stop_numbers[stop]])


def _take_click(form: Form, among: Sequence[str]) -> str | None:
    """The stop among these that a waiting click means, if any: its own, or the one across the road on this route."""
    click = clicks.waiting()
    if click is None or click.stop is None or not among:
        return None
    meant = click.stop
    if meant not in among:
        is_on_route = any(meant in form.stops_of(line) for line in form.lines)
        if not is_on_route:
            return None
        metres = metres_to(form, point_of(form, meant), among)
        if metres.min() > NEAR:
            return None
        meant = among[int(metres.argmin())]
    clicks.take()
    return meant


def _ask_for_a_click(form: Form, prompt: str) -> None:
    """Tell the map that a field is waiting, unless an earlier one is."""
    if form.sketch.wanted is Wanted.ROUTE:
        form.sketch.wanted = Wanted.STOP_OF_THE_ROUTE
        form.sketch.prompt = prompt
