"""The way through the Data page: what is done, and the buttons that lead to what comes next.

The order is the feed, then counts or demand, then people and costs, and on to Plan or the Map. Only the feed is needed.
"""

from typing import Literal

import streamlit as st

from explorer import launch, navigation
from explorer.common import numbers
from explorer.common.words import DEMAND_LABELS, demand_source, plain
from explorer.state.session import Session
from solver_core import Scenario, listing
from solver_core.analysis.people.access import SYNTHETIC_PLACES
from solver_core.planning.operations import route_modes

TAB = "data.tab"
Emphasis = Literal["primary", "secondary", "tertiary"]


def has_own_network(state: Session) -> bool:
    """Whether the visitor has brought a network, or kept one, rather than looking at a sample."""
    return not state.on_sample or state.key == launch.OPENED


def needs_demand(scenario: Scenario) -> bool:
    """Whether its riders are made up, or it has none."""
    return scenario.synthetic_demand or not scenario.demand.trips.any()


def has_costs(state: Session) -> bool:
    """Whether service can be priced."""
    project = state.project
    has_a_year = project.hours_a_year(project.periods[0]) is not None
    return has_a_year and all(project.costs.an_hour(mode) is not None for mode in route_modes(state.baseline))


def _least_settled(state: Session) -> Scenario:
    """The baseline that speaks for all periods: the first that needs demand, or else the one in view."""
    return next(filter(needs_demand, state.project.scenarios().values()), state.baseline)


def _has_counts(state: Session) -> bool:
    return any(baseline.has_counts for baseline in state.project.scenarios().values())


def checklist(state: Session) -> None:
    """A badge for each part, which says how it stands. Of a sample, only made-up or estimated demand is marked."""
    base = _least_settled(state)
    own = has_own_network(state)
    routes = numbers.counted(len(base.network.route_lines), "route")
    if state.project.week:
        routes += f", {numbers.counted(len(state.project.periods), 'period')}"
    source = demand_source(base)
    with st.container(horizontal=True, gap="xsmall", width="content"):
        _badge(own, routes, "No feed yet")
        if own:
            _badge(_has_counts(state), "Counts", "No counts")
        if source == "synthetic":
            st.badge("Synthetic demand", icon=":material/science:", color="orange", help=DEMAND_LABELS[source])
        elif source == "estimated":
            st.badge("Estimated demand", icon=":material/check:", color="green", help=DEMAND_LABELS[source])
        elif own:
            _badge(not needs_demand(base), "Demand", "No demand")
        if base.synthetic_places:
            st.badge("Generated people", icon=":material/science:", color="orange", help=SYNTHETIC_PLACES)
        elif own:
            _badge(base.has_places, "People", "No people")
        if own:
            _badge(has_costs(state), "Costs", "No costs")


def _badge(done: bool, if_done: str, if_not: str) -> None:
    if done:
        st.badge(if_done, icon=":material/check:", color="green")
    else:
        st.badge(if_not, icon=":material/radio_button_unchecked:", color="gray")


def after_feed(state: Session) -> None:
    """What comes next for a network: its riders if they are made up, and else as `after_demand`."""
    base = _least_settled(state)
    if not needs_demand(base):
        after_demand(state)
        return
    so_far = "So far they are made up." if base.synthetic_demand else "There are none yet."
    waiting = [period for period, baseline in state.project.scenarios().items() if needs_demand(baseline)]
    if len(waiting) < len(state.project.periods):
        so_far = f"They are still to be given for {plain(listing(waiting, 4))}."
    st.markdown(f"**Next, its riders.** {so_far} Counts, or a table of who goes where, give real ones.")
    with st.container(horizontal=True, vertical_alignment="center"):
        to_part(state, "Counts", "Estimate them from the counts" if _has_counts(state) else "Add counts", "primary")
        to_part(state, "Demand", "Add demand")
        skip_demand(state)


def skip_demand(state: Session) -> None:
    """The way on for someone who has neither counts nor demand."""
    if not state.baseline.has_places:
        to_part(state, "People", "Add people")
    to_part(state, "Costs", "Skip to costs")


def after_demand(state: Session) -> None:
    """What comes next once the riders are settled: people if there are none, and else as `after_people`."""
    if state.baseline.has_places:
        after_people(state)
        return
    st.markdown("**Next, who lives here.** With residents and jobs, you can see who gains and who loses.")
    with st.container(horizontal=True, vertical_alignment="center"):
        to_part(state, "People", "Add people", "primary")
        if not has_costs(state):
            to_part(state, "Costs", "Enter costs")
        _to_page("plan", "Go to Plan")
        _to_page("map", "Go to the Map")


def after_people(state: Session) -> None:
    """What comes next once there are places: costs if there are none, and else as `after_costs`."""
    if has_costs(state):
        after_costs()
        return
    st.markdown("**Next, what service costs.** Without that, savings are in vehicles and hours, and not in money.")
    with st.container(horizontal=True, vertical_alignment="center"):
        to_part(state, "Costs", "Enter costs", "primary")
        _to_page("plan", "Go to Plan")
        _to_page("map", "Go to the Map")


def after_costs() -> None:
    """The last step, which leaves the page."""
    st.markdown(
        "**Next, try changes.** Plan finds the best service for a budget. On the Map you change routes yourself."
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        _to_page("plan", "Go to Plan", "primary")
        _to_page("map", "Go to the Map")


def to_part(state: Session, part: str, label: str, emphasis: Emphasis = "secondary") -> None:
    """A button that opens another tab of this page."""
    st.button(label, key=f"to-{part}", on_click=state.set_setting, args=(TAB, part), type=emphasis)


def _to_page(name: str, label: str, emphasis: Emphasis = "secondary") -> None:
    if st.button(label, key=f"to-{name}", type=emphasis):
        st.switch_page(navigation.page(name))
