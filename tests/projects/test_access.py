"""Who counts as being at this machine, and how the `app` command starts the server."""

from types import SimpleNamespace

import pytest
from streamlit.web import bootstrap

import sample_networks
from explorer import launch
from explorer.state.access import at_this_machine, is_local
from solver_core import Project, SetFrequency, write_project

BROWSER = [("Host", "localhost:8501"), ("Origin", "http://localhost:8501"), ("Sec-WebSocket-Protocol", "streamlit")]


@pytest.mark.parametrize("peer", ["127.0.0.1", "::1", "::ffff:127.0.0.1"])
@pytest.mark.parametrize("host", ["localhost", "LocalHost:8501", "127.0.0.1:8501", "[::1]:8501"])
def test_loopback_is_local_on_a_private_server_only(peer, host):
    assert is_local(peer, [("Host", host)], private_server=True)
    assert not is_local(peer, [("Host", host)], private_server=False)


@pytest.mark.parametrize("peer", [None, "", "localhost", "192.0.2.1", "::ffff:192.0.2.1", "0.0.0.0"])
def test_any_other_or_unknown_peer_is_shared(peer):
    assert not is_local(peer, BROWSER, private_server=True)


@pytest.mark.parametrize(
    "hosts",
    [[], [""], ["example.org"], ["localhost.example.org"], ["127.0.0.1.example.org"], ["localhost", "example.org"]],
)
def test_any_other_host_is_shared(hosts):
    assert not is_local("127.0.0.1", [("Host", host) for host in hosts], private_server=True)


@pytest.mark.parametrize(
    "name",
    ["Forwarded", "X-Forwarded-For", "x_forwarded_host", "X-Real-IP", "Via", "True-Client-IP", "CF-Ray", "Origin"],
)
@pytest.mark.parametrize("value", ["", "127.0.0.1"])
def test_any_forwarding_header_or_other_origin_is_shared(name, value):
    assert is_local("127.0.0.1", BROWSER, private_server=True)
    assert not is_local("127.0.0.1", [*BROWSER, (name, value)], private_server=True)


@pytest.mark.parametrize(
    ("private", "peer", "local"), [(True, "127.0.0.1", True), (True, None, False), (False, "127.0.0.1", False)]
)
def test_a_session_is_judged_by_its_connection(monkeypatch, private, peer, local):
    monkeypatch.setattr(launch, "private_server", private)
    assert not at_this_machine()  # there is no session
    client = SimpleNamespace(client_context=SimpleNamespace(remote_ip=peer, headers=BROWSER))
    server = SimpleNamespace(get_client={"tab": client}.get)
    monkeypatch.setattr(
        "streamlit.runtime.scriptrunner.get_script_run_ctx", lambda **_: SimpleNamespace(session_id="tab")
    )
    monkeypatch.setattr("streamlit.runtime.get_instance", lambda: server)
    assert at_this_machine() == local


@pytest.fixture
def flags(monkeypatch):
    """Streamlit's options, from an `app` command that stops short of serving."""
    given = {}
    for name in ("opening", "private_server"):
        monkeypatch.setattr(launch, name, getattr(launch, name))  # to be put back
    monkeypatch.setattr(launch, "_announce", lambda *_: None)
    monkeypatch.setattr(bootstrap, "load_config_options", given.update)
    monkeypatch.setattr(bootstrap, "run", lambda *_: None)
    return given


@pytest.mark.parametrize(
    ("options", "private", "path"),
    [
        ("", True, None),
        ("--host 127.0.0.1", False, None),
        ("--base-path /", False, None),
        ("--base-path /tools/transit/", False, "tools/transit"),
    ],
)
def test_any_host_or_base_path_makes_a_shared_server(command, flags, options, private, path):
    assert command("app", *options.split()).status == 0
    assert (launch.private_server, flags.get("server.baseUrlPath")) == (private, path)
    assert flags["server.address"] == "127.0.0.1"


@pytest.mark.parametrize("path", ["a b", "../up", "http://example.org/transit", "a?b"])
def test_a_bad_base_path_is_named(command, flags, path):
    run = command("app", "--base-path", path)
    assert (run.status, flags) == (2, {}) and "such as /transit" in run.err


def test_app_opens_a_project_with_its_options_on_the_baseline(command, flags, tmp_path):
    project = Project("Short cut", sample_networks.load("paradox-2")).with_alternative("More", [SetFrequency("L5", 2)])
    write_project(project, tmp_path / "project.zip")
    assert command("app", tmp_path / "project.zip", "--set", "theta=0.3").status == 0
    opening = launch.opening
    assert (opening.network, opening.scenario) == (launch.OPENED, opening.project.baseline)
    assert opening.project.scenario("More").parameters.theta == 0.3
