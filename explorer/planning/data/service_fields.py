"""The day, hours and agency of the network in hand, which plans and an exported feed rest on."""

from typing import Any

import pandas as pd
import streamlit as st

from explorer.common.controls.bound import attempt
from explorer.common.words import plain
from explorer.state.session import Session
from solver_core import Project, Service
from solver_core.files.exports.gtfs.agency import known_timezone, timezones
from solver_core.files.exports.gtfs.feed import feed_assumptions
from solver_core.scenario.projects.periods import DAY_TITLES


def service_fold(state: Session) -> None:
    """A fold that shows the fields of `Scenario.service`, lets them be set, and says what is assumed without them."""
    is_week = state.project.week is not None
    with st.expander("Periods and agency" if is_week else "Day, hours and agency", icon=":material/calendar_month:"):
        if is_week:
            st.dataframe(_periods(state.project), hide_index=True, height="content", width="content", row_height=28)
            st.caption("To move the periods or take another week, import the feed again. The agency holds for all.")
        else:
            st.caption(
                "They label the service for plans and for an exported feed, in every alternative. "
                "To load another day's timetable, import the feed again."
            )
        with st.form(f"service-{state.key}-{state.revision}", border=False):
            typed = _fields(state)
            submitted = st.form_submit_button("Set them")
        if submitted:
            with attempt("Saving…"):
                _store(state, typed)
        assumed = feed_assumptions(state.project.service_of(state.alternative))
        if assumed:
            st.caption("  \n".join(map(plain, assumed)))


def _periods(project: Project) -> pd.DataFrame:
    """A row for each period of a week, with the date whose timetable it holds."""
    rows = [
        (period.name, DAY_TITLES[period.day], period.start, period.end, baseline.service.date)
        for period, baseline in zip(project.periods, project.scenarios().values(), strict=True)
    ]
    return pd.DataFrame(rows, columns=["Period", "Day", "From", "To", "Timetable of"])


def _fields(state: Session) -> dict[str, str]:
    """Draw the fields. Returns what they hold, by the names that `Scenario.with_service` takes."""
    service = state.baseline.service
    zones = timezones()
    zone = known_timezone(service.timezone)
    zone_index = zones.index(zone) if zone else None
    with st.container(horizontal=True):
        window = {} if state.project.week else _window_fields(service)
        timezone = st.selectbox("Time zone", zones, zone_index, width=240)
    with st.container(horizontal=True):
        name = st.text_input("Agency", service.agency_name, width=280)
        url = st.text_input("Web address", service.agency_url, width=280)
    return {**window, "timezone": timezone or "", "agency_name": name, "agency_url": url}


def _window_fields(service: Service) -> dict[str, str]:
    """The day and hours of a project of one window. A week's are those of its periods."""
    date = st.text_input(
        "Service day",
        service.date,
        placeholder="2026-06-15",
        help="A feed runs on days of this kind: weekdays, Saturdays or Sundays.",
        width=210,
    )
    start = st.text_input("Starts", service.start, placeholder="07:00", width=90)
    end = st.text_input("Ends", service.end, placeholder="09:00", width=90)
    return {"date": date, "start": start, "end": end}


def _store(state: Session, typed: dict[str, Any]) -> None:
    baseline = state.baseline.with_service(**typed)
    if baseline.service != state.baseline.service:
        state.rebase(baseline, "set the agency" if state.project.week else "set the day, hours and agency")
