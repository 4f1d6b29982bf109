"""A game of a hundred players and a teacher on one server, each speaking the browser's protocol over loopback."""

import asyncio
import random
import re
import secrets
import statistics
import time
from collections import Counter
from collections.abc import AsyncIterator, Iterator
from contextlib import AsyncExitStack, asynccontextmanager
from typing import NamedTuple

import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

from benchmarks.harness import Row
from explorer.state import cookie
from tests.browser.driver import running_app

PLAYERS = 100
ROUNDS = 4  # X opens after half of them
SECONDS_TO_PICK = 2  # within which all players do
SECONDS_IDLE = 15  # as long as a phone leaves between its own looks
PATIENCE = 120  # seconds: a first page may wait for the compiler
PATHS = {"ABD": "A → B → D", "ACD": "A → C → D", "ABCD": "A → B → C → D"}


class Screen:
    """One browser tab. Like a real one, it asks again for a fragment at the interval that the server names."""

    def __init__(self, socket: ClientConnection, page: str, query: str, tasks: asyncio.TaskGroup) -> None:
        self.socket = socket
        self.page = page
        self.query = query
        self.words = ""  # of the last whole redraw, of the page or of a fragment
        self.widgets: dict[str, tuple[str, str]] = {}  # by label: its id, and its fragment's
        self.drawn = asyncio.Condition()
        self.tasks = tasks
        self.jobs = {"listen": tasks.create_task(self._listen())}

    async def ask(self, press: str = "", typed: dict[str, str] | None = None, fragment: str = "") -> None:
        """Ask for a redraw, after a press on the button whose label starts so, if one is given."""
        message = BackMsg()
        request = message.rerun_script
        request.page_name = self.page
        request.query_string = self.query
        request.is_auto_rerun = bool(fragment)
        if press:
            button, fragment = next(ids for label, ids in reversed(self.widgets.items()) if label.startswith(press))
            request.widget_states.widgets.add(id=button, trigger_value=True)
        for label, text in (typed or {}).items():
            request.widget_states.widgets.add(id=self.widgets[label][0], string_value=text)
        request.fragment_id = fragment
        await self.socket.send(message.SerializeToString())

    async def sees(self, pattern: str) -> re.Match[str]:
        """Wait for a redraw that has these words."""
        async with asyncio.timeout(PATIENCE), self.drawn:
            return await self.drawn.wait_for(lambda: re.search(pattern, self.words))

    async def _listen(self) -> None:
        words = []
        async for frame in self.socket:
            message = ForwardMsg.FromString(frame)
            element = message.delta.new_element
            kind = element.WhichOneof("type")
            if message.HasField("new_session"):
                words = []
            elif message.HasField("auto_rerun"):
                self._look_every(message.auto_rerun.interval, message.auto_rerun.fragment_id)
            elif message.HasField("script_finished"):
                async with self.drawn:
                    self.words = "\n".join(words).replace("\\", "")
                    self.drawn.notify_all()
            elif kind == "exception":
                raise RuntimeError(f"The page failed: {element.exception.type}")
            elif kind in ("button", "text_input"):
                widget = getattr(element, kind)
                self.widgets.pop(widget.label, None)  # so that the newest comes last
                self.widgets[widget.label] = (widget.id, message.delta.fragment_id)
            elif kind in ("heading", "markdown", "alert", "html"):
                words.append(getattr(element, kind).body)

    def _look_every(self, seconds: float, fragment: str) -> None:
        async def look() -> None:
            while True:
                await asyncio.sleep(seconds)
                await self.ask(fragment=fragment)

        if "look" in self.jobs:
            self.jobs["look"].cancel()
        self.jobs["look"] = self.tasks.create_task(look())


@asynccontextmanager
async def _screen(address: str, page: str, query: str, tasks: asyncio.TaskGroup) -> AsyncIterator[Screen]:
    headers = {"Cookie": f"{cookie.NAME}={secrets.token_hex(16)}"}
    stream = f"{address.replace('http', 'ws')}/_stcore/stream"
    async with connect(stream, max_size=None, proxy=None, additional_headers=headers) as socket:
        screen = Screen(socket, page, query, tasks)
        try:
            await screen.ask()
            yield screen
        finally:
            for job in screen.jobs.values():
                job.cancel()


class Measured(NamedTuple):
    waits: list[float]  # from the teacher's press to each phone's result
    wrong: int
    cpu_a_round: list[float]
    cpu_a_result: list[float]
    cpu_idle: float  # as a share of one core


def _by_hand(picks: list[str]) -> dict[str, float]:
    """Each path's minutes on Braess's network: a ride, a wait of 2.5, and 20 × riders / places, for each line."""
    riders = Counter(path[place : place + 2] for path in picks for place in range(len(path) - 1))
    lines = {"AB": (5, 600), "CD": (5, 600), "BD": (30, 6000), "AC": (30, 6000), "BC": (2, 6000)}
    legs = {leg: ride + 2.5 + 20 * 600 * riders[leg] / len(picks) / places for leg, (ride, places) in lines.items()}
    return {path: sum(legs[path[place : place + 2]] for place in range(len(path) - 1)) for path in PATHS}


async def _join(phone: Screen, nickname: str) -> None:
    await phone.sees("Join game")
    await phone.ask("Join", {"Nickname": nickname})
    await phone.sees("You are in")


async def _pick(phone: Screen, number: int, path: str, pause: float) -> None:
    await phone.sees(f"Round {number}: pick")
    await asyncio.sleep(pause)
    await phone.ask(PATHS[path])
    await phone.sees("Your pick is in")


async def _result(phone: Screen, number: int) -> tuple[float, float]:
    """When the result arrived, and its minutes."""
    found = await phone.sees(rf"In round {number} you took \D*([\d.]+) min")
    return time.monotonic(), float(found[1])


async def _game(address: str, server: psutil.Process) -> Measured:
    def cpu() -> float:
        return sum(server.cpu_times()[:2])

    chance = random.Random(0)
    waits, cpu_a_round, cpu_a_result = [], [], []
    wrong = 0
    async with asyncio.TaskGroup() as tasks, AsyncExitStack() as screens:
        teacher = await screens.enter_async_context(_screen(address, "game", "", tasks))
        await teacher.sees("picks a path")
        await teacher.ask("Start a class game")
        code = (await teacher.sees(r"code=(\w+)"))[1]
        opening = (_screen(address, "join", f"code={code}", tasks) for _ in range(PLAYERS))
        phones = [await screens.enter_async_context(phone) for phone in opening]
        await asyncio.gather(*(_join(phone, f"Player {seat}") for seat, phone in enumerate(phones)))

        for number in range(1, ROUNDS + 1):
            if number == ROUNDS // 2 + 1:
                await teacher.ask("Open X")
                await teacher.sees("X opens")
            on_offer = list(PATHS)[: 3 if number > ROUNDS // 2 else 2]
            picks = [chance.choice(on_offer) for _ in phones]
            pauses = [chance.uniform(0, SECONDS_TO_PICK) for _ in phones]

            at_start = cpu()
            await teacher.ask(f"Start round {number}")
            await asyncio.gather(*map(_pick, phones, [number] * PLAYERS, picks, pauses))
            await teacher.sees(f"{PLAYERS} of {PLAYERS}")

            at_press = cpu()
            pressed = time.monotonic()
            await teacher.ask(f"End round {number}")
            results = await asyncio.gather(*(_result(phone, number) for phone in phones))
            await teacher.sees("players joined")
            cpu_a_round.append(cpu() - at_start)
            cpu_a_result.append(cpu() - at_press)
            waits += [arrived - pressed for arrived, _ in results]
            right = _by_hand(picks)
            wrong += sum(abs(shown - right[path]) > 0.0501 for path, (_, shown) in zip(picks, results, strict=True))

        before = cpu()
        await asyncio.sleep(SECONDS_IDLE)
        return Measured(waits, wrong, cpu_a_round, cpu_a_result, (cpu() - before) / SECONDS_IDLE)


def game() -> Iterator[Row]:
    with running_app() as (address, server):
        measured = asyncio.run(_game(address, psutil.Process(server.pid)))
    name = f"A game of {PLAYERS} players"
    waits = measured.waits
    detail = f"{len(waits)} results; median {statistics.median(waits):.2f} s, longest {max(waits):.2f} s"
    yield Row(f"{name}: a round's result, 95th percentile", detail, statistics.quantiles(waits, n=20)[-1], 2, "s")
    yield Row(f"{name}: wrong results", "each checked by arithmetic", measured.wrong, 0, "")
    detail = f"{statistics.median(measured.cpu_a_result):.2f} s of it for the result"
    yield Row(f"{name}: the server's CPU time a round", detail, statistics.median(measured.cpu_a_round), unit="s")
    yield Row(f"{name}: the server's load while all wait", "of one core", 100 * measured.cpu_idle, unit="%")
