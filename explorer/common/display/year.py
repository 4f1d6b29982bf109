"""The figures that lead the headline of a week: the year's money and hours, and the peak vehicles."""

import math
from functools import partial

import streamlit as st

from explorer.common import numbers
from explorer.common.words import plain
from explorer.state import years
from explorer.state.session import Session


def figures(session: Session) -> None:
    """Those of the alternative in hand, each over its change from the baseline. Money waits for a cost an hour."""
    now = years.of(session.project, session.alternative)
    before = years.of(session.project)
    if not math.isnan(now.money):
        _metric("Cost a year", now.money, before.money, partial(numbers.money, currency=session.currency))
    _metric("Hours a year", now.vehicle_hours, before.vehicle_hours, numbers.rounded)
    _metric("Peak vehicles", now.peak_vehicles, before.peak_vehicles, numbers.whole)


def _metric(label: str, value: float, before: float, form: numbers.Form) -> None:
    change = "" if math.isnan(before) else numbers.signed(value - before, form)
    delta = f"{numbers.with_hyphens(change[:1])}{plain(change[1:])}"  # a currency is the user's own text
    st.metric(label, plain(form(value)), delta or None, "inverse", width="content")
