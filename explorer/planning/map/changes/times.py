"""The time of each new hop, with its source, for the planner to accept or overwrite."""

from collections.abc import Sequence
from itertools import pairwise

import streamlit as st

from explorer.common.words import plain
from explorer.planning.map.changes.form import Form
from solver_core import InputError, hop_times

UNKNOWN = "no line runs it, and its length is not known: give the minutes"


def hop_minutes(form: Form, stops: Sequence[str]) -> list[float] | None:
    """A field for the minutes of each hop, and those minutes. None while one has no time, or there is no hop."""
    hops = list(pairwise(stops))
    if not hops:
        return None
    minutes = []
    with st.container(border=True, gap="xsmall"):
        for place, (one, other) in enumerate(hops):
            earlier_laps = hops[:place].count((one, other))
            minutes.append(_hop(form, one, other, earlier_laps))
    known = [each for each in minutes if each is not None]
    return known if len(known) == len(hops) else None


def _hop(form: Form, one: str, other: str, earlier_laps: int) -> float | None:
    """One hop's row. Its field starts at the usual time, to which it returns if it is emptied."""
    usual, source = _usual(form, one, other)
    name = f"{plain(form.name_of(one))} → {plain(form.name_of(other))}"
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="xsmall"):
        words = st.container(width="stretch")
        minutes = st.number_input(
            f"Minutes, {name}",
            value=usual,
            step=0.5,
            format="%g",
            key=f"{form.key}-hop-{one}-{other}-{earlier_laps}-{usual}",  # so that it outlives a change to other hops
            label_visibility="collapsed",
            placeholder="?",
            width=70,
        )
        st.caption("min", width="content")

    if minutes is None:
        minutes = usual
    if minutes != usual:
        source = "your own time" if usual is None else f"your own time, in place of {usual:g} minutes"
    sentence = source[0].upper() + source[1:]
    words.markdown(f":small[{name}]  \n:small[:gray[{plain(sentence)}]]")
    return minutes


def _usual(form: Form, one: str, other: str) -> tuple[float | None, str]:
    """The minutes that the service there is suggests for a hop, if any, and where they come from."""
    try:
        (hop,) = hop_times(form.scenario, [one, other], form.route or None)
    except InputError:
        return None, UNKNOWN
    return hop.minutes, hop.source
