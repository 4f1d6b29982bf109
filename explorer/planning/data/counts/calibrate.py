"""Step 3: parameters from the counts.

The search writes each gain to a draft, and the page is drawn from that draft alone. So it looks the same after the
search's end, Stop, another page or a reload.
"""

import json
from dataclasses import asdict
from typing import Any

import streamlit as st

from explorer.common.controls.bound import attempt
from explorer.common.display import headline, output, work
from explorer.common.words import PARAMETER_LABELS, plain
from explorer.planning.data.counts import charts as counts
from explorer.state import results
from explorer.state.session import Session
from solver_core import FITTABLE, USUAL_PARAMETERS, Calibration, Progress
from solver_core.estimation.calibration import Calibrator, Fitted
from solver_core.notices import without_kinds

DRAFT = "calibration"
CHARTS_ACROSS = 3

Draft = dict[str, Any]
"""What was `fitted`, the `earlier` values, and the baseline's fingerprints `before` and, once adopted, `after`."""


def show(state: Session) -> None:
    draft = _draft_in_hand(state)
    left, right = st.columns([5, 1], vertical_alignment="bottom")
    names = left.multiselect(
        "Parameters to fit, with the demand held",
        list(FITTABLE),
        default=list(draft["earlier"]) if draft else USUAL_PARAMETERS,
        format_func=PARAMETER_LABELS.__getitem__,
        key="to-fit",
        persist_state="session",
    )
    reached = _stopped_at(state, draft, names)
    label = "Go on fitting" if reached else "Fit them"
    if right.button(label, key="fit", icon=":material/play_arrow:", disabled=not names):
        with st.container(), work.stoppable("Trying values. Stop keeps the best so far.") as report:
            _search(state, names, reached, report)
        st.rerun()

    if draft:
        with st.container(), work.progress("Finding the equilibrium…") as report:
            found = _calibration(state, draft, report)
        _figures(found)
        _offer(state, draft, found)
        _profiles(found)


def _draft_in_hand(state: Session) -> Draft | None:
    """The latest calibration, unless the baseline has changed since in some other way than by adopting it."""
    draft: Draft | None = state.draft(DRAFT)
    if draft and state.baseline_fingerprint in (draft["before"], draft["after"]):
        return draft
    return None


def _stopped_at(state: Session, draft: Draft | None, names: list[str]) -> dict[str, float]:
    """The values that a stopped search for these parameters had reached on this baseline. Empty if there is none."""
    if draft is None or draft["before"] != state.baseline_fingerprint:
        return {}
    fitted = Fitted(**draft["fitted"])
    if fitted.finished or set(fitted.parameters) != set(names):
        return {}
    return fitted.parameters


def _search(state: Session, names: list[str], start: dict[str, float], report: Progress) -> None:
    """Search from the baseline's values, or those in `start`. Stop ends this within `report`."""
    base = state.baseline
    earlier = {name: getattr(base.parameters, name) for name in names}
    draft: Draft = {"earlier": earlier, "before": state.baseline_fingerprint, "after": None}
    calibrator = Calibrator(base.with_parameters(**start), names)
    kept = None

    def keep_and_report(share: float) -> None:
        nonlocal kept
        if calibrator.fitted != kept:
            kept = calibrator.fitted
            state.keep_draft(DRAFT, draft | {"fitted": asdict(kept)})
        report(share)

    calibrator.search(keep_and_report)
    keep_and_report(1)


def _calibration(state: Session, draft: Draft, report: Progress) -> Calibration:
    """The draft's values, checked against the counts."""
    base = state.baseline
    fitted = Fitted(**draft["fitted"])

    def check() -> Calibration:
        before = results.validation(base.with_parameters(**draft["earlier"]), report)
        after = results.validation(base.with_parameters(**fitted.parameters), report)
        return fitted.calibration(before, after)

    key = (DRAFT, base, json.dumps(draft))
    return results.remember(key, check, lambda found: 2 * results.size(found.after.result))


def _figures(found: Calibration) -> None:
    """The fit and the values against the earlier ones, and what limits their worth."""
    earlier = found.before.result.scenario.parameters
    with st.container(horizontal=True, gap="medium"):
        headline.figure("Typical miss, GEH", found.after.geh, found.before.geh, 2, "inverse")
        for name, value in found.parameters.items():
            headline.figure(PARAMETER_LABELS[name], value, getattr(earlier, name), 2, "off")
    st.markdown(plain(found.after.sentence))

    if not (found.before.result.converged and found.after.result.converged):
        st.error("Not converged: these figures are not an equilibrium.")
    for name in found.at_limit:
        st.warning(plain(found.limit_warning(name, PARAMETER_LABELS[name])), icon=":material/warning:")
    its_own = [warning for warning in found.warnings if warning not in found.after.warnings]  # step 1 has the rest
    headline.cautions(without_kinds(its_own, "parameter_at_limit"))


def _offer(state: Session, draft: Draft, found: Calibration) -> None:
    """The button that adopts the values, or once they are adopted the one that takes them back."""
    if state.baseline_fingerprint == draft["after"]:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(":material/check: The baseline has these values now.", width="content")
            pressed = st.button("Put the earlier ones back", icon=":material/undo:", type="tertiary")
        if pressed:
            with attempt("Putting them back…"):
                state.rebase(found.before.result.scenario, "the parameters from before calibration")
    elif st.button("Adopt these values", type="primary"):
        with attempt("Adopting…"):
            state.rebase(found.scenario, "calibration")
            state.keep_draft(DRAFT, draft | {"after": state.baseline_fingerprint})


def _profiles(found: Calibration) -> None:
    """A chart for each parameter of how the fit changes around its value."""
    names = found.profiled
    across = min(CHARTS_ACROSS, len(names))
    for first in range(0, len(names), CHARTS_ACROSS):
        for column, name in zip(st.columns(across), names[first:], strict=False):
            with column:
                output.chart(counts.profile(found, name), f"fit-by-{name}")
