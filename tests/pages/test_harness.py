"""The harness itself: a page test is only as good as what the harness notices."""

import pytest

from explorer import navigation
from tests.pages.harness import visible


def test_a_visitor_opens_a_page_by_its_address_and_a_reload_returns_to_it(open_app):
    app = open_app("convergence?network=braess")
    assert app.path == "convergence"
    assert app.state.scenario.name == app.reload().state.scenario.name
    assert app.state.scenario.name != open_app().state.scenario.name


def test_an_exception_on_the_page_fails_the_test(open_app, monkeypatch):
    monkeypatch.setattr(navigation, "show", lambda name: 1 / 0)
    with pytest.raises(AssertionError, match="division by zero"):
        open_app()


def test_markdown_is_read_as_it_shows():
    assert visible(r":material/undo: **Cut** :small[:blue[route 5\[a\]]] by \$3") == "Cut route 5[a] by $3"
