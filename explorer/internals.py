"""Everything that leans on what Streamlit and Plotly do not document.

Each use has a test in tests/explorer/test_internals.py or tests/browser/test_internals.py that fails when the
library moves. pyproject.toml holds both libraries below the first version that those tests have not seen.

The libraries are imported inside the functions, so that a part that has moved breaks only its own use.
"""

from base64 import b64encode
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

Spec = dict[str, Any]  # a Plotly figure, or a part of one

# The server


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


class Redrawer(NamedTuple):
    """A session's id, and a function that any thread may call to redraw one of its fragments."""

    session: str
    redraw: Callable[[], None]


def fragment_redrawer() -> Redrawer | None:
    """For the fragment that is being drawn. None outside one or without a server, or if Streamlit has moved.

    Streamlit's own way to follow other visitors is `run_every`. A hundred phones that asked every second would keep
    a core busy, and still be half a second late. This makes the request that `run_every` would, when there is news.
    tests/browser/test_game.py plays a game with nothing else to redraw its phones.
    """
    try:
        from streamlit import runtime
        from streamlit.proto.ClientState_pb2 import ClientState
        from streamlit.runtime.scriptrunner_utils.script_run_context import ThreadState, get_script_run_ctx

        context = get_script_run_ctx(suppress_warning=True)
        fragment = ThreadState.get().fragment_id
        if context is None or not fragment:
            return None
        server = runtime.get_instance()
        sessions = server._session_mgr
        loop = server._get_async_objs().eventloop
        session = context.session_id
        request = ClientState(
            query_string=context.query_string,
            page_script_hash=context.page_script_hash,
            fragment_id=fragment,
            is_auto_rerun=True,
            context_info=context.context_info,
        )
    except Exception:  # whatever has moved, the fragment's `run_every` still brings the news
        return None

    def ask() -> None:
        active = sessions.get_active_session_info(session)
        if active and active.session.has_fragment(request.fragment_id):
            active.session.request_rerun(request)

    def redraw() -> None:
        if not loop.is_closed():
            loop.call_soon_threadsafe(ask)

    return Redrawer(session, redraw)


def run_server(script: Path, options: dict[str, Any]) -> None:
    """Serve `script` from this process until it is interrupted. `options` are named as in Streamlit's config.toml.

    `streamlit run` would start afresh, without the scenario that the command has already read.
    """
    from streamlit.web import bootstrap

    bootstrap.load_config_options(options)
    bootstrap.run(str(script), False, [], options)


# Charts


def packed(drawn: Spec) -> Spec:
    """A copy of a figure for the browser, with its traces' arrays of floats in Plotly's binary form.

    That form is smaller than JSON's digits, and far quicker to write and to read.
    """
    frames = [_with_packed_traces(frame) for frame in drawn["frames"]]
    return {**_with_packed_traces(drawn), "frames": frames}


def _with_packed_traces(holder: Spec) -> Spec:
    traces = [{key: _packed_array(value) for key, value in trace.items()} for trace in holder["data"]]
    return {**holder, "data": traces}


def _packed_array(value: Any) -> Any:
    is_floats = isinstance(value, np.ndarray) and value.ndim == 1 and value.dtype.kind == "f"
    if not is_floats or len(value) == 0:
        return value
    return {"dtype": f"f{value.itemsize}", "bdata": b64encode(value.tobytes()).decode()}


def unchecked_figure(drawn: Spec) -> Any:
    """A figure that `st.plotly_chart` sends as it is.

    Streamlit checks and copies every part of a dictionary, which takes longer than a small solve. It takes a
    Figure's word for what it holds.
    """
    return _unchecked_class()(packed(drawn))


@cache
def _unchecked_class() -> type:
    from plotly.graph_objects import Figure

    class Unchecked(Figure):  # type: ignore[misc]
        def __init__(self, drawn: Spec) -> None:
            super().__init__(layout={"template": {}}, _validate=False)
            self._drawn = drawn

        def to_dict(self) -> Spec:
            return self._drawn

    return Unchecked


def toolbar(*, on_map: bool, zooms: bool) -> list[list[str]]:
    """The groups of buttons above a chart, for Plotly's `modeBarButtons`.

    They are listed in full because `client.disableDataExport`, which keeps unguarded text out of spreadsheets, also
    takes the camera out of Plotly's own toolbar. Streamlit leaves a list such as this alone.
    """
    camera = ["toImage"]
    if on_map:
        return [camera, ["zoomInMap", "zoomOutMap", "resetViewMap"]]
    if zooms:
        return [camera, ["zoom2d", "pan2d"], ["resetScale2d"]]
    return [camera]


# The page in the browser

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
