"""From releasing a slider to the redrawn chart, in a real browser."""

import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from playwright.sync_api import Page, sync_playwright

from benchmarks.harness import Row, Unavailable, against
from explorer.launch import SERVER_OPTIONS
from sample_networks import NAMES
from tests.browser.driver import Visitor, running, running_app

WATCH = """() => {
    const paths = () => [...document.querySelectorAll('.js-plotly-plot .scatterlayer path')];
    const shapes = () => paths().map(path => path.getAttribute('d')).join();
    const before = shapes();
    const until = test => new Promise(done => {
        const look = () => test() ? done(performance.now()) : requestAnimationFrame(look);
        look();
    });
    window.redrawn = new Promise((done, fail) => addEventListener('pointerup', async () => {
        const began = performance.now();
        setTimeout(() => fail(new Error('the page was not redrawn')), 20000);
        const chart = await until(() => shapes() && shapes() !== before);
        const all = await until(() => document.querySelector('[data-test-script-state="notRunning"]'));
        done([(chart - began) / 1000, (all - began) / 1000]);
    }, {once: true, capture: true}));
}"""


def _seconds(page: Page, share: float) -> list[float]:
    """Click the θ slider that far along, and time the chart and the whole page."""
    box = page.get_by_test_id("stSlider").filter(has_text="(θ)").bounding_box()
    assert box
    page.bring_to_front()
    page.evaluate(WATCH)
    page.mouse.click(box["x"] + share * box["width"], box["y"] + box["height"] - 20)
    seconds: list[float] = page.evaluate("window.redrawn")
    page.wait_for_timeout(300)
    return seconds


def redraw() -> Iterator[Row]:
    if not (chromium := shutil.which("chromium")):
        raise Unavailable("chromium is not on the PATH")
    options = {**SERVER_OPTIONS, "server.address": "127.0.0.1", "server.fileWatcherType": "none"}
    bare = [sys.executable, "-m", "streamlit", "run", Path(__file__).with_name("bare_page.py")]
    bare += [*(f"--{name}={value}" for name, value in options.items()), "--server.port"]
    with running_app() as (ours, _), running(bare) as (theirs, _), sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        for name in NAMES[:3]:
            times = []
            for demand in (0.95, 1, 1.05):  # with a new θ at each step, no solve is cached
                # Both pages are new, since a page quickens with use as the browser compiles its scripts.
                pages = [Visitor(browser, at).page for at in (f"{ours}/?network={name}&demand={demand}", theirs)]
                times += [[_seconds(page, 0.05 + (0.37 * step) % 0.9) for page in pages] for step in range(14)][2:]
                for page in pages:
                    page.close()
            (app, whole), (least, _) = np.median(times, axis=0)
            detail = f"{against(app, least)}; the whole page in {1000 * whole:.0f} ms"
            yield Row(f"`{name}`: slider to chart, against a bare page", detail, app / least, 2)
