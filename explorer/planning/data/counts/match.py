"""The part of a file's form that matches its days, periods or clock times to the project's periods."""

from collections.abc import Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from explorer.common import numbers
from explorer.common.words import plain
from solver_core import Week
from solver_core.files.counting.week.matching import named_periods
from solver_core.files.counting.week.parts import Part
from solver_core.scenario.projects.periods import DAY_TITLES

MOST_UNFOLDED = 6


def ask(name: str, parts: Sequence[Part], week: Week) -> list[Part]:
    """A picker of periods for each part, filled with what is suggested. Returns the parts as the visitor has them."""
    heading = "Which of the project's periods each part of the file is for"
    place: DeltaGenerator
    if len(parts) > MOST_UNFOLDED:
        in_doubt = any(part.guessed or not part.hours for part in parts)
        place = st.expander(f"{heading} ({numbers.counted(len(parts), 'part')})", expanded=in_doubt)
    else:
        st.caption(f"{heading}:")
        place = st.container()
    with place, st.container(horizontal=True):
        return [_picked(name, part, week) for part in parts]


def _picked(name: str, part: Part, week: Week) -> Part:
    days = {day: [period.name for period in week.periods if period.day == day] for day in DAY_TITLES}
    whole_days = {day: names for day, names in days.items() if len(names) > 1 and day not in week.names}
    suggested = [day for day, names in whole_days.items() if names == list(part.hours)] or list(part.hours)
    picked = st.multiselect(
        plain(part.label),
        [*whole_days, *week.names],
        default=suggested,
        format_func=lambda option: f"{DAY_TITLES[option]}, all day" if option in whole_days else option,
        placeholder="Left out",
        key=f"{name}-match-{part.label}-{suggested}",
        width=260 if part.whole_day or len(suggested) != 1 else 210,
    )
    return part if picked == suggested else part.matched_to(named_periods(picked, week.periods))
