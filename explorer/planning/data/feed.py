"""The Feed tab: import a GTFS feed, and see what was read."""

from typing import Any

import streamlit as st

from explorer import navigation
from explorer.common import numbers
from explorer.common.controls import linked
from explorer.common.controls.bound import attempt
from explorer.common.words import departures, plain
from explorer.planning.data import costs, guide, service_fields, span_fields
from explorer.state.session import Session
from solver_core import VEHICLE_CAPACITIES, Imported, Project
from solver_core.files.gtfs.week.importing import ImportedWeek
from solver_core.notices import without_kinds

FINDINGS = "import-findings"  # the draft that keeps, with its project, what an import found


def show(state: Session) -> None:
    """Before there is a network the uploader comes first, and afterwards the network does."""
    first, second = st.columns([3, 2], gap="large")
    if guide.has_own_network(state):
        with first:
            _in_hand(state)
        with second:
            is_importing = _importer(state, "Another city or day? A GTFS zip starts a new project.")
    else:
        with first:
            is_importing = _importer(state, "**Start here.** A GTFS zip from your agency, or several for one network")
        with second:
            _overview(state)
    with st.container():
        if not is_importing:  # or its day and hours would be taken for those of the import
            service_fields.service_fold(state)
    linked.fold("No feed? Build a network from nothing", "data.typed", _from_nothing)


def _overview(state: Session) -> None:
    with st.container(border=True):
        st.markdown(
            "1. **Feed:** your routes, stops and timetable.\n"
            "2. **Counts** or **Demand:** your riders, if you have either.\n"
            "3. **Costs:** what an hour of service takes.\n"
            "4. Then try changes in **Plan** or on the **Map**."
        )
        guide.to_part(state, "Projects", "Open something that you saved")


def _importer(state: Session, label: str) -> bool:
    """The uploader, and once it has a file what to take from it. Returns whether a file waits to be imported.

    An import starts a project, which empties the uploader.
    """
    files = st.file_uploader(label, type="zip", accept_multiple_files=True, key=f"feed-{state.key}")
    if not files:
        st.button("Import the feed", type="primary", disabled=True)
        return False

    importer = span_fields.ask()
    options = _ask_for_sizes()
    if st.button("Import the feed", type="primary"):
        with attempt("Reading the feed…"):
            imported = importer([(file.name, file.getvalue()) for file in files], **options)
            state.bring(imported.project if isinstance(imported, ImportedWeek) else imported.scenario)
            state.keep_draft(FINDINGS, _findings_of(imported))
    return True


def _ask_for_sizes() -> dict[str, Any]:
    """The distances and vehicle sizes, as arguments of `import_gtfs`."""
    with st.expander("Distances and vehicle sizes"), st.container(horizontal=True):
        merge = st.number_input("Merge stops within, m", min_value=0, max_value=2000, value=100, step=25, width=170)
        walk = st.number_input("Walks within, m", min_value=0, max_value=3000, value=400, step=50, width=170)
        places = {}
        for mode, usual in VEHICLE_CAPACITIES.items():
            places[mode] = st.number_input(f"Places: {mode}", min_value=1, value=usual, width=100)
    return {"merge_metres": merge, "walk_metres": walk, "vehicle_capacities": places}


def _findings_of(imported: Imported) -> dict[str, Any]:
    """What `_in_hand` shows of an import, in a form that a draft can hold."""
    read = departures(imported)
    if isinstance(imported, ImportedWeek):
        weekend = f" and {imported.other_trips:,} at the weekend" if imported.other_trips else ""
        read = f"{imported.trips:,} departures on the weekday{weekend}"
    return {
        "departures": read,
        "warnings": without_kinds(imported.warnings, "no_layover"),  # the page asks for one instead
        "routine": {"Routine tidying": imported.tidying, "In the feed and not used": imported.unused},
    }


def _in_hand(state: Session) -> None:
    """What the network is, what comes next, and what its import found."""
    base = state.baseline
    stops = numbers.counted(len(base.network.stop_ids), "stop")
    lines = numbers.counted(len(base.network.line_ids), "line")
    routes = numbers.counted(len(base.network.route_lines), "route")
    st.markdown(f"**{plain(base.name)}** has {stops}, and {lines} on {routes}.")

    findings = state.draft(FINDINGS)
    facts = [_week_in_words(state.project) if state.project.week else base.description]
    if findings:
        facts.append(f"Read {findings['departures']}.")
        if not findings["warnings"]:
            facts.append("Nothing needs a look.")
    st.caption(plain(" ".join(facts)))

    with st.container(border=True):
        guide.after_feed(state)
    costs.layover_question(state)
    if findings:
        _show_findings(findings)
    for note in base.notes:
        st.caption(plain(note))


def _week_in_words(project: Project) -> str:
    """How many periods there are, and the dates whose timetables they hold."""
    days = [scenario.service.day for scenario in project.scenarios().values()]
    dates = ", ".join(f"{day:%A} {day}" for day in dict.fromkeys(days) if day)
    periods = numbers.counted(len(project.periods), "period")
    return f"{periods}, from {dates}." if dates else f"{periods}."


def _show_findings(findings: dict[str, Any]) -> None:
    for warning in findings["warnings"]:
        st.warning(plain(warning))
    routine = {heading: notes for heading, notes in findings["routine"].items() if notes}
    if routine:
        with st.expander("What was tidied or not used"):
            for heading, notes in routine.items():
                st.caption("  \n".join([f"**{heading}**", *map(plain, notes)]))


def _from_nothing() -> None:
    st.markdown("Type a small network as one table of lines and one of trips, or start from a sample.")
    st.page_link(navigation.page("build"), label="Build your own", icon=":material/edit:")
