"""The time of each new hop, with its source, for the planner to accept or overwrite."""

from collections.abc import Sequence
from itertools import pairwise

import streamlit as st

from explorer.common.words import plain
from explorer.planning.map.changes.form import Form
from solver_core import InputError, hop_times

MOST_UNSCROLLED = 4


def hop_minutes(form: Form, stops: Sequence[str]) -> list[float] | None:
    """The minutes shown for each hop; None while one has no time, or there is no hop."""
    hops = list(pairwise(stops))
    if not hops:
        return None
    with st.container(border=True, height=290 if len(hops) > MOST_UNSCROLLED else "content", gap="xsmall"):
        minutes = [_hop(form, *hop, hops[:place].count(hop)) for place, hop in enumerate(hops)]
    known = [each for each in minutes if each is not None]
    return known if len(known) == len(hops) else None


def _hop(form: Form, one: str, other: str, repeat: int) -> float | None:
    usual: float | None
    try:
        (hop,) = hop_times(form.scenario, [one, other], form.route or None)
        usual = hop.minutes
        source = hop.source
    except InputError:
        usual = None
        source = "no line runs it, and its length is not known: give the minutes"
    name = f"{plain(form.name_of(one))} → {plain(form.name_of(other))}"
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        words = st.container(width="stretch")
        minutes = st.number_input(
            f"Minutes, {name}",
            value=usual,
            step=0.5,
            format="%g",
            key=f"{form.key}-hop-{one}-{other}-{repeat}-{usual}",  # so that it outlives a change to other hops
            label_visibility="collapsed",
            placeholder="?",
            width=70,
        )
        st.caption("min", width="content")
    if minutes is None:
        minutes = usual
    if minutes != usual:
        source = "your own time" if usual is None else f"your own time, in place of {usual:g} minutes"
    words.markdown(f":small[{name}]  \n:small[:gray[{plain(source[0].upper() + source[1:])}]]")
    return minutes
