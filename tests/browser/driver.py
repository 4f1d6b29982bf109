"""The real app in a process of its own, and a visitor to it."""

import os
import re
import select
import socket
import socketserver
import subprocess
import sys
import threading
import time
from contextlib import contextmanager, suppress
from pathlib import Path

from playwright.sync_api import expect
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from explorer.navigation import GROUPS, TITLES

MENUS = {TITLES[name]: group for group, names in GROUPS.items() for name in names if name in TITLES}
PATIENCE = int(os.environ.get("BROWSER_PATIENCE", 120_000))  # milliseconds: a first page may wait for the compiler
expect.set_options(timeout=PATIENCE)


@contextmanager
def running(command):
    """Run `command` with a free loopback port appended; yield its address and process."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    process = subprocess.Popen([*map(str, command), str(port)])
    try:
        while True:
            assert process.poll() is None, "the server ended"
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}", process
    finally:
        process.kill()
        process.wait()


def running_app(*arguments):
    return running([sys.executable, "-m", "explorer", "app", *arguments, "--no-browser", "--port"])


@contextmanager
def proxy(address, header=""):
    """A relay on another port that passes on `Host` as it came, and adds `header` if given; yield its address.

    A browser's own extra headers will not do, since it leaves them off the request that opens a websocket.
    """
    request_line_end = b" HTTP/1.1\r\n"
    added = f"{header}\r\n".encode() if header else b""

    class Relay(socketserver.BaseRequestHandler):
        def handle(self):
            with suppress(OSError), socket.create_connection(("127.0.0.1", int(address.rpartition(":")[2]))) as app:
                other = {self.request: app, app: self.request}
                while data := (source := select.select(list(other), [], [])[0][0]).recv(65536):
                    if source is self.request:
                        data = data.replace(request_line_end, request_line_end + added, 1)
                    other[source].sendall(data)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Relay) as server:
        server.daemon_threads = True
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_address[1]}"
        finally:
            server.shutdown()


class Redraws:
    """Whether the server still owes the browser a redraw, from the messages that pass between them."""

    def __init__(self, page):
        self.connection = None
        self.asked = False  # for a redraw that has not begun
        self.running = False
        page.on("websocket", self._connected)

    @property
    def owed(self):
        return self.asked or self.running

    def _connected(self, connection):
        self.connection = connection
        connection.on("framesent", self._sent)
        connection.on("framereceived", self._received)
        connection.on("close", self._closed)

    def _sent(self, frame):
        if BackMsg.FromString(frame).HasField("rerun_script"):
            self.asked = True

    def _received(self, frame):
        message = ForwardMsg.FromString(frame)
        if message.HasField("new_session"):
            self.asked = False
            self.running = True
        elif message.HasField("script_finished"):
            self.running = message.script_finished == ForwardMsg.FINISHED_EARLY_FOR_RERUN

    def _closed(self, connection):
        if connection is self.connection:
            self.asked = False
            self.running = False


class Visitor:
    def __init__(self, browser, address, width=1280):
        context = browser.new_context(viewport={"width": width, "height": 720})
        context.set_default_timeout(PATIENCE)
        context.add_init_script(path=Path(__file__).with_name("quiet.js"))
        self.page = context.new_page()
        self.faults = []
        self.redraws = Redraws(self.page)
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.route(re.compile(r"^https?://(?!127\.0\.0\.1)"), self._refuse)
        self.page.goto(address)
        expect(self.page.locator("h1")).to_be_visible()
        self.settle()

    def _refuse(self, route):
        self.faults.append(route.request.url)
        route.abort()

    def settle(self):
        """Wait until the browser has nothing left to send, and has drawn the server's answer to all that it sent."""
        while True:
            self.page.wait_for_function("isQuiet()")
            if not self.redraws.owed:
                return
            self.redraws.connection.wait_for_event("framereceived", lambda _: not self.redraws.owed)

    def go(self, title):
        """To a page, by the menu."""
        self.page.get_by_test_id("stTopNavSection").filter(has_text=MENUS[title]).last.click()
        self.page.get_by_role("menuitem", name=title, exact=True).click()
        self.settle()

    def sees(self, words):
        expect(self.page.get_by_test_id("stMain")).to_contain_text(words)

    def figure(self, label):
        return self.page.get_by_test_id("stMetric").filter(has_text=label).get_by_test_id("stMetricValue").first

    def reads(self, label, value):
        expect(self.figure(label)).to_have_text(value)
        self.settle()

    def click(self, name, role="button"):
        if role == "link" and name in MENUS:
            self.go(name)
            return
        self.page.get_by_role(role, name=name).first.click()
        self.settle()

    def tick(self, words):
        self.page.get_by_text(words, exact=True).first.click()
        self.settle()

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label).first
        box.click()
        box.fill(option)
        exact = self.page.get_by_role("option", name=option, exact=True)
        expect(self.page.get_by_role("option", name=option).first).to_be_visible()
        (exact if exact.count() else self.page.get_by_role("option", name=option)).first.click()
        self.settle()

    def offered(self, label):
        """The options of a picker."""
        self.page.get_by_role("combobox", name=label).first.click()
        expect(self.page.get_by_role("option").first).to_be_visible()
        options = self.page.get_by_role("option").all_inner_texts()
        self.page.keyboard.press("Escape")
        return options

    def type(self, label, text):
        field = self.page.get_by_label(label).and_(self.page.locator("input")).first
        field.fill(str(text))
        field.press("Enter")
        self.settle()

    def slide(self, label, *keys):
        for key in keys:
            self.page.get_by_role("slider", name=label).first.press(key)
            self.settle()

    def download(self, name):
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=name).first.click()
        return Path(started.value.path()).read_bytes()

    def upload(self, label, name, data):
        box = self.page.get_by_test_id("stFileUploader").filter(has_text=label)
        box.locator("input[type=file]").set_input_files(
            {"name": name, "mimeType": "application/octet-stream", "buffer": data}
        )
        expect(box).to_contain_text(name[:5])
        self.settle()

    def _grid(self):
        return self.page.get_by_test_id("stMain").get_by_test_id("stDataFrame").locator("visible=true").first

    def _cell(self, row, across):
        grid = self._grid()
        grid.scroll_into_view_if_needed()
        box = grid.bounding_box()
        return box["x"] + across * box["width"], box["y"] + 33 * (row + 1.5)

    def fill_cell(self, row, across, text):
        """Grids are drawn on a canvas, so a cell is found by its row and how far across it is."""
        field = self.page.locator(".gdg-input")
        for _ in range(20):  # the first click that the grid hears selects the cell, and the next opens it
            self.page.mouse.click(*self._cell(row, across), delay=50)
            self.settle()
            if field.count():
                break
        field.fill(text)
        self.settle()
        self.page.keyboard.press("Enter")
        self.settle()

    def paste_rows(self, rows):
        self.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        self.page.evaluate("text => navigator.clipboard.writeText(text)", "\n".join(rows))
        self.settle()
        cells = self._grid().locator("td")  # the canvas's copy for screen readers
        texts = [text for row in rows for text in row.split("\t")]
        for _ in range(20):  # a click adds a row, selects its first cell or opens it, and only a selected cell pastes
            self.page.mouse.click(*self._cell(0, 0.15), delay=50)
            self.settle()
            if self.page.locator(".gdg-input").count():
                self.page.keyboard.press("Escape")
                self.settle()
            self.page.keyboard.press("Control+V")
            self.settle()
            if cells.all_text_contents() == texts:
                break
        expect(cells).to_have_text(texts)
