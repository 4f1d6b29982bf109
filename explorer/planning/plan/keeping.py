"""Keeping a plan as an alternative, alone or with two other options, and going on to Compare."""

from collections.abc import Callable, Mapping, Sequence

import streamlit as st

from explorer import navigation
from explorer.common import numbers
from explorer.common.controls.bound import attempt
from explorer.common.display import work
from explorer.common.words import plain
from explorer.planning.plan.options import MISSES, OTHER_OPTIONS, RARE_HEADWAY, Options, Watcher
from explorer.state.session import Session
from solver_core import BASELINE, Alternative, Change, RunnableLimits, YearLimits


def buttons(
    state: Session,
    limits: RunnableLimits,
    changes: Sequence[Change],
    others: Callable[[Watcher], Options],
    within_limits: bool,
    warnings: Sequence[str],
) -> None:
    """Both lead to Compare. The alternative that was planned from stays in hand, so the next plan starts there too.

    `others` finds the other options, if they are asked for. A plan that is not `within_limits` says so in its name.
    Its `warnings` are kept with it, for the report.
    """
    with st.container(horizontal=True, vertical_alignment="center"):
        alone = st.button("Keep and compare", type="primary", icon=":material/compare_arrows:")
        with_others = st.button(
            "Keep it with two other options",
            help=f"Within the same limits: one that changes few routes, and one that spares those every {RARE_HEADWAY} "
            "minutes or less often, or else the hardest hit.",
        )

    aim = _aim(limits, state.currency)
    mark = "" if within_limits else MISSES
    if alone:
        with attempt("Keeping it…"):
            _keep(state, {f"{aim}, {numbers.counted(len(changes), 'change')}{mark}": changes}, warnings)
            go_to_compare(state)
    if with_others:
        with attempt("Finding other options…"):
            found = _watched(others)
            options = {f"least time lost{mark}": changes, **found}
            _keep(state, {f"{aim}, {name}": option for name, option in options.items()}, warnings)
            if len(found) < OTHER_OPTIONS:
                state.notice = f"{'Only one' if found else 'No'} other option was found within the same limits."
            go_to_compare(state)


def _watched(others: Callable[[Watcher], Options]) -> Options:
    """Find the other options, under a bar that says which is being sought, and a button to stop."""
    words = "Searching…"
    with work.stoppable(lambda: words) as report:

        def watch(doing: str, share: float) -> None:
            nonlocal words
            words = plain(doing)
            report(share)

        return others(watch)


def go_to_compare(state: Session) -> None:
    """Leave for the Compare page. This ends the redraw."""
    st.switch_page(navigation.page("compare"), query_params=state.query())


def _aim(limits: RunnableLimits, currency: str) -> str:
    """The start of a kept plan's name, such as "10% cut"."""
    if isinstance(limits, YearLimits) and limits.more_money is not None:
        return f"{numbers.money(abs(limits.more_money), currency)} {'more' if limits.more_money > 0 else 'cut'}"
    share = limits.hours_share
    if share is None:
        same = "Same hours" if isinstance(limits, YearLimits) else "Same fleet"
        return numbers.counted(limits.fleet, "vehicle") if limits.fleet else same
    if share == 1:
        return "Same hours"
    return f"{numbers.percent(1 - share)} cut" if share < 1 else f"{numbers.percent(share - 1)} more"


def _keep(state: Session, options: Mapping[str, Sequence[Change]], warnings_of_first: Sequence[str]) -> None:
    """Add these options to the project, but for those that it has already. Compare then shows the first in detail."""
    new = {name: changes for name, changes in options.items() if _kept_as(state, changes) is None}
    if new:
        state.keep_options(new, {next(iter(options)): warnings_of_first})
    first = next(iter(options.values()))
    state.detail = _kept_as(state, first) or state.detail


def _kept_as(state: Session, changes: Sequence[Change]) -> str | None:
    """The name of the alternative that is the one in hand with these changes, if the project has one."""
    wanted = Alternative("Plan") if state.alternative == BASELINE else state.project.alternative(state.alternative)
    for change in changes:
        wanted = wanted.then(change)
    for name in state.project.names:
        if state.project.alternative(name).changes == wanted.changes:
            return name
    return None
