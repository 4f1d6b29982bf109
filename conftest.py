"""At the top, so that it holds for the doctests in solver_core and docs as well as for tests/."""

import gc
import os
from collections import Counter
from importlib.util import find_spec

import pytest

MARKED_FIXTURES = ("browser", "data")

collect_ignore = ["docs/pictures.py"]  # it needs Playwright, and has no doctest
if find_spec("playwright") is None and not os.environ.get("CI"):
    collect_ignore.append("tests/browser")


@pytest.hookimpl(tryfirst=True)  # before `-m` chooses by marker
def pytest_collection_modifyitems(items):
    """Mark the tests that `make test` leaves to `make test-all`."""
    cases_seen = Counter()
    for item in items:
        for name in MARKED_FIXTURES:
            if uses_fixture(item, name):
                item.add_marker(name)

        sampling = item.get_closest_marker("one_case_in")
        if sampling:
            test = (item.path, item.originalname)
            if cases_seen[test] % sampling.args[0] != 0:
                item.add_marker("slow")
            cases_seen[test] += 1


def uses_fixture(item, name):
    """Whether a test uses the fixture, itself or through another. A parameter with the same name does not count."""
    parameters = item.callspec.params if hasattr(item, "callspec") else {}
    return name in getattr(item, "fixturenames", ()) and name not in parameters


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
