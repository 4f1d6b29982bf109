from contextlib import contextmanager

import pytest
import streamlit as st

from explorer.common.display import work
from tests.pages.harness import App


@pytest.fixture
def open_app(tmp_path):
    """Open the app at an address, as a new visitor. One test's visitors share one new store."""

    def open_at(address="", **settings):
        settings.setdefault("home", tmp_path / "home")
        return App(address, **settings)

    return open_at


@pytest.fixture
def stop_once(monkeypatch):
    """The first long work is cut short two fifths of the way through, by a redraw, as Stop does it."""
    usual = work.stoppable

    @contextmanager
    def stopped(label):
        def report(share):
            if share > 0.4:
                monkeypatch.setattr(work, "stoppable", usual)
                st.rerun()

        yield report

    monkeypatch.setattr(work, "stoppable", stopped)
