"""Step 3: parameters from the counts."""

import streamlit as st

from explorer.common.controls.bound import attempt
from explorer.common.display import headline, output, work
from explorer.common.words import PARAMETER_LABELS, plain
from explorer.planning.data.counts import charts as counts
from explorer.state.session import Session
from solver_core import FITTABLE, USUAL_PARAMETERS, Calibration, Scenario, calibrate

CHARTS_ACROSS = 3


def show(state: Session) -> None:
    base = state.baseline
    left, right = st.columns([7, 1], vertical_alignment="bottom")
    with left:
        names = st.multiselect(
            "Parameters to fit, with the demand held",
            list(FITTABLE),
            default=USUAL_PARAMETERS,
            format_func=PARAMETER_LABELS.__getitem__,
            key="to-fit",
            persist_state="session",
        )
    pressed = right.button("Fit them", icon=":material/play_arrow:", disabled=not names)
    with st.container():
        if pressed:
            with work.stoppable("Trying values…") as report:
                st.session_state.calibration = base, calibrate(base, names, progress=report)

    before, found = st.session_state.get("calibration", (None, None))
    if found is None or base not in (before, found.scenario):
        return
    _fitted(before, found)
    _offer(state, before, found)


def _fitted(before: Scenario, found: Calibration) -> None:
    with st.container(horizontal=True, gap="medium"):
        headline.figure("Typical miss, GEH", found.after.geh, found.before.geh, 2, "inverse")
        for name, value in found.parameters.items():
            headline.figure(PARAMETER_LABELS[name], value, getattr(before.parameters, name), 2, "off")
    for name, note in zip(found.at_limit, found.limit_warnings, strict=True):
        st.warning(plain(note.replace(name, PARAMETER_LABELS[name], 1)), icon=":material/warning:")
    fitted = list(found.parameters)
    for first in range(0, len(fitted), CHARTS_ACROSS):
        for column, name in zip(st.columns(min(CHARTS_ACROSS, len(fitted))), fitted[first:], strict=False):
            with column:
                output.chart(counts.profile(found, name), f"fit-by-{name}")


def _offer(state: Session, before: Scenario, found: Calibration) -> None:
    st.markdown(plain(found.after.sentence))
    if not (found.before.result.converged and found.after.result.converged):
        st.error("Not converged: these figures are not an equilibrium.")
    headline.cautions(note for note in found.warnings if note not in found.limit_warnings)

    with st.container(horizontal=True, vertical_alignment="center"):
        if state.baseline is found.scenario:
            st.markdown(":material/check: The baseline has these values now.", width="content")
            if st.button("Put the earlier ones back", icon=":material/undo:", type="tertiary"):
                with attempt("Putting them back…"):
                    state.rebase(before, "the parameters from before calibration")
            return
        pressed = st.button("Adopt these values", type="primary")
    if pressed:
        with attempt("Adopting…"):
            state.rebase(found.scenario, "calibration")
