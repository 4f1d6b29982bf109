"""Every file that a project gives. Each is made only when its button is pressed."""

from functools import partial

import pandas as pd
import streamlit as st

from explorer.common.controls import linked
from explorer.common.display import output
from explorer.common.words import period_words, plain
from explorer.planning.compare import report
from explorer.state.session import Session
from solver_core import (
    TABLES,
    ComparisonTable,
    Equilibrium,
    Project,
    Scenario,
    YearTable,
    geojson,
    gtfs_zip,
    invented_places,
    project_zip,
    result_csv,
    scenario_zip,
)
from solver_core.files.exports.gtfs.feed import feed_assumptions

TABLE_MEANINGS = {
    "segments": "The riders on each line from each stop to the next, and who gets on and off.",
    "sections": "Every ride and walk between two stops, with its riders and its minutes.",
    "od": "Every pair of places, with its riders and their minutes.",
    "convergence": "The solver's steps.",
}


def report_button(state: Session, table: ComparisonTable, year: YearTable, fit: str) -> None:
    """The page's main button. `fit` says how the baseline matches counts."""
    changes = {name: state.described(name) for name in table.alternatives}
    period = period_words(state.project)
    meaning = plain(f"The whole year, with the detail of {period}.") if period else None
    if year.unsolved:
        meaning = "It needs every period solved."
    contents = partial(report.report, table, changes, fit, year, period)
    output.save(
        "Report (HTML)", "comparison.html", contents, type="primary", help=meaning, disabled=bool(year.unsolved)
    )


def files(state: Session, table: ComparisonTable, year: YearTable, default: str) -> None:
    """The files of the whole project, and those of the baseline or any one alternative: at first, `default`."""
    project = state.project
    st.markdown("**The whole project**")
    with st.container(horizontal=True):
        meaning = "The baseline, the alternatives and the costs, to keep or to open on Data."
        output.save("Project file", "project.zip", partial(project_zip, project), help=meaning)
        unrounded = partial(_all_figures, table, year, project.period)
        output.download("Comparison (CSV)", "comparison", unrounded, help="The figures on this page, unrounded.")

    name = default
    if table.alternatives:
        name = linked.choice("**The files of**", "compare.files", table.names, default=default)
    else:
        st.markdown("**The baseline**")
    if project.week:
        st.caption("For the whole week")
        _feed(project, name)
        st.caption(plain(f"For {period_words(project)} alone"))

    result = table.results[name]
    with st.container(horizontal=True):
        _scenario(project.scenario(name))  # the project's own: a cached result's may have other counts
        if not project.week:
            _feed(project, name)
        _map(result)
    _result_tables(result)


def _all_figures(table: ComparisonTable, year: YearTable, period: str) -> pd.DataFrame:
    """The hour's figures and the year's. In a week, the hour's name their `period`."""
    hourly = table.frame().assign(period=period) if period else table.frame()
    return pd.concat([year.frame(), hourly]).drop_duplicates(["figure", "name"])


def _scenario(scenario: Scenario) -> None:
    meaning = "Its network and demand, as tables that a spreadsheet can edit."
    output.save("Scenario (zip)", "scenario.zip", partial(scenario_zip, scenario), help=meaning)


def _feed(project: Project, name: str) -> None:
    service = project.service_of(name)
    meaning = " ".join(["Its service as a feed.", *feed_assumptions(service)])
    runs = any(scenario.frequency.any() for scenario in project.scenarios(name).values())
    output.save("GTFS", "gtfs.zip", partial(gtfs_zip, service), help=plain(meaning), disabled=not runs)


def _map(result: Equilibrium) -> None:
    assumed = invented_places(result.scenario.network)
    meaning = " ".join(["Its stops and segments with their riders, for a GIS.", *assumed])
    output.save("GeoJSON", "results.geojson", partial(geojson, result), help=plain(meaning))


def _result_tables(result: Equilibrium) -> None:
    with st.container(horizontal=True):
        for name in TABLES:
            contents = partial(result_csv, result, name)
            output.save(f"{name}.csv", f"{name}.csv", contents, help=TABLE_MEANINGS.get(name), type="tertiary")
