import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import Visitor, running_app


@pytest.fixture(scope="session")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome", "chrome"))), None)
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--enable-unsafe-swiftshader"])


@pytest.fixture(scope="session")
def server(browser):
    with running_app() as (address, _):
        yield address


@pytest.fixture
def visit(browser, server):
    """Open a page as a new visitor. No visitor may see a traceback or fetch anything from elsewhere."""
    visitors = []

    def open_page(path="", width=1280):
        visitors.append(Visitor(browser, path if path.startswith("http") else f"{server}/{path}", width))
        return visitors[-1]

    yield open_page
    for visitor in visitors:
        faults = visitor.page.get_by_test_id("stException").all_inner_texts() + visitor.faults
        visitor.page.context.close()
        assert not faults
