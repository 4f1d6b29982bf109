"""Projects: name, copy, delete, download and open them and their alternatives."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from explorer.common.controls.bound import attempt, bound, guarded
from explorer.common.display import output
from explorer.common.words import plain
from explorer.state import session
from explorer.state.session import Session
from explorer.state.store import SHARED_TERMS
from solver_core import is_project, project_zip, read_project, read_scenario


def show(state: Session | None = None) -> None:
    """The project in hand, the others, and opening a file."""
    state = state or session.current()
    left, right = st.columns([2, 1], gap="medium")
    with left:
        _in_hand(state)
    with right:
        _others(state)
        _from_file(state)


def _in_hand(state: Session) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        bound(
            st.text_input,
            "Project in hand",
            f"name-{state.key}",
            state.project.name,
            state.rename_project,
            width="stretch",
        )
        output.save("Project file", "project.zip", partial(project_zip, state.project), type="tertiary")
        _button("Copy", "content_copy", "copy-project", state.copy_project)
        if not state.document.as_given:
            _delete_project(state, state.key, state.project.name)

    if state.document.as_given:
        st.caption("Nothing is stored yet. Name it, or keep an alternative, and it becomes a project of yours.")
    if problem := state.shelf.store.problem:
        if state.on_sample:  # in a project, every page says so
            st.warning(f"**The app is not saving.** {plain(problem)}")
    elif state.document.id and not state.document.unsaved:
        st.caption("Every change is saved as it is made, and this page's address comes back to it.")
    if state.shelf.shared:
        st.caption(f"{plain(SHARED_TERMS)} Projects are not listed here, so bookmark the address.")


def _others(state: Session) -> None:
    changed = {} if state.shelf.shared else {entry.id: entry.changed for entry in state.shelf.store.listing()}
    others = {key: name for key, name in state.shelf.projects(state.document).items() if key != state.key}
    if others:
        st.subheader("Other projects", anchor=False)
    for key, name in others.items():
        when = f"  \n:small[:gray[Changed {changed[key]:%d %b %Y, %H:%M}]]" if key in changed else ""
        with st.container(border=True, gap="xsmall"):
            st.markdown(plain(name) + when)
            with st.container(horizontal=True):
                _button("Open", "folder_open", f"open-{key}", partial(state.open, key))
                _delete_project(state, key, name)


def _from_file(state: Session) -> None:
    st.subheader("Open a file", anchor=False)
    upload = st.file_uploader("A project file, as this page downloads it", type="zip")
    if st.button("Open the project", type="primary", disabled=not upload) and upload:
        with attempt("Opening…"):
            data = upload.getvalue()
            state.bring(read_project(data) if is_project(data) else read_scenario(data))


def _button(label: str, icon: str, key: str, action: Callable[[], None]) -> None:
    st.button(label, key=key, on_click=guarded(action), icon=f":material/{icon}:", type="tertiary")


def _delete_project(state: Session, key: str, name: str) -> None:
    question = f"Delete the project **{plain(name)}**, with all its alternatives? This cannot be undone."
    _ask_first(f"delete-{key}", question, partial(state.delete_project, key))


def _ask_first(key: str, question: str, action: Callable[[], None]) -> None:
    with st.popover("Delete", icon=":material/delete:", type="tertiary", key=f"ask-{key}-{session.current().revision}"):
        st.markdown(question)
        st.button("Yes, delete it", key=key, on_click=guarded(action), type="primary")
