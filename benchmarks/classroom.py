"""Thirty visitors at once on one server, each speaking the browser's protocol over loopback."""

import asyncio
import random
import re
import statistics
import time
from collections.abc import Iterator
from typing import Any, NamedTuple

import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

from benchmarks.harness import Row
from explorer.common.numbers import DOES_NOT_FIT
from sample_networks import NAMES, load
from solver_core import Equilibrium, solve
from tests.browser.driver import running_app

USERS = 30
SECONDS = 180
PAUSE = (2, 6)
VERDICTS = ("Not converged", "The service cannot carry this demand")  # alerts that are answers, and not errors


class Answer(NamedTuple):
    network: str
    demand: float
    frequencies: dict[str, float]
    shown: str  # the total cost on the page, DOES_NOT_FIT, or "" after an error
    seconds: float


def _in_full(metric: Any) -> str:
    """A city's total cost is shown rounded, with all its digits in the tooltip."""
    digits = re.search(r"In full: ([\d,]+\.\d\d)", metric.help)
    return str(digits[1] if digits else metric.body)


async def _redraw(socket: ClientConnection, query: str, moved: dict[str, float]) -> tuple[str, dict[str, Any], str]:
    """Send slider values, and read the page: its total cost, its sliders by label, and its new query."""
    request = BackMsg()
    request.rerun_script.query_string = query
    for widget, value in moved.items():
        request.rerun_script.widget_states.widgets.add(id=widget).double_array_value.data.append(value)
    await socket.send(request.SerializeToString())
    figures = []
    sliders = {}
    failed = False
    while not (message := ForwardMsg.FromString(await socket.recv())).HasField("script_finished"):
        element = message.delta.new_element
        kind = element.WhichOneof("type")
        failed |= kind == "exception" or (kind == "alert" and not element.alert.body.startswith(VERDICTS))
        if kind == "metric" and element.metric.label.startswith("Total cost"):
            figures.append(_in_full(element.metric))
        sliders |= {element.slider.label: element.slider} if kind == "slider" else {}
        query = message.page_info_changed.query_string if message.HasField("page_info_changed") else query
    return "" if failed or not figures else figures[0], sliders, query


async def _user(address: str, number: int, answers: list[Answer]) -> None:
    chance = random.Random(number)
    network = "city" if number == 0 else NAMES[number % 3]
    await asyncio.sleep(chance.uniform(0, PAUSE[1]))
    async with connect(f"{address.replace('http', 'ws')}/_stcore/stream", max_size=None, proxy=None) as socket:
        _, sliders, query = await _redraw(socket, f"network={network}", {})
        demand = 1.0
        frequencies = dict[str, float]()
        end = time.monotonic() + SECONDS
        while time.monotonic() < end:
            await asyncio.sleep(chance.uniform(*PAUSE))
            label = chance.choice([label for label in sliders if label.startswith(("Demand", "Line "))])
            value = round(chance.uniform(0.5, sliders[label].max), 3)
            if label.startswith("Demand"):
                demand = value
            else:
                frequencies = {**frequencies, label.removeprefix("Line "): value}
            began = time.monotonic()
            shown, sliders, query = await _redraw(socket, query, {sliders[label].id: value})
            answers.append(Answer(network, demand, frequencies, shown, time.monotonic() - began))


async def _lesson(address: str, server: psutil.Process) -> tuple[list[Answer], list[float]]:
    answers = list[Answer]()
    megabytes = []
    users = asyncio.gather(*(_user(address, number, answers) for number in range(USERS)))
    while not users.done():
        megabytes.append(server.memory_info().rss / 1e6)
        await asyncio.sleep(1)
    await users
    return answers, megabytes


def _is_right(answer: Answer, own: Equilibrium) -> bool:
    """The page gives a direct solve's total, or says that the demand does not fit exactly when that solve does."""
    if own.overloaded:
        return answer.shown == DOES_NOT_FIT
    if answer.shown in ("", DOES_NOT_FIT):
        return False
    return abs(float(answer.shown.replace(",", "")) - own.total_cost) <= 0.01 + 2e-6 * own.total_cost


def classroom() -> Iterator[Row]:
    with running_app() as (address, server):
        answers, megabytes = asyncio.run(_lesson(address, psutil.Process(server.pid)))
    seconds = [answer.seconds for answer in answers]
    name = f"{USERS} users for {SECONDS} s, one on `city`"
    detail = f"{len(answers):,} changes; median {statistics.median(seconds):.2f} s"
    yield Row(f"{name}: 95th percentile", detail, statistics.quantiles(seconds, n=20)[-1], 2, "s")
    wrong = overloaded = unconverged = 0
    for answer in answers:
        own = solve(load(answer.network).with_frequencies(answer.frequencies).with_demand_scale(answer.demand))
        wrong += not _is_right(answer, own)
        overloaded += bool(own.overloaded)
        unconverged += not own.converged
    detail = f"each checked by a direct solve; {overloaded} do not fit, and {unconverged} did not converge"
    yield Row(f"{name}: errors or wrong totals", detail, wrong, 0, "")
    peaks = [max(megabytes[len(megabytes) * part // 4 :][: len(megabytes) // 4]) for part in range(4)]
    detail = f"peak by quarter: {', '.join(f'{peak:.0f}' for peak in peaks)} MB"
    yield Row(f"{name}: memory, last quarter against third", detail, peaks[3] / peaks[2], 1.05)
