"""The cookie by which a shared server knows a browser again after a reload, and so finds its drafts.

The address cannot do this job: a teacher's link is opened by a whole class, who must not get each other's drafts.
"""

import re
import secrets

import streamlit as st

NAME = "transit_explorer_visitor"
_WELL_FORMED = re.compile(r"[0-9a-f]{32}")


def new_visitor() -> str:
    """An id that nobody can guess."""
    return secrets.token_hex(16)


def visitor() -> str:
    """The id that this browser was given before, or else a new one."""
    sent = st.context.cookies.get(NAME, "")
    return sent if _WELL_FORMED.fullmatch(sent) else new_visitor()


def script(visitor: str) -> str:
    """HTML that sets the cookie until the browser is closed. Someone at this machine has no id, and gets none."""
    if not _WELL_FORMED.fullmatch(visitor):
        return ""
    return f'<script>document.cookie = "{NAME}={visitor}; Path=/; SameSite=Lax";</script>'
