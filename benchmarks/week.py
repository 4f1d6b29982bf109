"""A week against one period, on Tampa's feed: importing it, editing a route, and the app's memory."""

import shutil
import statistics
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch

from playwright.sync_api import sync_playwright

from benchmarks.harness import Row, Unavailable, against, data
from explorer import launch
from explorer.planning.map import canvas
from solver_core import (
    ChangeSpeed,
    Close,
    InPeriods,
    Project,
    SetHeadways,
    Shorten,
    import_gtfs,
    import_week,
    project_zip,
)
from tests.browser.driver import Visitor, running_app
from tests.pages.harness import App

FEED = "gtfs/hart.zip"
DATE = "2018-09-12"
ROUTE = "6"
ROUNDS = 5
MAKE = "Make the change"

Edit = Callable[[App, int], list[Callable[[], object]]]
"""Makes a visitor ready for the edit of one round, and gives the steps that are timed."""


def week() -> Iterator[Row]:
    yield _importing()
    project = import_week(data(FEED), date=DATE).project.with_costs(per_hour=120)
    yield from _editing(project)
    yield _memory(project)


def _importing() -> Row:
    def seconds(importer: Callable[..., object]) -> float:
        began = time.process_time()
        importer(data(FEED), date=DATE)
        return time.process_time() - began

    rounds = [(seconds(import_week), seconds(import_gtfs)) for _ in range(ROUNDS + 1)][1:]
    whole, window = map(statistics.median, zip(*rounds, strict=True))
    return Row("Tampa: importing the week, against one window", against(whole, window), whole / window, 2.5)


def _editing(project: Project) -> Iterator[Row]:
    """The same edits in the week and in a project of its busiest period's window, by turns."""
    in_view = project.baseline.service
    window = import_gtfs(data(FEED), date=DATE, start=in_view.start, end=in_view.end).scenario
    one_period = Project("One period", window).with_costs(per_hour=120, hours_a_year=1000)
    edits: dict[str, Edit] = {"a headway": _headway, "a change of course": _shortening}

    with TemporaryDirectory() as home:
        for name, edit in edits.items():
            apps = [_at_the_route(each, Path(home)) for each in (project, one_period)]
            rounds = [[_edit_seconds(app, edit, turn) for app in apps] for turn in range(ROUNDS + 1)][1:]
            whole, one = map(statistics.median, zip(*rounds, strict=True))
            yield Row(f"Tampa: {name} in the week, against one period", against(whole, one), whole / one, 1.5)


def _at_the_route(project: Project, home: Path) -> App:
    opening = launch.Opening(scenario=project.baseline, project=project)
    return App(f"map?project=given&explore.route={ROUTE}", home=home, opening=opening)


def _headway(app: App, turn: int) -> list[Callable[[], object]]:
    minutes = 8 + turn  # another in each round, so that no solve is cached
    project = app.state.project
    if not project.week:
        return [lambda: app.set("Every, minutes", minutes), lambda: app.press(MAKE)]
    row = project.week.names.index(project.period)
    return [lambda: app.edit("periods", cells={row: {"headway": minutes}}), lambda: app.press(MAKE)]


def _shortening(app: App, turn: int) -> list[Callable[[], object]]:
    app.choose("What to change", "Shorten")
    stops = app.options("As far as")
    app.choose("Run only from", stops[0])
    return [lambda: app.choose("As far as", stops[30 + turn]), lambda: app.press(MAKE)]


def _edit_seconds(app: App, edit: Edit, turn: int) -> float:
    """The CPU time of the preview and of the change, each until the map is drawn, which the year's money precedes."""
    drawn_at: list[float] = []
    draw = canvas.draw

    def draw_and_note(*arguments: Any) -> None:
        draw(*arguments)
        drawn_at.append(time.process_time())

    seconds = 0.0
    for step in edit(app, turn):
        drawn_at.clear()
        began = time.process_time()
        with patch.object(canvas, "draw", draw_and_note):
            step()
        seconds += drawn_at[0] - began
    assert app.state.changes, "the edit was not made"
    app.press("Undo")
    return seconds


def _memory(project: Project) -> Row:
    """The server's peak, after a visitor has seen each alternative's route in all periods, and then Compare."""
    if not (chromium := shutil.which("chromium")):
        raise Unavailable("chromium is not on the PATH")
    project = _with_five_alternatives(project)
    with TemporaryDirectory() as folder:
        file = Path(folder, "week.zip")
        file.write_bytes(project_zip(project))
        with running_app(file) as (address, server), sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=chromium)
            user = Visitor(browser, f"{address}/map?project=given&explore.route={ROUTE}")
            for name in project.names:
                user.choose("Alternative", name)
                user.sees("at its busiest point")
            user.go("Compare")
            user.sees(project.names[-1])
            status = Path(f"/proc/{server.pid}/status").read_text()
    gigabytes = int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e9
    return Row("Tampa's week with five alternatives: the app's peak memory", "", gigabytes, 1.5, "GB")


def _with_five_alternatives(project: Project) -> Project:
    """Four of them reach every period, and two of those give each period a network of its own."""
    network = project.baseline.network
    stops = network.stop_ids[network.course(network.route_lines[ROUTE][0]).stops]
    periods = [period.name for period in project.periods]
    changes = {
        "Frequent": SetHeadways(ROUTE, dict.fromkeys(periods, 10)),
        "Shorter": Shorten(ROUTE, stops[0], stops[-10]),
        "Faster": ChangeSpeed(ROUTE, 15),
        "Without 1": Close("1"),
        "No late 5": InPeriods(Close("5"), ["Evening", "Night"]),
    }
    for name, change in changes.items():
        project = project.with_alternative(name, [change])
    return project
