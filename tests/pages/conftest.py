import pytest

from tests.pages.harness import App


@pytest.fixture
def open_app(tmp_path):
    """Open the app at an address, as a new visitor. One test's visitors share one new store."""

    def open_at(address="", **settings):
        settings.setdefault("home", tmp_path / "home")
        return App(address, **settings)

    return open_at
