"""What a planner meets only by asking: the network's raw tables, and the model's sections and solver."""

import streamlit as st

from explorer.common.charts import convergence
from explorer.common.controls import tables
from explorer.common.display import output, sections
from explorer.planning.map.changes import preview
from explorer.state.session import Session
from solver_core import EditTables, Equilibrium, InputError
from solver_core.scenario.changes.runs import with_runs_cut


def table_editor(state: Session) -> None:
    """Grids of the alternative's tables. The demand is not among them, since all alternatives share it."""
    scenario = state.scenario

    def apply(changed: tables.Tables) -> None:
        edit = EditTables.between(scenario, with_runs_cut(scenario, **changed))
        if edit.rows or edit.removed:
            state.make(edit)

    def warnings(changed: tables.Tables) -> list[str]:
        if not scenario.network.runs:
            return []
        try:
            return preview.through_service(state, scenario, with_runs_cut(scenario, **changed))
        except InputError:  # the edit may be half done, and Apply says what is wrong with it
            return []

    st.caption("The last resort, for what a route's card cannot do. The rows that you edit become one change.")
    if state.project.week:
        st.caption("These are the tables of the period in view. A cell that you edit takes its value in every period.")
    shown = {name: scenario.table(name) for name in tables.GUIDE if name != "demand"}
    tables.editor(f"tables-{state.key}", shown, "Apply", apply, warnings)


def model(state: Session, result: Equilibrium) -> None:
    """How the solver reached the equilibrium, and the riders and minutes of every section."""
    output.chart(convergence.one_run(result), "convergence-curve")
    sections.show(state, result)
