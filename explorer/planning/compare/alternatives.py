"""The controls that choose, keep, rename, copy and delete an alternative."""

from functools import partial

import streamlit as st

from explorer import navigation
from explorer.common.controls.bound import attempt, bound, guarded
from explorer.common.words import plain, shortened
from explorer.state.session import Session
from solver_core import listing


def chooser(state: Session, name: str) -> None:
    """The list from which the alternative to show in detail is picked. `name` is the one shown."""

    def choose(chosen: str) -> None:
        state.detail = chosen

    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("**In detail**", width="content")
        names = state.project.names
        bound(st.selectbox, "In detail", "detail", name, choose, options=names, label_visibility="collapsed")


def offer_to_keep(state: Session) -> None:
    """On a sample the changes live only in the link, until they are given a name."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        suggested = shortened("; ".join(state.described(state.alternative)), 60)
        name = st.text_input("Name the current what-if", suggested, width=380)
        pressed = st.button("Keep it as an alternative")
    if pressed:
        with attempt("Keeping it…"):
            state.rename_alternative(state.alternative, name)


def heading(state: Session, name: str) -> None:
    """An alternative's name, what can be done with it, and its changes in words."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(plain(name), anchor=False, width="content")
        if name == state.alternative:
            st.page_link(navigation.page("map"), label="Edit it on the Map", icon=":material/map:")
        else:
            choose = guarded(state.choose)
            st.button("Work on it", on_click=choose, args=[name], icon=":material/edit:", type="tertiary")
        if not state.on_sample:
            _rename(state, name)
            copy = guarded(state.copy_alternative)
            st.button("Copy", on_click=copy, args=[name], icon=":material/content_copy:", type="tertiary")
            _delete(state, name)
    changes = listing(state.described(name), 6) or "no change"
    st.caption(plain(f"Against the baseline: {changes}."))


def _rename(state: Session, name: str) -> None:
    """The revision is in the key so that the popover closes once the name has changed."""
    with st.popover("Rename", type="tertiary", key=f"rename-{state.revision}"):
        bound(st.text_input, "Its name", "its-name", name, partial(state.rename_alternative, name))


def _delete(state: Session, name: str) -> None:
    with st.popover("Delete", icon=":material/delete:", type="tertiary", key=f"delete-{state.revision}"):
        st.markdown(f"Delete the alternative **{plain(name)}**? Undo can bring it back.")
        st.button("Yes, delete it", on_click=guarded(state.delete_alternative), args=[name], type="primary")
