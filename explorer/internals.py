"""Everything that leans on what Streamlit and Plotly do not document.

Each use has a test in tests/explorer/test_internals.py or tests/browser/test_internals.py that fails when the
library moves. pyproject.toml holds both libraries below the first version that those tests have not seen.

The libraries are imported inside the functions, so that a part that has moved breaks only its own use.
"""

from typing import NamedTuple


class Connection(NamedTuple):
    """A visitor's network address, and the headers that their browser connected with."""

    peer: str | None
    headers: list[tuple[str, str]]


def connection() -> Connection | None:
    """The current session's connection. None if there is none, or if Streamlit no longer tells it in this way.

    `st.context.ip_address` will not do: it is None for loopback, but also when the address is not known.
    """
    try:
        from streamlit import runtime
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        context = get_script_run_ctx(suppress_warning=True)
        if context is None:
            return None
        client = runtime.get_instance().get_client(context.session_id)
        if client is None or client.client_context is None:
            return None
        peer = client.client_context.remote_ip
        headers = [(name, value) for name, value in client.client_context.headers]
    except Exception:  # whatever has moved, an unknown visitor must count as a stranger
        return None

    texts = [peer, *(text for header in headers for text in header)]
    if not all(isinstance(text, str) for text in texts):
        return None
    return Connection(peer, headers)
