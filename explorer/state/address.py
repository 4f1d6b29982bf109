"""The address bar, kept in step with the session."""

import streamlit as st

from explorer.state import cookie
from explorer.state.session import Session, current

# Streamlit adds an entry to the browser's history at each change of the query. With this, only a new page does.
ONE_ENTRY_A_PAGE = """<span id="one-entry"></span>
<style>[data-testid="stElementContainer"]:has(#one-entry) { display: none; }</style>
<script>
if (!Object.hasOwn(history, "pushState")) {
  // A new page's query can come before its path. So the page that is left gets back the address of the last press.
  let pressedAt = location.href;
  for (const kind of ["pointerdown", "keydown"]) addEventListener(kind, () => (pressedAt = location.href), true);
  const onThisPage = (url) => new URL(url, location.href).pathname === location.pathname;
  history.pushState = (state, title, url) => {
    if (onThisPage(url)) return history.replaceState(state, title, url);
    if (onThisPage(pressedAt)) history.replaceState(state, title, pressedAt);
    History.prototype.pushState.call(history, state, title, url);
  };
}
</script>"""


def prepare() -> None:
    """Make Back take one press, and a reload find the visitor's drafts. Call it once at the start of each redraw."""
    st.html(ONE_ENTRY_A_PAGE + cookie.script(current().drafts.visitor), unsafe_allow_javascript=True)
    st.session_state.arriving = "arriving" not in st.session_state  # true on the first redraw only


def follow(state: Session) -> None:
    """Take up a link that this session did not write."""
    query = st.query_params.to_dict()
    moved = state.revision != state.written_at  # a control outranks an address that may be a redraw behind
    if query and query != state.written and not moved:
        state.follow(query)


def write(state: Session) -> None:
    """Make the address one that comes back to this place.

    The one that a visitor arrives by already does. It is left alone, since `prepare`'s script may not have run yet.
    """
    shown = st.query_params.to_dict()
    state.written = shown if st.session_state.arriving else state.query()
    state.written_at = state.revision
    if shown != state.written:
        st.query_params.from_dict(state.written)
