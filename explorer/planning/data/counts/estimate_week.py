"""Step 2 in a project with periods: each one's demand from its counts, one after another.

A search lives in the visitor's session, so the periods that are done outlast Stop and other pages. It also goes into
the result cache, and a draft holds the key by which a reload finds it.
"""

from collections.abc import Collection
from dataclasses import dataclass
from secrets import token_hex

import streamlit as st

from explorer.common import numbers
from explorer.common.controls.bound import attempt
from explorer.common.display import headline, work
from explorer.common.words import plain
from explorer.planning.data import guide
from explorer.planning.data.counts import estimate_details, fields, periods
from explorer.planning.data.counts.estimate import REFUSAL, Settings, ask_for_settings
from explorer.state import results
from explorer.state.session import Session
from explorer.state.store.packing import tables_digest
from solver_core import InputError, TripTargets, Week, listing
from solver_core.estimation.week.estimating import WeekEstimator, has_own_demand
from solver_core.scenario.projects.periods import DAY_TITLES

DRAFT = "week-estimate"
SEARCH = "week-demand-search"


@dataclass
class _Search:
    """A search, with the weeks that it belongs to: the one that it began on, and any that adopted some of it."""

    settings: Settings
    estimator: WeekEstimator
    adopted: dict[object, int]  # by a week's `_fingerprint`, how many of the estimates it has


def show(state: Session, week: Week, said_already: Collection[str]) -> None:
    """The estimates so far, their buttons, and the folds. Warnings that were `said_already` are left out."""
    top = st.container()
    counted = [scenario for scenario in week.baselines.values() if scenario.has_counts]
    with_matrix = [scenario for scenario in counted if has_own_demand(scenario)]
    settings = ask_for_settings(with_matrix[0] if with_matrix else None, with_total=len(counted) == 1)
    search = _search_in_hand(state, week)
    estimates = search.estimator.estimates if search else {}
    waiting = search is not None and search.adopted[_fingerprint(week)] < len(estimates)
    all_estimated = all(scenario.estimated_demand for scenario in counted)

    with top:
        if search and estimates:
            st.markdown(_summary(search.estimator))
        elif not all_estimated:
            st.markdown(_what_it_would_do(week))
        if all_estimated and not waiting:
            with st.container(border=True):
                st.markdown(":material/check: Every period with counts has estimated demand.")
                guide.after_demand(state)
        _buttons(state, week, settings, search, waiting, all_estimated)

        if search and waiting:
            with st.spinner("Filling the periods that have no counts…"):
                scenarios = {**week.baselines, **search.estimator.baselines()}
            periods.table(scenarios, {name: estimate.validation for name, estimate in estimates.items()})
        in_view = estimates.get(state.project.period)
        if in_view:
            st.markdown(f"**{plain(state.project.period)}.** {estimate_details.summary(in_view)}")
            headline.cautions(estimate_details.cautions(in_view, said_already))
            estimate_details.fold(in_view)


def _what_it_would_do(week: Week) -> str:
    words = "This finds who goes where in each period that has counts."
    if any(not scenario.has_counts and not has_own_demand(scenario) for scenario in week.baselines.values()):
        words += " The others borrow the pattern of the nearest, and are marked as a guess."
    return f"{words} Nothing changes until you accept the result."


def _summary(estimator: WeekEstimator) -> str:
    """The periods that are done and their boardings by day, as Markdown."""
    done = len(estimator.estimates)
    if estimator.left:
        left = plain(listing(estimator.left, 6))
        return f"**Stopped with {done} of {len(estimator.counted)} periods done.** Still to do: {left}."

    boardings: dict[str, float] = {}
    for name, estimate in estimator.estimates.items():
        period = estimator.week.period(name)
        result = estimate.validation.result
        boardings[period.day] = boardings.get(period.day, 0) + result.served * result.boardings_per_trip * period.hours
    days = [f"**{numbers.rounded(total)}** on a {DAY_TITLES[day]}" for day, total in boardings.items()]
    totals = listing(days).replace(DAY_TITLES["weekday"], "weekday")
    return f"In the {numbers.counted(done, 'period')} with counts, the estimate's boardings come to {totals}."


def _buttons(
    state: Session, week: Week, settings: Settings, search: _Search | None, waiting: bool, all_estimated: bool
) -> None:
    """The buttons that adopt the estimates that are `waiting` and that run a search, and the work that they start."""
    # Adopting some periods changes what the form offers, so a search that has been adopted from goes on as it began.
    as_begun = search is not None and (search.settings == settings or search.adopted[_fingerprint(week)] > 0)
    unfinished = search if search and as_begun and search.estimator.left else None
    if unfinished:
        label = "Go on estimating"
    else:
        label = "Estimate again" if waiting or all_estimated else "Estimate the demand"

    place = st.empty()
    with place.container(horizontal=True, vertical_alignment="center"):
        adopt = waiting and st.button("Use this demand", type="primary")
        emphasis: guide.Emphasis = "secondary" if waiting or all_estimated else "primary"
        start = st.button(label, key="estimate", type=emphasis, icon=":material/play_arrow:")

    if search and adopt:
        with attempt("Replacing the demand…"):
            state.rebase_periods(search.estimator.baselines(), "estimated demand")
            search.adopted[_fingerprint(state.project.week or week)] = len(search.estimator.estimates)
    if start:
        try:
            with place.container():
                _run(state, unfinished or _begin(week, settings))
        except InputError as error:
            st.session_state[REFUSAL] = fields.without_flags(error)
        st.rerun()
    if REFUSAL in st.session_state:
        st.error(st.session_state.pop(REFUSAL))


def _begin(week: Week, settings: Settings) -> _Search:
    estimator = WeekEstimator(week, TripTargets(**settings.targets), from_scratch=settings.from_scratch)
    return _Search(settings, estimator, {_fingerprint(week): 0})


def _run(state: Session, search: _Search) -> None:
    """Estimate the periods that are left. Stop, like any redraw, ends this at its next report of progress."""
    st.session_state[SEARCH] = search
    estimator = search.estimator
    status = st.empty()
    in_hand = None

    with work.stoppable("Estimating. Stop keeps the periods that are done.") as report:

        def by_period(period: str, share: float) -> None:
            nonlocal in_hand
            if period != in_hand:
                in_hand = period
                _put_aside(state, search)
                place = estimator.counted.index(period) + 1
                status.markdown(f"**{plain(period)}**, period {place} of {len(estimator.counted)}")
            report(share)

        estimator.search(by_period)
    _put_aside(state, search)


def _put_aside(state: Session, search: _Search) -> None:
    """The cache is shared by all visitors, so the key is one that nobody could guess."""
    token = token_hex()
    size = sum(results.size(estimate.validation.result) for estimate in search.estimator.estimates.values())
    results.forget((DRAFT, state.draft(DRAFT)))
    results.remember((DRAFT, token), lambda: search, lambda _: size)
    state.keep_draft(DRAFT, token)


def _search_in_hand(state: Session, week: Week) -> _Search | None:
    """The visitor's latest search, if it belongs to this week."""
    searches: list[_Search | None] = [st.session_state.get(SEARCH), results.recall((DRAFT, state.draft(DRAFT)))]
    return next((search for search in searches if search and _fingerprint(week) in search.adopted), None)


def _fingerprint(week: Week) -> object:
    """The same for the same tables and parameters, whichever period is in view."""
    return tables_digest(week), week.baselines[week.names[0]].parameters
