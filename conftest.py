"""At the top, so that it holds for the doctests in solver_core and docs as well as for tests/."""

import gc
import os
from importlib.util import find_spec

import pytest

MARKED_FIXTURES = ("browser", "data")

collect_ignore = []
if find_spec("playwright") is None and not os.environ.get("CI"):
    collect_ignore.append("tests/browser")


@pytest.hookimpl(tryfirst=True)  # before `-m` chooses by marker
def pytest_collection_modifyitems(items):
    """Mark each test that needs a browser or outside data, whether it uses the fixture itself or through another."""
    for item in items:
        for name in MARKED_FIXTURES:
            if name in getattr(item, "fixturenames", ()):
                item.add_marker(name)


def pytest_collection_finish():
    """The libraries are loaded by now and stay for good, so spare the garbage collector from searching them."""
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def data_folder(tmp_path_factory):
    """Keep every test, and every server that one starts, away from the user's own projects."""
    folder = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TRANSIT_EXPLORER_HOME", str(folder))
        yield folder
