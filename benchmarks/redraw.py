"""From releasing a slider to the redrawn chart, in a real browser."""

import shutil
import statistics
import sys
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from benchmarks.harness import Row, Unavailable, against
from explorer.launch import SERVER_OPTIONS
from sample_networks import NAMES
from tests.browser.driver import Visitor, running, running_app

WATCH = """() => {
    const paths = () => [...document.querySelectorAll('.js-plotly-plot .scatterlayer path')];
    const shapes = () => paths().map(path => path.getAttribute('d')).join();
    const before = shapes();
    window.redrawn = new Promise((done, fail) => addEventListener('pointerup', () => {
        const began = performance.now();
        setTimeout(() => fail(new Error('the chart did not change')), 20000);
        const look = () =>
            shapes() && shapes() !== before ? done(performance.now() - began) : requestAnimationFrame(look);
        look();
    }, {once: true, capture: true}));
}"""


def _seconds(page: Page, share: float) -> float:
    """Click the θ slider that far along."""
    box = page.get_by_test_id("stSlider").filter(has_text="(θ)").bounding_box()
    assert box
    page.bring_to_front()
    page.evaluate(WATCH)
    page.mouse.click(box["x"] + share * box["width"], box["y"] + box["height"] - 20)
    seconds = float(page.evaluate("window.redrawn")) / 1000
    page.wait_for_timeout(400)
    return seconds


def redraw() -> Iterator[Row]:
    if not (chromium := shutil.which("chromium")):
        raise Unavailable("chromium is not on the PATH")
    options = {**SERVER_OPTIONS, "server.address": "127.0.0.1", "server.fileWatcherType": "none"}
    bare = [sys.executable, "-m", "streamlit", "run", Path(__file__).with_name("bare_page.py")]
    bare += [*(f"--{name}={value}" for name, value in options.items()), "--server.port"]
    with running_app() as (ours, _), running(bare) as (theirs, _), sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        plain = Visitor(browser, theirs).page
        for name in NAMES[:3]:
            page = Visitor(browser, f"{ours}/?network={name}").page
            shares = [0.05 + (0.37 * step) % 0.9 for step in range(14)]  # a new θ each time, so nothing is cached
            times = [(_seconds(page, share), _seconds(plain, share)) for share in shares][2:]
            app, least = map(statistics.median, zip(*times, strict=True))
            yield Row(f"`{name}`: slider to chart, against a bare page", against(app, least), app / least, 2)
