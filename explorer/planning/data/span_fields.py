"""How much of a feed's timetable to import: the whole week, periods of the user's own, or one window."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from explorer.common.display.work import progress
from solver_core import Imported, InputError, Period, import_gtfs, import_week
from solver_core.scenario.projects.periods import DAY_TITLES, USUAL_CUTS

Importer = Callable[..., Imported]
"""Takes the feeds, and the distances and vehicle sizes as `import_gtfs` does. It raises InputError for a bad field."""

EXAMPLE_PERIODS = "AM=weekday 05:00-09:00\nMidday=weekday 09:00-15:00\nSaturday=saturday 06:00-25:00"


def ask() -> Importer:
    """Draw the fields, and return what imports the feeds as they say."""
    spans = {"The whole week": _whole_week, "Periods of my own": _own_periods, "One window": _one_window}
    span = st.radio("What to import", list(spans), horizontal=True)
    return spans[span]()


def _whole_week() -> Importer:
    date = _weekday()
    with st.expander("Where each day is cut into periods"):
        typed = {day: st.text_input(f"{DAY_TITLES[day]} cuts", ", ".join(cuts)) for day, cuts in USUAL_CUTS.items()}
        st.caption("A day runs from its first departure to its last. With no cuts it is one period.")
    cuts = {day: text.replace(",", " ").replace(";", " ").split() for day, text in typed.items()}
    return partial(_import_week, date=date, cuts=cuts)


def _own_periods() -> Importer:
    date = _weekday()
    typed = st.text_area("Periods, one to a line", placeholder=EXAMPLE_PERIODS, height=150)
    st.caption("Write a name, =, then weekday, saturday or sunday, and the hours. Counts under the same names match.")

    def run(sources: Any, **options: Any) -> Imported:
        periods = [Period.parse(line.strip()) for line in typed.splitlines() if line.strip()]
        if not periods:
            raise InputError('Type at least one period, as in "AM=weekday 05:00-09:00".')
        return _import_week(sources, date=date, periods=periods, **options)

    return run


def _one_window() -> Importer:
    with st.container(horizontal=True):
        date = _date("Date (optional)", "Leave it empty for a weekday of the main timetable.")
        start = st.text_input("From", "07:00", width=70)
        end = st.text_input("To", "09:00", help="This may be past midnight.", width=70)
    return partial(import_gtfs, date=date, start=start, end=end)


def _import_week(sources: Any, **options: Any) -> Imported:
    with progress("Building each period…") as report:
        return import_week(sources, progress=report, **options)


def _weekday() -> Any:
    meaning = "Leave it empty for one of the main timetable. The Saturday and Sunday are those after it."
    return _date("Weekday (optional)", meaning)


def _date(label: str, meaning: str) -> Any:
    return st.date_input(
        label, None, min_value="1990-01-01", max_value="2100-01-01", format="YYYY-MM-DD", help=meaning, width=170
    )
