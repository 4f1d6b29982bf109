"""The address bar, kept in step with the session."""

import streamlit as st

from explorer import internals
from explorer.state import cookie, following
from explorer.state.session import Session, current


def prepare() -> None:
    """Make Back take one press, and a reload find the visitor's work. Call it once at the start of each redraw."""
    st.html(internals.ONE_ENTRY_A_PAGE + cookie.script(current().visitor), unsafe_allow_javascript=True)
    st.session_state.arriving = "arriving" not in st.session_state  # true on the first redraw only


def follow(state: Session) -> None:
    """Take up a link that this session did not write."""
    query = st.query_params.to_dict()
    moved = state.revision != state.written_at  # a control outranks an address that may be a redraw behind
    if query and query != state.written and not moved:
        following.follow(state, query)


def write(state: Session) -> None:
    """Make the address one that comes back to this place.

    The one that a visitor arrives by already does. It is left alone, since `prepare`'s script may not have run yet.
    """
    shown = st.query_params.to_dict()
    state.written = shown if st.session_state.arriving else state.query()
    state.written_at = state.revision
    if shown != state.written:
        st.query_params.from_dict(state.written)
