"""Retake the manual's pictures: `python -m docs.pictures`, from the top of a clone.

It needs the `browser` extra, and Chromium on the PATH. Every picture shows a sample, so none holds outside data.
"""

import io
import os
import shutil
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Browser, expect, sync_playwright

from tests.browser.driver import Visitor, running_app

IMAGES = Path(__file__).parent / "images"
COLOURS = 256  # a palette keeps the files small
CHART = ".js-plotly-plot .main-svg"


def take(user: Visitor, name: str, slowest: str = CHART) -> None:
    """Save what is in the window, with no tooltip or focus ring.

    The browser fetches each kind of element's code when it first meets one. `slowest` selects the last to appear.
    """
    expect(user.page.locator(slowest).first).to_be_visible()
    expect(user.page.get_by_test_id("stSkeleton")).to_have_count(0)
    user.page.mouse.move(0, 0)
    user.page.evaluate("document.activeElement.blur()")
    user.settle()
    picture = Image.open(io.BytesIO(user.page.screenshot(animations="disabled"))).convert("RGB")
    picture = picture.quantize(COLOURS, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    picture.save(IMAGES / f"{name}.png", optimize=True)


def first_class(browser: Browser, address: str) -> None:
    """The pictures of the Learn pages, on Paradox network II."""
    take(Visitor(browser, address), "explore")

    user = Visitor(browser, f"{address}/lessons?lesson.step=cost")
    user.tick("It falls")
    user.slide("L5, vehicles an hour", *["ArrowRight"] * 6)
    take(user, "lesson")

    user = Visitor(browser, f"{address}/lessons?lesson.step=fare")
    user.tick("One that empties X")
    user.slide("Fare on X", *["PageUp"] * 7)
    take(user, "fare")

    take(Visitor(browser, f"{address}/paradoxes?paradoxes.tab=Why it happens"), "cause")


def first_plan(browser: Browser, address: str) -> None:
    """The pictures of a planner's pages, on the generated city."""
    user = Visitor(browser, f"{address}/data?network=city")
    take(user, "data", "[data-testid=stFileUploader]")

    user.click("Costs", "tab")
    user.type("Cost of a vehicle-hour", 120)
    user.type("Currency", "$")
    user.type("Hours a year", 500)

    user.go("Map")
    user.choose("Open a route", user.offered("Open a route")[1])
    user.type("Every, minutes", 5)
    take(user, "map")

    user.go("Plan")
    user.tick("Cut service")
    user.click("Find the plan")
    user.sees("Keep and compare")
    user.click("Rank the routes")
    take(user, "plan", "[data-testid=stDataFrame] canvas")

    user.click("Keep it with two other options")
    user.sees("Which alternative is better")
    take(user, "compare")


def main() -> None:
    """Start the app with an empty store of projects, and visit it."""
    chromium = shutil.which("chromium") or shutil.which("google-chrome")
    with tempfile.TemporaryDirectory() as home:
        os.environ["TRANSIT_EXPLORER_HOME"] = home
        with running_app() as (address, _), sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=chromium, args=["--enable-unsafe-swiftshader"])
            first_class(browser, address)
            first_plan(browser, address)


if __name__ == "__main__":
    main()
