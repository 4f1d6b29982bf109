"""Step 2: demand from the counts.

A search lives in the visitor's session, so it outlasts Stop and other pages. Its estimate is too large for a draft.
So that goes into the result cache, and a draft holds the key by which a reload finds it.
"""

from collections.abc import Collection
from dataclasses import dataclass
from secrets import token_hex

import streamlit as st

from explorer.common.controls.bound import attempt
from explorer.common.display import headline, work
from explorer.planning.data import guide
from explorer.planning.data.counts import estimate_details, fields
from explorer.state import results
from explorer.state.session import Session
from solver_core import DemandEstimator, Estimate, InputError, Scenario, TripTargets
from solver_core.estimation.week.estimating import adopted

DRAFT = "estimate"
SEARCH = "demand-search"
REFUSAL = "demand-refusal"  # why the last search could not be made
STARTS = {False: "Adjust the demand in use, as little as the counts need", True: "Start from the counts alone"}
TARGET_LABELS = {"trip_km": "Mean ride, km", "boardings_per_trip": "Boardings a rider", "total_trips": "Riders an hour"}


@dataclass(frozen=True)
class Settings:
    """What the visitor asks of an estimate. `targets` are the arguments of `TripTargets`."""

    from_scratch: bool
    targets: dict[str, float | None]


@dataclass
class _Search:
    """A search that was begun on the baseline with this `fingerprint`, and its estimate once that is worked out."""

    fingerprint: str
    settings: Settings
    estimator: DemandEstimator
    estimate: Estimate | None = None


def show(state: Session, said_already: Collection[str]) -> None:
    """The estimate if there is one, its buttons, and the folds. Warnings that were `said_already` are left out."""
    top = st.container()
    settings = ask_for_settings(None if guide.needs_demand(state.baseline) else state.baseline)
    with top:
        estimate = _estimate_in_hand(state)
        waiting = estimate is not None and not _is_in_use(estimate, state)
        if estimate:
            st.markdown(estimate_details.summary(estimate))
        elif not state.baseline.estimated_demand:
            st.markdown(_what_it_would_do(settings))

        if state.baseline.estimated_demand and not waiting:
            with st.container(border=True):
                st.markdown(":material/check: The baseline has estimated demand.")
                guide.after_demand(state)
        _buttons(state, settings, estimate if waiting else None)

        if estimate:
            headline.cautions(estimate_details.cautions(estimate, said_already))
            estimate_details.fold(estimate)


def _what_it_would_do(settings: Settings) -> str:
    if settings.from_scratch:
        return "This finds who goes where from the counts alone. Nothing changes until you accept the result."
    return "This adjusts the demand in use, as little as the counts need. Nothing changes until you accept the result."


def ask_for_settings(base: Scenario | None, with_total: bool = True) -> Settings:
    """The fold of settings. `base` is a scenario whose demand could be adjusted, if there is one."""
    with st.expander("Where to start, and what else you know"):
        if base is None:
            from_scratch = True
            st.caption("The estimate starts from the counts alone. Synthetic demand plays no part in it.")
        else:
            from_scratch = st.radio(
                "Where to start",
                list(STARTS),
                index=list(STARTS).index(base.estimated_demand),
                format_func=STARTS.__getitem__,
                key=f"estimate-start-{base.estimated_demand}",
                horizontal=True,
                label_visibility="collapsed",
                persist_state="session",
            )

        st.caption("Counts hardly pin these down, so give any that a survey or fare data tell you.")
        targets = {}
        with st.container(horizontal=True):
            for name, label in TARGET_LABELS.items():
                if name == "total_trips" and not with_total:
                    continue
                targets[name] = st.number_input(
                    label,
                    value=None,
                    format="%g",
                    placeholder="If known",
                    key=f"target-{name}",
                    width=160,
                    persist_state="session",
                )
    return Settings(from_scratch, targets)


def _buttons(state: Session, settings: Settings, waiting: Estimate | None) -> None:
    """The buttons that adopt the estimate that is `waiting` and that run a search, and the work that they start."""
    search = _search_in_hand(state)
    if search and search.settings != settings:
        search = None

    if search:
        label = "Go on estimating"
    elif waiting or state.baseline.estimated_demand:
        label = "Estimate again"
    else:
        label = "Estimate the demand"
    is_next_step = not (waiting or state.baseline.estimated_demand)
    nothing_left = search is not None and search.estimator.finished

    place = st.empty()
    with place.container(horizontal=True, vertical_alignment="center"):
        adopt = waiting is not None and st.button("Use this demand", type="primary")
        emphasis: guide.Emphasis = "primary" if is_next_step else "secondary"
        start = not nothing_left and st.button(label, key="estimate", type=emphasis, icon=":material/play_arrow:")

    if waiting and adopt:
        with attempt("Replacing the demand…"):
            state.rebase(adopted(waiting), "estimated demand")
    if start:
        try:
            with place.container():
                _run(state, settings, search)
        except InputError as error:
            st.session_state.pop(SEARCH, None)
            st.session_state[REFUSAL] = fields.without_flags(error)
        st.rerun()
    if REFUSAL in st.session_state:
        st.error(st.session_state.pop(REFUSAL))


def _run(state: Session, settings: Settings, search: _Search | None) -> None:
    """Go on with `search`, or begin one. Stop, like any redraw, ends this at its next report of progress."""
    with work.stoppable("Estimating. Stop keeps the best so far.") as report:
        if search is None:
            targets = TripTargets(**settings.targets)
            estimator = DemandEstimator(state.baseline, targets, from_scratch=settings.from_scratch)
            search = _Search(state.baseline_fingerprint, settings, estimator)
        st.session_state[SEARCH] = search
        search.estimate = None
        search.estimator.search(report)


def _search_in_hand(state: Session) -> _Search | None:
    """The visitor's latest search, if the baseline is still the one that it began on."""
    search: _Search | None = st.session_state.get(SEARCH)
    if search and search.fingerprint == state.baseline_fingerprint:
        return search
    return None


def _estimate_in_hand(state: Session) -> Estimate | None:
    """The latest estimate that was made on this baseline, or that this baseline has adopted."""
    search = _search_in_hand(state)
    if search:
        if search.estimate is None:
            with st.spinner("Checking the estimate…"):
                search.estimate = search.estimator.estimate()
                _put_aside(state, search.estimate)
        return search.estimate

    draft = state.draft(DRAFT)
    if draft is None:
        return None
    estimate: Estimate | None = results.recall((DRAFT, draft["token"]))
    if estimate and (draft["fingerprint"] == state.baseline_fingerprint or _is_in_use(estimate, state)):
        return estimate
    return None


def _put_aside(state: Session, estimate: Estimate) -> None:
    """The cache is shared by all visitors, so the key is one that nobody could guess."""
    token = token_hex()
    results.remember((DRAFT, token), lambda: estimate, lambda _: results.size(estimate.validation.result))
    state.keep_draft(DRAFT, {"token": token, "fingerprint": state.baseline_fingerprint})


def _is_in_use(estimate: Estimate, state: Session) -> bool:
    return estimate.scenario.demand is state.baseline.demand
