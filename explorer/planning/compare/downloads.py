"""Every file that a project gives. Each is made only when its button is pressed."""

from functools import partial

import streamlit as st

from explorer.common.controls import linked
from explorer.common.display import output
from explorer.common.words import plain
from explorer.planning.compare import report
from explorer.state.session import Session
from solver_core import (
    TABLES,
    ComparisonTable,
    Equilibrium,
    Scenario,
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


def report_button(state: Session, table: ComparisonTable, fit: str) -> None:
    """The page's main button. `fit` says how the baseline matches counts."""
    changes = {name: state.described(name) for name in table.alternatives}
    output.save("Report (HTML)", "comparison.html", partial(report.report, table, changes, fit), type="primary")


def files(state: Session, table: ComparisonTable, default: str) -> None:
    """The files of the whole project, and those of the baseline or any one alternative: at first, `default`."""
    st.markdown("**The whole project**")
    with st.container(horizontal=True):
        meaning = "The baseline, the alternatives and the costs, to keep or to open on Data."
        output.save("Project file", "project.zip", partial(project_zip, state.project), help=meaning)
        output.download("Comparison (CSV)", "comparison", table.frame, help="The table's figures, unrounded.")

    name = default
    if table.alternatives:
        name = linked.choice("**The files of**", "compare.files", table.names, default=default)
    else:
        st.markdown("**The baseline**")
    result = table.results[name]
    _network_files(state.project.scenario(name), result)
    _result_tables(result)


def _network_files(scenario: Scenario, result: Equilibrium) -> None:
    """`scenario` is the project's own: a cached result's may have other counts."""
    with st.container(horizontal=True):
        meaning = "Its network and demand, as tables that a spreadsheet can edit."
        output.save("Scenario (zip)", "scenario.zip", partial(scenario_zip, scenario), help=meaning)

        meaning = " ".join(["Its service as a feed.", *feed_assumptions(scenario)])
        nothing_runs = not scenario.frequency.any()
        output.save("GTFS", "gtfs.zip", partial(gtfs_zip, scenario), help=plain(meaning), disabled=nothing_runs)

        meaning = " ".join(["Its stops and segments with their riders, for a GIS.", *invented_places(scenario.network)])
        output.save("GeoJSON", "results.geojson", partial(geojson, result), help=plain(meaning))


def _result_tables(result: Equilibrium) -> None:
    with st.container(horizontal=True):
        for name in TABLES:
            contents = partial(result_csv, result, name)
            output.save(f"{name}.csv", f"{name}.csv", contents, help=TABLE_MEANINGS.get(name), type="tertiary")
