"""A whole game: a teacher and three phones, with a reload, a late arrival, a locked phone and a server's restart."""

import io
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from urllib.parse import urlsplit

import pandas as pd
from playwright.sync_api import expect

from explorer.teaching.game import invitation
from tests.browser.driver import proxy, running

UPPER, LOWER, SHORT_CUT = "A → B → D", "A → C → D", "A → B → C → D"
NICKNAMES = ["Ada", "=1+1", "<b>*Cy*</b> :bus:"]

# Here phones never ask for news by themselves, so all that they show was sent to them.
APP = """
from explorer.teaching.game.screens import phone
from explorer.cli import main
phone.SECONDS_BETWEEN_LOOKS = 3600
main()
"""
COMMAND = [sys.executable, "-c", APP, "app", "--base-path", "/transit", "--no-browser", "--port"]


KEEP_SOCKET = """
window.WebSocket = class extends WebSocket {
  constructor(...values) { super(...values); window.socket = this; }
};
"""
CONNECTED = "[data-test-connection-state=CONNECTED]"


@contextmanager
def locked(phone):
    """Cut a phone off, as a locked screen does."""
    phone.page.context.set_offline(True)
    phone.page.evaluate("socket.close()")
    expect(phone.page.locator(CONNECTED)).to_have_count(0)
    yield
    phone.page.context.set_offline(False)


def play(teacher, number, picks):
    teacher.click(f"Start round {number}")
    for phone, path in picks.items():
        phone.sees(f"Round {number}: pick a path")
        phone.click(path)


def test_a_whole_game(visit):
    with ExitStack() as stack:
        own_address, server = stack.enter_context(running(COMMAND))
        address = stack.enter_context(proxy(own_address)) + "/transit"
        teacher = visit(f"{address}/game")
        teacher.click("Start a class game")
        teacher.sees("Phones cannot reach this address")
        code = teacher.page.locator("#game-code").inner_text()
        link = f"{address}/join?code={code}"
        expect(teacher.page.locator("#game-address")).to_have_text(f"{address}/join")
        expect(teacher.page.get_by_alt_text("QR code")).to_have_attribute("src", invitation.qr_image(link))

        # One scans the QR code and one types the short code.
        first = visit(link, width=390)
        first.type("Nickname", NICKNAMES[0])
        second = visit(f"{address}/join", width=390)
        second.page.get_by_label("Code").fill(code.lower())
        second.type("Nickname", NICKNAMES[1])
        teacher.sees("2 players joined")
        play(teacher, 1, {first: UPPER, second: LOWER})
        teacher.click("End round 1")
        first.sees("In round 1 you took 51.0 min")

        # The short cut opens, a phone reloads after its pick, and the third arrives in mid-round.
        teacher.click("Open X")
        play(teacher, 2, {first: SHORT_CUT, second: SHORT_CUT})
        first.page.add_init_script(KEEP_SOCKET)
        first.page.reload()
        first.sees("Your pick is in")
        third = visit(link, width=390)
        third.type("Nickname", NICKNAMES[2])
        third.click(SHORT_CUT)
        teacher.sees("3 of 3 players picked")

        # The server dies with the round open, and all four screens find it again by themselves.
        server.kill()
        server.wait()
        for screen in (teacher, first, second, third):
            expect(screen.page.locator(CONNECTED)).to_have_count(0)
        server = subprocess.Popen([*COMMAND, str(urlsplit(own_address).port)])
        stack.callback(server.wait)
        stack.callback(server.kill)
        for screen in (teacher, first, second, third):
            screen.page.wait_for_selector(CONNECTED)
            screen.settle()
        teacher.click("End round 2")
        for phone in (first, second, third):
            phone.sees("In round 2 you took 61.5 min")
        teacher.sees("Mean 61.5 minutes, against 57.4 at equilibrium and 50.9 at best.")
        for chart in teacher.page.locator(".js-plotly-plot").all():
            expect(chart).to_be_in_viewport(ratio=1)

        # A fare is typed with no Enter, and the first phone is locked for a whole round.
        with locked(first):
            teacher.page.get_by_label("Fare", exact=True).fill("11")
            play(teacher, 3, {second: UPPER, third: SHORT_CUT})
            teacher.click("End round 3")
            third.sees("In round 3 you took 50.5 min + fare 11 = 61.5 min")
        first.sees("You did not ride in round 3")
        assert NICKNAMES[2] in third.page.locator("body").inner_text().replace("\u2060", "")
        assert not any(nickname in teacher.page.content() for nickname in NICKNAMES[:2])

        teacher.click("Finish")
        first.sees("The class's θ is")
        taken = pd.read_csv(io.BytesIO(teacher.download("Rounds (CSV)"))).query("taken == 1")
        assert taken.player.value_counts().to_dict() == {"Ada": 2, "'=1+1": 3, NICKNAMES[2]: 2}
        theta = teacher.page.get_by_role("button", name="Open Explore").inner_text().split()[-1]
        teacher.click("Open Explore")
        teacher.sees("Total cost")
        assert f"theta={theta}" in teacher.page.url and "fare.X=11" in teacher.page.url
