"""The part of Data about projects: the one in hand, the others, and opening one from a file."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from explorer.common.controls.bound import attempt, bound, guarded
from explorer.common.words import plain
from explorer.state.session import Session
from explorer.state.store import SHARED_TERMS
from solver_core import is_project, read_project, read_scenario


def show(state: Session) -> None:
    """Draw it, with no title or sidebar of its own."""
    left, right = st.columns([3, 2], gap="medium")
    with left:
        _in_hand(state)
        _others(state)
    with right:
        _from_file(state)


def _in_hand(state: Session) -> None:
    is_mine = not state.history.given and not state.history.viewing
    name = state.project.name
    with st.container(horizontal=True, vertical_alignment="bottom"):
        bound(st.text_input, "Project in hand", f"name-{state.key}", name, state.rename_project, width="stretch")
        _button("Copy", "content_copy", "copy-project", state.copy_project)
        if is_mine:
            _delete(state, state.key, name)

    if state.history.viewing:
        st.caption("Only the browser that made this project can change or delete it. Copy makes one that is yours.")
    elif not is_mine:
        st.caption("Nothing is stored yet. Name it, or keep an alternative, and it becomes a project of yours.")
    elif not state.history.unsaved and not state.store.problem:
        st.caption("Every change is saved as it is made, and this page's address comes back to it.")
    if state.store.problem and state.on_sample:  # in a project, every page says so
        st.warning(f"**The app is not saving.** {plain(state.store.problem)}")
    if state.shared:
        st.caption(f"{_sharing(state)} {plain(SHARED_TERMS)}")


def _sharing(state: Session) -> str:
    """What passing on the address gives away."""
    if state.history.open_to_all:
        return "**Anyone with this project's address can change and delete it.** A copy of it would be yours alone."
    return "Anyone that you give a project's address can view it and copy it, but not change it."


def _others(state: Session) -> None:
    """One row for each, the last changed first."""
    others = {key: name for key, name in state.projects().items() if key != state.key}
    if not others:
        return
    changed = {entry.id: entry.changed for entry in state.store.listing(state.visitor)}

    st.markdown("**Other projects**")
    for key, name in others.items():
        words = plain(name)
        if key in changed:
            words += f" &nbsp; :small[:gray[changed {changed[key]:%d %b %Y, %H:%M}]]"
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(words, width="stretch")
            _button("Open", "folder_open", f"open-{key}", partial(state.open, key))
            if key in changed or state.store.may_change(key, state.visitor):
                _delete(state, key, name)


def _from_file(state: Session) -> None:
    upload = st.file_uploader("A project file or a scenario zip", type="zip")
    pressed = st.button("Open the file", type="primary", disabled=not upload)
    if pressed and upload:
        with attempt("Opening…"):
            data = upload.getvalue()
            state.bring(read_project(data) if is_project(data) else read_scenario(data))


def _button(label: str, icon: str, key: str, action: Callable[[], None]) -> None:
    st.button(label, key=key, on_click=guarded(action), icon=f":material/{icon}:", type="tertiary")


def _delete(state: Session, key: str, name: str) -> None:
    """A Delete button that asks first. The revision in its key closes it once anything has changed."""
    with st.popover("Delete", icon=":material/delete:", type="tertiary", key=f"ask-delete-{key}-{state.revision}"):
        st.markdown(f"Delete the project **{plain(name)}**, with all its alternatives? This cannot be undone.")
        delete = guarded(partial(state.delete_project, key))
        st.button("Yes, delete it", key=f"delete-{key}", on_click=delete, type="primary")
