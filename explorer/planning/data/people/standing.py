"""The People tab: the places in use, with their residents' reach and coverage on today's network."""

import pandas as pd
import streamlit as st

from explorer.common import numbers
from explorer.common.display import headline
from explorer.common.words import period_words, plain
from explorer.planning.data import guide
from explorer.planning.data.people import bring
from explorer.state.people import remembered_access
from explorer.state.session import Session
from solver_core import InputError
from solver_core.analysis.people.access import Access
from solver_core.analysis.people.coverage import FREQUENT, NEAR
from solver_core.analysis.people.fairness import counted_column, policy_period
from solver_core.scenario.places import POPULATION


def show(state: Session) -> None:
    """The form, and while it is empty the places that are in use."""
    if bring.show(state):
        return
    if not state.baseline.has_places:
        st.markdown(
            "With the people who live here, you can see what jobs they reach, and who gains and loses from a change. "
            "Bring points or areas as a table, GeoJSON, a zipped shapefile or a GeoPackage. Each needs its residents, "
            "and may have jobs and groups, such as those with no car."
        )
        return

    project = state.project.in_period(policy_period(state.project))
    try:
        with st.spinner("Finding what each place can reach…"):
            found = remembered_access(project.baseline, counted_column(project), project.policy.minutes)
    except InputError as error:
        st.error(plain(error))
        return
    _figures(found, period_words(project))
    _by_group(found, [group for group in project.policy.groups if group in found.places.numbers])
    headline.cautions(found.warnings)
    if guide.has_own_network(state):
        with st.container(border=True):
            guide.after_people(state)


def _counted(found: Access) -> str:
    return "residents" if found.count == POPULATION else found.count


def _figures(found: Access, period: str) -> None:
    figures = found.figures()
    residents = figures["residents"]
    when = f", in {period}" if period else ""
    st.markdown(plain(f"{numbers.counted(len(found.places), 'place')}, on today's network{when}."))
    near = f"Within {NEAR:g} m, in a straight line, of a stop"
    with st.container(horizontal=True):
        st.metric("Residents", numbers.many(residents))
        if not residents:
            return
        st.metric(
            plain(f"{_counted(found).capitalize()} within {found.minutes:g} minutes"),
            numbers.many(figures["reach"]),
            help="For the mean resident, on foot and by transit, with the wait.",
        )
        st.metric("Near service", numbers.percent(figures["near_service"] / residents), help=f"{near} with service.")
        st.metric(
            "Near frequent service",
            numbers.percent(figures["near_frequent_service"] / residents),
            help=f"{near} that one route leaves {FREQUENT:g} times an hour in one direction.",
        )


def _by_group(found: Access, groups: list[str]) -> None:
    """A row for all residents and one for each group, with reach at every length of trip."""
    rows = []
    for name, column in [("All residents", POPULATION), *zip(groups, groups, strict=True)]:
        members = found.places.amounts(column)
        if not members.sum():
            continue
        figures = found.figures(members)
        row = {"Who": name, "Residents": numbers.rounded(figures["residents"])}
        for minutes in found.reach_within:
            label = f"{_counted(found).capitalize()} in {minutes:g} min"
            row[label] = numbers.rounded(found.mean_reach(members, minutes))
        row["Near service"] = numbers.percent(figures["near_service"] / figures["residents"])
        row["Near frequent"] = numbers.percent(figures["near_frequent_service"] / figures["residents"])
        rows.append(row)
    table = pd.DataFrame(rows)
    to_the_right = {label: st.column_config.TextColumn(alignment="right") for label in table.columns[1:]}
    st.dataframe(table, hide_index=True, column_config=to_the_right, row_height=28)
