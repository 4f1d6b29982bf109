"""Where the visitor is: the project and the alternative in hand, their history, and whether they are saved."""

import streamlit as st

from explorer.common.controls.bound import bound, guarded
from explorer.common.words import plain
from explorer.state.session import Session
from solver_core import BASELINE


def for_learning(state: Session) -> None:
    """The top of the learner's sidebar: the network, Undo and Redo."""
    picker(state)


def for_city(state: Session) -> None:
    """The top of the planner's sidebar: the project, the alternative, New alternative, Undo and Redo."""
    picker(state)


def picker(state: Session) -> None:
    """The top of the sidebar."""
    names = state.shelf.names(state.document)
    label = "Network or project"
    bound(st.selectbox, label, "network", state.key, state.open, options=list(names), format_func=names.__getitem__)
    if not state.on_sample:
        bound(
            st.selectbox,
            "Alternative",
            f"alternative-{state.key}",
            state.alternative,
            state.choose,
            options=[BASELINE, *state.project.names],
        )

    undo, redo = state.document.labels
    with st.container(horizontal=True, gap="xsmall", horizontal_alignment="distribute"):
        for name, action, meaning in (
            ("New alternative", state.new_alternative, "Start another from the baseline, and keep this one"),
            ("Undo", state.undo, undo and f"Undo: {undo}"),
            ("Redo", state.redo, redo and f"Redo: {redo}"),
        ):
            st.button(
                f":blue[{name}]" if meaning else name,
                key=f"place-{name}",
                on_click=guarded(action),
                help=plain(meaning) or None,
                disabled=not meaning,
                type="tertiary",
            )


def messages(state: Session) -> None:
    """What was refused, what another tab did, and what is not saved."""
    unsaved = state.document.unsaved
    store = state.shelf.store
    if state.problem:
        st.error(plain(state.problem))
    if state.notice and state.notice != unsaved:
        st.info(plain(state.notice), icon=":material/sync:")
    if unsaved:
        remedy = "Your work is still in this tab: download it under Projects before you close or reload it."
        st.warning(f"**Not saved.** {plain(unsaved)} {remedy}")
        st.button("Try to save it again", on_click=guarded(state.save_again))
    elif store.problem and not state.on_sample:
        st.warning(f"**The app is not saving.** {plain(store.problem)}")
