"""Step 2: demand from the counts."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import partial

import streamlit as st

from explorer import navigation
from explorer.common.controls.bound import attempt
from explorer.common.display import headline, output, work
from explorer.common.words import plain
from explorer.state.session import Session
from solver_core import DemandEstimator, Estimate, Scenario, TripTargets

STARTS = {False: "Adjust the demand in use, as little as the counts need", True: "Start from the counts alone"}
TARGET_LABELS = {"trip_km": "Mean trip, km", "boardings_per_trip": "Boardings a trip", "total_trips": "Trips an hour"}


@dataclass
class _Search:
    """Outlives the redraw that Stop causes."""

    key: Hashable
    estimator: DemandEstimator
    estimate: Estimate | None = None


def show(state: Session) -> None:
    base = state.baseline
    from_scratch, targets = _settings(base)
    key = base, from_scratch, tuple(targets.values())
    search: _Search | None = st.session_state.get("demand-search")
    if search and search.key != key:
        in_use = search.estimate and search.estimate.scenario.demand is base.demand
        search = search if in_use else None

    with st.container():
        place = st.empty()
        begun = search is not None and search.key == key
        if not (search and begun and search.estimator.finished) and place.button(
            "Go on estimating" if begun else "Estimate the demand",
            type="secondary" if search else "primary",
            icon=":material/play_arrow:",
        ):
            place.empty()
            with work.stoppable("Estimating. Stop keeps the best so far.") as report:
                if not (search and begun):
                    search = _Search(key, DemandEstimator(base, TripTargets(**targets), from_scratch=from_scratch))
                st.session_state["demand-search"] = search
                search.estimate = None
                search.estimator.search(report)
    if search:
        if search.estimate is None:
            with st.spinner("Checking the estimate…"):
                search.estimate = search.estimator.estimate()
        _offer(state, search.estimate)


def _settings(base: Scenario) -> tuple[bool, dict[str, float | None]]:
    from_scratch = base.synthetic_demand or not base.demand.trips.any()
    if from_scratch:
        st.markdown("The estimate starts from the counts alone. Synthetic demand plays no part in it.")
    else:
        from_scratch = st.radio(
            "Where to start",
            list(STARTS),
            index=int(base.estimated_demand),
            format_func=STARTS.__getitem__,
            horizontal=True,
            label_visibility="collapsed",
        )
    with st.container(horizontal=True):
        field = partial(
            st.number_input,
            value=None,
            format="%g",
            placeholder="If known",
            help="Counts hardly pin this down, so give it if a survey or fare data tell you.",
            width=160,
            persist_state="session",
        )
        return from_scratch, {name: field(label, key=f"target-{name}") for name, label in TARGET_LABELS.items()}


def _offer(state: Session, estimate: Estimate) -> None:
    with st.container(border=True):
        st.markdown("\n".join(f"- {plain(sentence)}" for sentence in estimate.sentences))
        headline.cautions(estimate.warnings)
        with st.container(horizontal=True, vertical_alignment="center"):
            if estimate.scenario.demand is state.baseline.demand:
                st.markdown(":material/check: The baseline has this demand now.", width="content")
                st.page_link(navigation.page("explore"), label="Explore it", icon=":material/tune:")
            elif st.button("Use this demand", type="primary"):
                with attempt("Replacing the demand…"):
                    state.rebase(estimate.scenario, "estimated demand")
            demand = partial(estimate.scenario.table, "demand")
            output.download(
                "Demand (CSV)",
                "estimated-demand",
                lambda: demand().assign(estimated_demand=True),
                own=False,
                type="tertiary",
            )
    if estimate.moved is not None:
        st.markdown("The pairs that moved most, in trips an hour:")
        labels = {"origin": "From", "destination": "To", "before": "Before", "after": "After", "change": "Change"}
        network = estimate.scenario.network
        names = dict(zip(network.stop_ids, network.stop_names, strict=True))
        named = {end: [names.get(stop, stop) for stop in estimate.moved[end]] for end in ("origin", "destination")}
        output.table(estimate.moved.assign(**named), labels, digits=1)
