"""The fields for a new way: stops in order, each of them anywhere, and new where the map is clicked on open ground."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np
import streamlit as st

from explorer.common.words import plain
from explorer.planning.map.changes import clicks
from explorer.planning.map.changes.form import Form
from explorer.planning.map.changes.stops import field_key, labeller, metres_to, point_of
from explorer.planning.map.changes.times import hop_minutes
from explorer.planning.map.charts.sketch import Coordinates, Wanted
from solver_core import InputError
from solver_core.scenario.changes.new_stops import with_new_stops

PROMPT = "Click the next stop on the map, or open ground for a new stop."


class Way(NamedTuple):
    """What the fields hold."""

    stops: list[str]  # their ids, without the route's own stops at either end
    new_stops: dict[str, Coordinates]
    minutes: list[float] | None  # of each hop, those from and to the ends included; None until all are known


def pick_way(form: Form, label: str, start: str | None = None, end: str | None = None) -> Way:
    """Fields for a way's stops, the names of its new ones, and the time of each hop.

    It may leave the route at the stop `start`, and join it again at `end`. It takes any click that is waiting.
    """
    before = [start] if start else []
    after = [end] if end else []
    placed = _placed(form, label)
    picked = _pick_stops(form, label, before + after)

    names = _name_new_stops(form, [stop for stop in picked if stop in placed])
    stops = [names.get(stop, stop) for stop in picked]
    new_stops = {}
    for stop, name in names.items():
        coordinates = placed[stop]
        if coordinates is not None:
            new_stops[name] = coordinates

    sketch = form.sketch
    sketch.wanted = Wanted.ANY_PLACE
    sketch.prompt = sketch.prompt or PROMPT
    sketch.stops = [*before, *stops, *after]
    sketch.joined = True
    sketch.new_stops = new_stops

    _check_names(form, list(names.values()))
    with_places = replace(form, scenario=with_new_stops(form.scenario, new_stops))
    return Way(stops, new_stops, hop_minutes(with_places, sketch.stops))


def _placed(form: Form, label: str) -> dict[str, Coordinates | None]:
    """The new stops that clicks have placed in this field, by the names that they were first given."""
    placed: dict[str, Coordinates | None] = st.session_state.setdefault(f"{field_key(form, label)}-placed", {})
    return placed


def _pick_stops(form: Form, label: str, ends: Sequence[str]) -> list[str]:
    """The list of stops. A name that is typed into it is a new stop with no coordinates."""
    key = field_key(form, label)
    picked = [stop for stop in st.session_state.get(key, []) if stop not in ends]
    clicked = _take_click(form, label, picked)
    if clicked and clicked not in [*picked, *ends]:
        picked.append(clicked)
    if picked != st.session_state.get(key):
        st.session_state[key] = picked

    placed = _placed(form, label)
    return st.multiselect(
        label,
        [*(stop for stop in picked if stop in placed), *_nearest_first(form, ends)],
        format_func=labeller(form, form.scenario.network.stop_ids),
        key=key,
        placeholder="Click the map, or choose stops",
        accept_new_options=True,
        select_all=False,
    )


def _take_click(form: Form, label: str, picked: Sequence[str]) -> str | None:
    """The id of the stop that a waiting click is on, or of the new one that it places."""
    click = clicks.waiting()
    if click is None:
        return None
    clicks.take()
    if click.stop is not None:
        return click.stop

    network = form.scenario.network
    names = (f"New stop {number}" for number in count(1))
    name = next(name for name in names if name not in picked and network.own_id(name) not in network.stop_numbers)
    _placed(form, label)[name] = click.coordinates
    return name


def _nearest_first(form: Form, ends: Sequence[str]) -> list[str]:
    """Every stop but the `ends`: the nearest to them first, and otherwise by name."""
    network = form.scenario.network
    stops = sorted((stop for stop in network.stop_ids[~network.zone] if stop not in ends), key=form.name_of)
    metres = np.zeros(len(stops))
    for end in ends:
        metres += metres_to(form, point_of(form, end), stops)
    return [stops[place] for place in np.argsort(metres, kind="stable")]


def _name_new_stops(form: Form, stops: Sequence[str]) -> dict[str, str]:
    """A field for the name of each stop that a click has placed, and those names."""
    names = {}
    for stop in stops:
        typed = st.text_input(
            f"Name of {plain(stop)}",
            key=f"{form.key}-name-{stop}",
            placeholder=f"A name for {stop}",
            label_visibility="collapsed",
        )
        names[stop] = " ".join(typed.split()) or stop
    return names


def _check_names(form: Form, names: list[str]) -> None:
    """Raise InputError if a new stop's name is another's, or an old stop's id: they would be taken for one stop."""
    network = form.scenario.network
    for name in names:
        if names.count(name) > 1 or network.own_id(name) in network.stop_numbers:
            raise InputError(f"There is already a stop '{name}'. Give the new stop another name.")
