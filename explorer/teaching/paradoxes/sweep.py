"""The Curves tab: cost and capacity as one line's frequency varies, and the map of its paradoxes."""

from functools import partial
from typing import NamedTuple

import pandas as pd
import streamlit as st

from explorer.common import numbers
from explorer.common.charts.style import Chart
from explorer.common.controls import linked
from explorer.common.controls.bound import guarded
from explorer.common.display import output, work
from explorer.common.words import CAUSE_LABELS, KIND_LABELS, MEASURE_LABELS, advice, cause_words, line_label, plain
from explorer.state import results
from explorer.state.session import Session
from explorer.teaching.paradoxes import best, curves, regions, theta
from solver_core import (
    ParadoxStudy,
    Progress,
    Scenario,
    SetFrequency,
    each,
    find_paradoxes,
    measure,
    paradox_map,
    spaced,
)

PAPER_NOTES = {
    "paradox-2": "The paper's Figures 7 to 13. Its 17,500 HK$ needs waits of half a headway. It gives no formula for "
    "throughput: ours falls below 180 at 2 vehicles an hour for every θ, where the paper has that point move."
}
"""By a sample's key."""

Studies = dict[float, ParadoxStudy]  # by θ


class Question(NamedTuple):
    """What the visitor asked to sweep."""

    scenario: Scenario
    line: str
    top: float  # the highest frequency, in vehicles an hour
    capacity: str  # the measure of it
    thetas: tuple[float, ...]  # the scenario's own comes first

    @property
    def without_the_line(self) -> Scenario:
        """Studies are cached under this, so that moving the line's own slider does not start them again."""
        return self.scenario.with_frequencies({self.line: 0})


def show(state: Session, question: Question) -> None:
    """Draw the curves, with the map in a fold below them."""
    with st.container():
        _curves(question)
    label = "Where paradoxes occur, at every frequency and θ"
    linked.fold(label, "paradoxes.map", partial(_map, state, question))
    if state.key in PAPER_NOTES:
        st.caption(PAPER_NOTES[state.key])


def _curves(question: Question) -> None:
    scenario = question.scenario
    measures = _measures(question)
    settings = (question.line, question.top, measures, question.thetas)
    studies = work.study("Run the sweep", question.without_the_line, settings, partial(_sweep, question, measures))
    if studies is None:
        return

    own_theta = scenario.parameters.theta
    own = studies[own_theta]
    verdict = plain(advice(own, line_label(scenario, question.line)))
    st.markdown(f"**{verdict}** {plain(cause_words(own))} Shading is for θ = {numbers.brief(own_theta)}.")
    warnings = dict.fromkeys(warning for study in studies.values() for warning in study.warnings)
    if warnings:
        st.warning(plain(" ".join(warnings)))

    values_now = _values_now(scenario, measures)
    columns = st.columns(len(measures), gap="medium")
    for column, name, value in zip(columns, measures, values_now, strict=True):
        with column:
            drawn = curves.curves(studies, name, scenario, value)
            place = st.container()  # above the button that a large network has
            if name == "total_cost":
                drawn = _with_best_possible(drawn, question, own)
            with place:
                output.chart(drawn, f"{name}-by-frequency", below=True)
    _paradox_table(studies)


def _with_best_possible(drawn: Chart, question: Question, study: ParadoxStudy) -> Chart:
    """The cost chart with the best possible: at the present frequency, and on a small network along the whole curve."""
    scenario = question.scenario

    def at_present(report: Progress) -> best.Now:
        return best.now(results.equilibrium(scenario), question.line, report)

    now = work.study("Mark the best possible", scenario, question.line, at_present)
    if now is None:
        return drawn
    along = None
    if not scenario.large:
        closed = question.without_the_line
        along = work.study("Best possible", closed, (question.line, question.top), partial(best.along, closed, study))
    return best.marked(drawn, now, along)


def _measures(question: Question) -> tuple[str, ...]:
    """Total cost and capacity. On a large network capacity is slow, so it waits to be asked for."""
    if question.scenario.large:
        label = f"With {MEASURE_LABELS[question.capacity].lower()}, which takes several times longer"
        if not linked.flag(label, "paradoxes.both"):
            return ("total_cost",)
    return ("total_cost", question.capacity)


def _sweep(question: Question, measures: tuple[str, ...], progress: Progress) -> Studies:
    studies = {}
    for value, report in each(question.thetas, progress):
        scenario = question.without_the_line.with_parameters(theta=value)
        studies[value] = find_paradoxes(scenario, question.line, 0, question.top, measures=measures, progress=report)
    return studies


def _values_now(scenario: Scenario, measures: tuple[str, ...]) -> list[float]:
    """Each measure at the present frequency, which the curves mark."""
    with work.progress("Placing the current setting…") as report:
        result = results.equilibrium(scenario, progress=report)
        key = ("now", results.key_of(scenario), measures)
        return results.remember(key, lambda: [measure(result, name, report)[0] for name in measures])


def _paradox_table(studies: Studies) -> None:
    """A row for each paradox that was found. Only those of cost have a cause."""
    rows = []
    for value, study in studies.items():
        for paradox in study.paradoxes:
            cause = study.causes.get(paradox)
            row = {
                "θ": value,
                "Measure": MEASURE_LABELS[paradox.measure],
                "Paradox": KIND_LABELS[paradox.kind],
                "From": paradox.low,
                "To": paradox.high,
                "Cause": CAUSE_LABELS[cause.name] if cause else "",
                "Known as": cause.known_as if cause else "",
            }
            rows.append(row)
    if rows:
        output.table(pd.DataFrame(rows), {heading: heading for heading in rows[0]}, digits=3)


def _map(state: Session, question: Question) -> None:
    """A grid of frequencies and values of θ, coloured by paradox. A click on a cell loads its setting."""
    kind = linked.choice(
        "Paradox",
        "paradoxes.kind",
        list(KIND_LABELS),
        st.radio,
        format_func=KIND_LABELS.__getitem__,
        horizontal=True,
        label_visibility="collapsed",
    )
    scenario = question.scenario
    columns = 8 if scenario.large else 40
    frequencies = spaced(0, question.top, columns + 1)[1:]
    thetas = theta.spaced(0.1, 1, 4) if scenario.large else theta.spaced(0.01, 2, 25)
    neutral = question.without_the_line.with_parameters(theta=1)  # the same whichever cell is loaded

    def compute(report: Progress) -> pd.DataFrame:
        measures = ("total_cost", question.capacity)
        return paradox_map(neutral, question.line, frequencies, thetas, kind=kind, measures=measures, progress=report)

    def load_clicked_cell() -> None:
        points = st.session_state["chart-paradox-map"].selection.points
        if points:
            state.make(SetFrequency(question.line, points[0]["x"]))
            state.set_parameter("theta", points[0]["y"])

    table = work.study("Draw the map", neutral, (question.line, question.top, question.capacity, kind), compute)
    if table is not None:
        chart = regions.region_map(table, question.capacity, scenario, question.line)
        output.chart(chart, "paradox-map", on_select=guarded(load_clicked_cell), selection_mode="points")
