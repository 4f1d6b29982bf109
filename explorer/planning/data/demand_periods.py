"""Which of a project's periods a file of demand is for, and how the others get theirs."""

from typing import NamedTuple

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from explorer.common.display import headline, output
from explorer.state.session import Session
from solver_core import DemandReading, Project, Scenario, scaled_to_periods
from solver_core.hints import without_hints
from solver_core.notices import warnings_by_period

Readings = dict[str, DemandReading]
"""A matrix for each of some periods, by their names."""


class Outcome(NamedTuple):
    """What a file of demand gives."""

    scenarios: Scenario | dict[str, Scenario]  # of the period in view, or by period
    source: str | None = None  # the period or whole day that one matrix is for, if the others are to be scaled from it


def ask_for_source(project: Project, place: DeltaGenerator) -> str | None:
    """What a lone matrix is for, as `Outcome.source` has it."""
    if len(project.periods) == 1:
        return None
    labels = {
        project.period: f"An hour of {project.period}, scaled to the other periods",
        "": f"An hour of {project.period}, and no other period",
    }
    if any(period.day == "weekday" for period in project.periods):
        labels.setdefault("weekday", "A whole weekday, spread over the periods")
    meaning = "Scaling is an assumption: riders follow departures, and how full one usually is at that time of day."
    source = place.selectbox("The file is for", list(labels), format_func=labels.__getitem__, help=meaning, width=380)
    return source or None


def for_each(project: Project, readings: Readings, scale: float, place: DeltaGenerator) -> Outcome:
    """Ask what time the figures of several periods cover, and show what each period gets."""
    labels = {False: "Riders an hour", True: "Riders in the whole period"}
    totals = place.selectbox("The figures are", list(labels), format_func=labels.__getitem__, width=250)
    hours = {period.name: period.hours if totals else 1 for period in project.periods}
    scaled = {name: reading.scaled(scale / hours[name]) for name, reading in readings.items()}

    rest = " The others keep the demand that they have." if len(scaled) < len(hours) else ""
    st.markdown(f"The file has a matrix for {len(scaled)} of the {len(hours)} periods.{rest}")
    rows = [(name, reading.trips, reading.pairs) for name, reading in scaled.items()]
    columns = {"period": "Period", "trips": "Riders an hour", "pairs": "Pairs"}
    output.table(pd.DataFrame(rows, columns=list(columns)), columns, digits=0)
    warnings = warnings_by_period({name: reading.warnings for name, reading in scaled.items()})
    headline.cautions(map(without_hints, warnings))
    return Outcome({name: reading.scenario for name, reading in scaled.items()})


def adopt(state: Session, outcome: Outcome) -> None:
    """Give the project the file's demand, as one step of Undo."""
    if isinstance(outcome.scenarios, dict):
        state.rebase_periods(outcome.scenarios, "new demand")
        return
    week = state.project.with_baseline(outcome.scenarios).week if outcome.source else None
    if week and outcome.source:
        state.rebase_periods(scaled_to_periods(week, outcome.scenarios, outcome.source), "new demand")
    else:
        state.rebase(outcome.scenarios, "new demand")
