"""The field that names the periods in which a change of service holds."""

from collections.abc import Sequence

import streamlit as st

from explorer.planning.map.changes.form import Form
from solver_core import Change, InPeriods, InputError, Reopen, SetHeadway, SetHeadways
from solver_core.scenario.projects.periods import DAY_TITLES
from solver_core.scenario.projects.week import Week

EVERY_PERIOD = "A change to where a route goes reaches every period."


def ask(week: Week, form: Form, usual: Sequence[str], usual_words: str) -> list[str]:
    """A field for any whole days and single periods, and the periods' names. Left empty, it means the `usual` ones."""
    meanings = {"All week": week.names}
    for period in week.periods:
        meanings.setdefault(f"{DAY_TITLES[period.day]}, all day", []).append(period.name)
    for period in week.periods:
        meanings[f"{period.name} · {period.start}–{period.end}"] = [period.name]

    picked = st.multiselect("When", list(meanings), key=f"{form.key}-when", placeholder=usual_words, select_all=False)
    named = {name for option in picked for name in meanings[option]} or set(usual)
    return [name for name in week.names if name in named]


def kept_to(change: Change, periods: Sequence[str], week: Week) -> Change:
    """The change in those periods only.

    Raises:
        InputError: For reopening a route in periods in which it has no service to go back to.
    """
    if isinstance(change, SetHeadway) and change.direction is None:
        return SetHeadways(change.route, dict.fromkeys(periods, change.minutes))
    if isinstance(change, Reopen):
        running = week.running(change.route)
        if running and not set(running) & set(periods):
            raise InputError("The route does not run then today. To add service, give it a headway.")
    return InPeriods(change, periods)


def periods_of(change: Change, week: Week) -> list[str]:
    """The names of the periods that a change reaches."""
    if isinstance(change, SetHeadways):
        return [name for name in week.names if name in change.minutes]
    return list(change.periods) if isinstance(change, InPeriods) else week.names
