"""A misspelt parameter gets a notice, and no real one does."""

import re
from pathlib import Path

import pytest

from explorer.state import link_names
from explorer.state.following import follow
from explorer.state.session import Session
from explorer.state.store import Store

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("thetta", "theta"),
        ("Theta", "theta"),
        ("θ", "theta"),
        ("amp;theta", "theta"),
        ("netwrok", "network"),
        ("crowding-charge", "crowding_charge"),
        ("F.L5", "f.L5"),
        ("f_L5", "f.L5"),
        ("freq.L5", "f.L5"),
        ("fares.X", "fare.X"),
        ("explore.tabs", "explore.tab"),
        ("lessons.step", "lesson.step"),
        ("stop_on", "convergence.stop_on"),
    ],
)
def test_the_right_parameter_is_suggested(typed, meant):
    assert link_names.notice([typed]).endswith(f"'{typed}' is unknown, and was ignored. Did you mean '{meant}'?")


def test_the_rest_of_the_link_is_applied(tmp_path):
    state = Session(Store(tmp_path), "paradox-2")
    follow(state, {"network": "braess", "thetta": "3", "f.X": "0", "utm_source": "mail", "zzz": "1"})
    assert state.query() == {"network": "braess", "f.X": "0"} and not state.problem
    assert state.notice.endswith("Did you mean 'theta'? The link's parameter 'zzz' is unknown, and was ignored.")


def test_a_notice_stays_short():
    assert len(link_names.notice(f"{number}{'x' * 1000}" for number in range(500))) < 500


def test_every_setting_in_the_manual_or_in_a_control_is_declared():
    manual = (ROOT / "docs/reference/links.md").read_text("utf-8").replace("METHOD", "c-sram")
    named = set(re.findall(r"`([a-z]+\.[a-z_.-]+)[`=]", manual))
    for path in (ROOT / "explorer").rglob("*.py"):
        for call in re.findall(r"(?:linked\.\w+|output\.tabs|set_setting)\(([^()]*)", path.read_text("utf-8")):
            named.update(re.findall(r'"([a-z]+\.[a-z_.-]+)"', call))
    assert len(named) > 50 and not link_names.notice(sorted(named))
