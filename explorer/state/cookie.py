"""The cookie by which the server knows a browser again, and so finds its projects and drafts.

The address cannot do this job: a teacher's link is opened by a whole class, who must not get each other's work.
"""

import re
import secrets

import streamlit as st

NAME = "transit_explorer_visitor"
DAYS = 365  # from the last visit. Safari allows a cookie that a script sets only 7
_WELL_FORMED = re.compile(r"[0-9a-f]{32}")
_NEW = "new-visitor"  # in st.session_state: the id of a browser that came without one


def new_visitor() -> str:
    """An id that nobody can guess."""
    return secrets.token_hex(16)


def visitor() -> str:
    """The id that this browser was given before, or else a new one, which stays the same for as long as the tab."""
    sent = st.context.cookies.get(NAME, "")
    if _WELL_FORMED.fullmatch(sent):
        return sent
    return str(st.session_state.setdefault(_NEW, new_visitor()))


def script(visitor: str) -> str:
    """HTML that sets the cookie, or renews it. Nothing for an id that is empty."""
    if not _WELL_FORMED.fullmatch(visitor):
        return ""
    seconds = DAYS * 24 * 3600
    return f'<script>document.cookie = "{NAME}={visitor}; Max-Age={seconds}; Path=/; SameSite=Lax";</script>'
