"""Round the map of places: the figures above it, and the row that says what it shows."""

from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from explorer.common import numbers
from explorer.common.controls import linked
from explorer.common.controls.bound import bound
from explorer.common.words import plain, stop_choices
from explorer.planning.map import settings
from explorer.planning.map.people.view import NAMES, RESIDENTS, View, start_from
from explorer.state.session import Session
from solver_core.analysis.people.access import USUAL_MINUTES
from solver_core.analysis.people.coverage import FREQUENT, NEAR

COVERAGE = {  # each figure's label and meaning
    "near_service": ("Near service", f"Residents within {NEAR:g} m of a stop that a vehicle leaves."),
    "near_frequent_service": (
        "Near frequent",
        f"Residents within {NEAR:g} m of a stop that one route leaves {FREQUENT:g} times an hour or more, one way.",
    ),
}
NO_DEMAND = "It rests on the service and the places, and not on the demand."


def figures(view: View) -> None:
    """The mean resident's reach and the residents near service, each with its change from the baseline."""
    sides = view.sides.before, view.now
    with st.container(horizontal=True, gap="medium", key="figures"):
        for minutes in USUAL_MINUTES:
            label = f"{view.noun[:1].upper()}{view.noun[1:]} in {minutes:g} min"
            meaning = f"What the mean resident reaches within {minutes:g} minutes, walking and waiting included."
            _figure(view, label, meaning, *(side.mean_reach(minutes=minutes) for side in sides))
        for name, (label, meaning) in COVERAGE.items():
            _figure(view, label, meaning, *(side.figures()[name] for side in sides))


def _figure(view: View, label: str, meaning: str, before: float, after: float) -> None:
    change = numbers.with_hyphens(numbers.signed(after - before, numbers.many)) if np.isfinite(after) else ""
    baseline = f" In the baseline: {numbers.many(before)}." if view.compared else ""
    hint = plain(f"{meaning}{baseline} {NO_DEMAND}")
    st.metric(plain(label), numbers.many(after), change or None, help=hint, width="content")


def choices(state: Session, view: View) -> None:
    """The layer, the length of a trip, and the stop that trips start from, which is the keyboard's way to click."""
    unlabelled: dict[str, Any] = {"label_visibility": "collapsed"}
    network = state.scenario.network
    with st.container(key="people-choices", horizontal=True, gap="xsmall"):
        linked.choice("Layer of places", settings.PEOPLE_LAYER, NAMES, width=142, **unlabelled)
        linked.choice(
            "Longest trip",
            settings.WITHIN,
            list(view.now.reach_within),
            default=state.project.policy.minutes,
            format_func=lambda minutes: f"{minutes:g} min",
            disabled=view.layer == RESIDENTS,
            width=90,
            **unlabelled,
        )
        located = ~np.isnan(network.coordinates[:, 0])
        labels = {stop: label for stop, label in stop_choices(network).items() if located[network.stop_numbers[stop]]}
        bound(
            st.selectbox,
            "Start from a stop",
            f"start-{state.key}",
            view.origin.stop if view.origin else None,
            partial(start_from, state),
            options=[None, *labels],
            format_func=lambda stop: labels.get(stop, "From a stop…"),
            **unlabelled,
        )
