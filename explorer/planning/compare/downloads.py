"""Every file that a project gives. Each is made only when its button is pressed."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from explorer.common.controls import linked
from explorer.common.controls.bound import bound
from explorer.common.display import output
from explorer.common.words import period_words, plain
from explorer.planning.compare import report
from explorer.planning.compare.report.files import places_geojson, workbook
from explorer.planning.compare.report.findings import Option, options_of
from explorer.state import results
from explorer.state.people import remembered_access
from explorer.state.session import Session
from solver_core import (
    TABLES,
    ComparisonTable,
    Equilibrium,
    Project,
    Scenario,
    Year,
    YearTable,
    geojson,
    gtfs_zip,
    invented_places,
    project_zip,
    result_csv,
    scenario_zip,
)
from solver_core.files.exports.gtfs.feed import feed_assumptions
from solver_core.scenario.projects.brief import LONGEST

TABLE_MEANINGS = {
    "segments": "The riders on each line from each stop to the next, and who gets on and off.",
    "sections": "Every ride and walk between two stops, with its riders and its minutes.",
    "od": "Every pair of places, with its riders and their minutes.",
    "convergence": "The solver's steps.",
}


def report_button(state: Session, table: ComparisonTable, year: YearTable, fit: str) -> None:
    """The page's main button. `fit` says how the baseline matches counts."""
    meaning = "It needs every period solved." if year.unsolved else "For a board. Print it from a browser for a PDF."
    project = state.project

    def contents() -> bytes:
        whole = _of(project, year)
        return report.report(table, _changes(project), fit, whole, period_words(project), remembered_access)

    if table.alternatives:
        with st.popover("Your words", help="The question and advice that head the report."):
            _brief(state)
    output.save(
        "Report (HTML)", "comparison.html", contents, type="primary", help=meaning, disabled=bool(year.unsolved)
    )


def _brief(state: Session) -> None:
    """The planner's own words, which are saved with the project."""
    boxes: tuple[tuple[str, Callable[..., Any], str, str], ...] = (
        ("agency", st.text_input, "Agency", "Its name heads the report"),
        ("question", st.text_input, "The question for the board", "How should we save 10% next year?"),
        ("recommendation", st.text_area, "Your recommendation", "Which option, and why"),
    )
    for part, widget, label, hint in boxes:
        words = getattr(state.project.brief, part)
        store = partial(_set_words, state, part)
        bound(widget, label, f"brief-{part}", words, store, max_chars=LONGEST[part], placeholder=hint)


def _set_words(state: Session, part: str, words: str) -> None:
    state.set_brief(**{part: words})


def _of(project: Project, year: YearTable) -> YearTable:
    """The same figures on the project as it now is. A cached year may have other places, words or thresholds."""
    return YearTable({name: Year(project, name) for name in year.names}, year.summaries)


def _changes(project: Project) -> dict[str, list[str]]:
    return {name: project.described(name) for name in project.names}


def _report_files(project: Project, table: ComparisonTable, year: YearTable) -> None:
    """The report's tables, and its places."""

    def found() -> tuple[YearTable, list[Option]]:
        whole = _of(project, year)
        return whole, options_of(whole, _changes(project), remembered_access)

    def tables() -> bytes:
        return workbook(table, *found(), results.fit_sentence(project.baseline))

    waits = bool(year.unsolved)
    output.save("Workbook", "comparison.xlsx", tables, help="The report's tables, whole and unrounded.", disabled=waits)
    if project.baseline.has_places:
        meaning = "Each place with what it reaches, today and under each option, for a GIS."
        output.save(
            "Places (GeoJSON)", "places.geojson", lambda: places_geojson(*found()), help=meaning, disabled=waits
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
        _report_files(project, table, year)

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
