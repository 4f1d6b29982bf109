"""The ways to give a class a link. Each is a shared server."""

import sys
import sysconfig
from pathlib import Path

import pytest

from explorer.state.store import default_store
from sample_networks import load
from solver_core import Project
from tests.browser.driver import proxy, running, running_app

ROOT = Path(__file__).parents[2]
# Run with -I and -S, Python reads no PYTHONPATH, working folder or .pth file, and so knows of no editable install.
BARE_STREAMLIT = """
import importlib.util, sys
sys.path += sys.argv.pop(1), sys.argv.pop(1)
assert not any(map(importlib.util.find_spec, ("explorer", "solver_core", "sample_networks"))), "it is installed"
from streamlit.web.cli import main
main(prog_name="streamlit")
"""


@pytest.fixture(autouse=True)
def own_project(monkeypatch, tmp_path):
    monkeypatch.setenv("TRANSIT_EXPLORER_HOME", str(tmp_path))
    default_store().create(Project("Secret plan", load("example-1")), shared=False)
    assert [entry.name for entry in default_store().listing()] == ["Secret plan"]


def attend(visit, address):
    student = visit(f"{address}/?network=paradox-2&f.L5=2")
    student.reads("Total cost", "17,158.84")
    assert student.download("Chart data (CSV)").startswith(b"line_id,")
    offered = student.offered("Network")
    assert "Sioux Falls" in offered and "Secret plan" not in offered
    student.go("Data")
    student.click("Projects", "tab")
    student.sees("30 days")
    assert student.page.url.startswith(f"{address}/data?network=paradox-2&f.L5=2")
    assert "Secret" not in student.page.content()


def test_streamlit_runs_a_clone_with_the_dependencies_alone(visit, monkeypatch):
    monkeypatch.chdir(ROOT)
    python = [sys.executable, "-I", "-S", "-c", BARE_STREAMLIT, *map(sysconfig.get_path, ("purelib", "platlib"))]
    with running([*python, "run", "explorer/app.py", "--server.port"]) as (address, _):
        attend(visit, address)


def test_a_base_path_serves_behind_a_proxy(visit):
    with running_app("--base-path", "/tools/transit") as (address, _), proxy(address) as outside:
        attend(visit, f"{outside}/tools/transit")
