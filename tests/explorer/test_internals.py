"""Each undocumented part of Streamlit and Plotly that explorer/internals.py leans on is where it was.

tests/browser/test_internals.py has those that only a browser can show.
"""

import inspect
import json
import re
import sys
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import plotly.graph_objects as go
import pytest
import streamlit
from plotly.offline import get_plotlyjs
from starlette.websockets import WebSocket
from streamlit import runtime
from streamlit.runtime import scriptrunner
from streamlit.testing.v1 import AppTest
from streamlit.web import bootstrap
from streamlit.web.server.starlette.starlette_websocket import StarletteClientContext, StarletteSessionClient

from explorer import internals, launch
from explorer.state.access import at_this_machine

EXPLORER = Path(internals.__file__).parent


@cache
def streamlits_scripts():
    """The code that Streamlit runs in the browser."""
    folder = Path(streamlit.__file__).parent / "static"
    return "".join(path.read_text("utf-8") for path in folder.rglob("*.js"))


# Who is connected


@pytest.fixture
def client(monkeypatch):
    """Streamlit's own record of a browser at this machine, in a session of a private server."""
    scope = {"type": "websocket", "client": ("127.0.0.1", 50_000), "headers": [(b"host", b"localhost:8501")]}
    client = object.__new__(StarletteSessionClient)  # whose constructor would start sending
    client._client_context = StarletteClientContext(WebSocket(scope, None, None))

    server = object.__new__(runtime.Runtime)
    server._session_mgr = SimpleNamespace(get_active_session_info={"tab": SimpleNamespace(client=client)}.get)
    monkeypatch.setattr(runtime.Runtime, "_instance", server)
    monkeypatch.setattr(scriptrunner, "get_script_run_ctx", lambda suppress_warning: SimpleNamespace(session_id="tab"))
    monkeypatch.setattr(launch, "private_server", True)
    return client


def test_streamlit_tells_who_is_connected(client):
    assert internals.connection() == ("127.0.0.1", [("host", "localhost:8501")])
    assert at_this_machine()


def test_streamlit_tells_a_script_its_session():
    def script():
        import streamlit as st
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        st.text(get_script_run_ctx(suppress_warning=True).session_id)

    assert AppTest.from_function(script, default_timeout=60).run().text[0].value


MOVES = {
    "the module is gone": lambda patch: patch.setitem(sys.modules, "streamlit.runtime.scriptrunner", None),
    "the function is gone": lambda patch: patch.delattr(scriptrunner, "get_script_run_ctx"),
    "the function takes other arguments": lambda patch: patch.setattr(scriptrunner, "get_script_run_ctx", lambda: None),
    "the context has no session": lambda patch: patch.setattr(scriptrunner, "get_script_run_ctx", lambda **_: object()),
    "there is no server": lambda patch: patch.setattr(runtime.Runtime, "_instance", None),
    "the server has no clients": lambda patch: patch.delattr(runtime.Runtime, "get_client"),
    "clients are found otherwise": lambda patch: patch.setattr(runtime.Runtime, "get_client", lambda server: None),
    "the client has no context": lambda patch: patch.setattr(StarletteSessionClient, "client_context", None),
    "the address is gone": lambda patch: patch.delattr(StarletteClientContext, "remote_ip"),
    "the address has a port": lambda patch: patch.setattr(StarletteClientContext, "remote_ip", ("127.0.0.1", 50_000)),
    "the address is a number": lambda patch: patch.setattr(StarletteClientContext, "remote_ip", 0x7F000001),
    "the headers are gone": lambda patch: patch.delattr(StarletteClientContext, "headers"),
    "the headers are a mapping": lambda patch: patch.setattr(StarletteClientContext, "headers", {"host": "localhost"}),
    "the headers are bytes": lambda patch: patch.setattr(StarletteClientContext, "headers", [(b"host", b"localhost")]),
}


@pytest.mark.parametrize("move", MOVES)
def test_nobody_is_local_if_an_internal_moves(client, monkeypatch, move):
    assert at_this_machine()
    MOVES[move](monkeypatch)
    assert at_this_machine() is False


# The server


def test_the_server_is_started_as_streamlit_expects(monkeypatch):
    received = {}

    def stand_in_for(function):
        signature = inspect.signature(function)

        def record(*arguments, **named):
            received[function.__name__] = signature.bind(*arguments, **named).arguments

        monkeypatch.setattr(bootstrap, function.__name__, record)

    stand_in_for(bootstrap.load_config_options)
    stand_in_for(bootstrap.run)
    options = {"server.port": 8600}
    internals.run_server(Path("app.py"), options)
    assert received == {
        "load_config_options": {"flag_options": options},
        "run": {"main_script_path": "app.py", "is_hello": False, "args": [], "flag_options": options},
    }


@pytest.mark.parametrize("name", launch.SERVER_OPTIONS)
def test_streamlit_knows_each_option_that_we_set(name):
    assert isinstance(streamlit.get_option(name), bool)


# Charts


@pytest.mark.parametrize("kind", ["f4", "f8"])
def test_arrays_are_packed_as_plotly_packs_them(kind):
    trace = {"type": "scatter", "x": np.array([0.1, np.nan, 3e9], dtype=kind), "y": [1, 2, 3]}
    ours = internals.packed({"data": [trace], "frames": [{"data": [trace]}]})
    plotlys = go.Figure([trace]).to_dict()["data"]
    assert set(plotlys[0]["x"]) == {"dtype", "bdata"}
    assert ours["data"] == plotlys
    assert ours["frames"][0]["data"] == plotlys


def test_streamlit_sends_an_unchecked_figure_as_it_is():
    def script(drawn):
        import streamlit as st

        from explorer import internals

        st.plotly_chart(internals.unchecked_figure(drawn), theme=None)

    drawn = {"data": [{"type": "scatter", "x": [1], "a check would refuse this": 1}], "layout": {}, "frames": []}
    app = AppTest.from_function(script, args=(drawn,), default_timeout=60).run()
    assert not app.exception
    assert json.loads(app.get("plotly_chart")[0].proto.spec) == drawn


def test_plotly_has_each_button_of_our_toolbars():
    groups = [*internals.toolbar(on_map=True, zooms=False), *internals.toolbar(on_map=False, zooms=True)]
    for script in (streamlits_scripts(), get_plotlyjs()):
        known = set(re.findall(r"\{name:[\"`](\w+)[\"`],(?:_cat|title)", script))
        assert {button for group in groups for button in group} <= known
