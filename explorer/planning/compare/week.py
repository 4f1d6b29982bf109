"""What Compare has only for a week: the year's table while its periods are solved, and the way to each period."""

from functools import partial

import pandas as pd
import streamlit as st

from explorer.common import numbers
from explorer.common.controls import linked
from explorer.common.controls.bound import bound
from explorer.common.display import headline, output
from explorer.common.words import period_words, plain
from explorer.planning.compare import report
from explorer.planning.compare.report import effects, options
from explorer.state.edits import PERIOD
from explorer.state.session import Session
from explorer.state.summaries import Summaries
from solver_core import YearTable

STOPPED = "compare-stopped"  # in st.session_state: the key of the project whose solving was stopped
PERIOD_LABELS = {"period": "Period", "vehicles": "Vehicles", "vehicle_hours": "Vehicle-hours", "boardings": "Boardings"}
PERIOD_FORMS: dict[str, numbers.Form] = {
    "vehicles": numbers.whole,
    "vehicle_hours": partial(numbers.rounded, decimals=1),
    "boardings": numbers.rounded,
}


def figures(year: YearTable) -> None:
    """The year's table, as far as it is known."""
    st.html(report.options_html(options.boards(year)))


def solve_the_rest(state: Session, summaries: Summaries) -> None:
    """Solve the periods that are left, under a bar that names each, unless the visitor has pressed Stop."""
    left = summaries.table.unsolved
    total = len(state.project.periods)
    if not left:
        st.session_state.pop(STOPPED, None)
        return

    place = st.empty()
    with place.container(horizontal=True, vertical_alignment="center"):
        if st.session_state.get(STOPPED) == state.key:
            st.markdown(f"Stopped with {total - len(left)} of {total} periods done. Riders and fares need the rest.")
            st.button("Solve the rest", on_click=st.session_state.pop, args=[STOPPED, None], type="primary")
            return
        bar = st.progress(0.0)
        st.button("Stop", on_click=st.session_state.update, args=[{STOPPED: state.key}], icon=":material/stop:")

    def show(period: str, done: int, share: float) -> None:
        label = f"Solving {plain(period)}: {done} of {total} periods are done"
        bar.progress((done + min(max(share, 0.0), 1.0)) / total, label)

    for done, period in enumerate(left, start=total - len(left)):
        summaries.solve(period, partial(show, period, done))
    place.empty()


def chooser(state: Session) -> None:
    """A button for each period, which puts it in view."""
    project = state.project

    def choose(period: str | None) -> None:
        state.set_setting(PERIOD, period or project.period)

    st.subheader(plain(f"One hour of {period_words(project)}"), anchor=False)
    names = [period.name for period in project.periods]
    if len(names) > 1:
        more = {"options": names, "format_func": plain, "required": True, "label_visibility": "collapsed"}
        bound(st.pills, "Period in detail", f"compare-period-{state.key}", project.period, choose, **more)


def detail(year: YearTable, name: str) -> None:
    """One alternative's whole week: the stops that lose service, and a fold with each period and its warnings."""
    headline.cautions(effects.lost_service(year, name))
    warnings = year.warnings(name)
    label = f"Every period, with {numbers.counted(len(warnings), 'warning')}" if warnings else "Every period"
    linked.fold(label, "compare.periods", partial(_periods, year, name))


def _periods(year: YearTable, name: str) -> None:
    periods = year.periods(name)
    shown = {"period": periods.period}
    for column, form in PERIOD_FORMS.items():
        pairs = zip(periods[column], periods[f"{column}_change"], strict=True)
        shown[column] = [numbers.arrow(value - change, value, form) for value, change in pairs]
    st.caption("Each period on one day, from the baseline to this alternative. Boardings are an estimate.")
    output.table(pd.DataFrame(shown), PERIOD_LABELS)
    headline.cautions(year.warnings(name))
