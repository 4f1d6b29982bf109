"""The whole app under Streamlit's AppTest: a visitor who reads and presses, with no browser and no server.

A test takes the `open_app` fixture, and names things by the labels that a visitor sees:

    def test_the_network_survives_a_reload(open_app):
        app = open_app("paradoxes?network=braess")
        app.choose("Network", "Example I")
        assert app.reload().query["network"] == "example-1"

Every action redraws the page, and fails the test if the page raised an exception. A label matches whole if it can,
and otherwise in part. What AppTest cannot show (layout, focus, scripts, Back) belongs in tests/browser.
"""

import json
import os
import re
from contextlib import ExitStack
from pathlib import Path
from unittest.mock import patch
from urllib.parse import parse_qsl, urlencode, urlsplit

from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.proto.WidgetStates_pb2 import WidgetState
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.state.common import TESTING_KEY
from streamlit.testing.v1 import AppTest
from streamlit.testing.v1.element_tree import Widget
from streamlit.util import calc_hash

from explorer import internals, launch, navigation

SCRIPT = Path(launch.__file__).with_name("app.py")
LONGEST_REDRAW_SECONDS = 300  # the first one on a machine compiles the solver
AT_THE_MACHINE = internals.Connection("127.0.0.1", [("Host", "localhost:8501")])
COMPONENTS = BidiComponentManager()  # as on a server, one for all: AppTest would search every package for each visitor

PICKERS = ("selectbox", "radio", "multiselect", "button_group", "select_slider")
PROSE = ("title", "header", "subheader", "markdown", "caption", "text", "code", "error", "warning", "info", "success")


def visible(markdown):
    """Markdown as it reads on the page: no icons, colours, emphasis or escapes."""
    text = re.sub(r":material/\w+: ?", "", markdown)
    styled = re.compile(r"(?<!\\):[a-z-]+\[((?:\\.|[^\[\]\\])*)\]")
    while styled.search(text):
        text = styled.sub(r"\1", text)
    text = re.sub(r"(?<!\\)\*\*", "", text)
    return re.sub(r"\\([^\w\s])", r"\1", text).strip()


class App:
    """One browser tab at `address`, such as "plan?network=braess".

    `home` is the folder of the store. `local` says whether the visitor sits at the machine that runs the app.
    `opening` is what the command was started on: a `launch.Opening`.
    """

    def __init__(self, address="", *, home, local=True, opening=None, headers=None, cookies=None):
        self.home = home
        self.local = local
        self.opening = opening or launch.Opening()
        self.headers = headers or {}
        self.cookies = dict(cookies or {})
        self.test = AppTest.from_file(SCRIPT, default_timeout=LONGEST_REDRAW_SECONDS)
        self.test._bidi_component_manager = COMPONENTS
        self._held = {}  # by id, the states of the tabs, folds, grids and charts that AppTest cannot operate
        self._downloads = {}  # by id, the functions that make files
        self.go(address)

    # Moving about

    def go(self, address):
        """Go to a page in the same session, as the menu does."""
        parts = urlsplit(address)
        self.test._page_hash = calc_hash(parts.path.strip("/") or navigation.HOME)
        self.test.query_params = dict(parse_qsl(parts.query, keep_blank_values=True))
        return self.redraw()

    def follow(self, label):
        """Follow a link to another page."""
        link = self.find(label, "page_link").proto
        return self.go(f"{link.page}?{link.query_string}")

    def reload(self):
        """A new App at the same address and on the same store: all that a reload keeps."""
        scripts = "".join(node.proto.body for node in self.all("html"))
        cookies = self.cookies | dict(re.findall(r'document\.cookie = "(\w+)=(\w+);', scripts))
        browser = {"local": self.local, "headers": self.headers, "cookies": cookies}
        return App(self.address, home=self.home, opening=self.opening, **browser)

    def redraw(self):
        """Run the script once more, with whatever has been set."""
        states = self.test._tree.get_widget_states()
        states.widgets.extend(self._held.values())
        with self._surroundings():
            self.test._run(states)
        faults = ["\n".join([*fault.stack_trace, fault.message]) for fault in self.test.exception]
        assert not faults, "\n\n".join(faults)

        on_page = {_widget_id(node) for node in self.test}
        self._held = {name: state for name, state in self._held.items() if name in on_page}
        return self

    def _surroundings(self):
        """Stand in for the server: its store, its command line, the connection and the files on offer."""
        add_deferred = MediaFileManager.add_deferred

        def offer(manager, contents, *arguments, **named):
            file_id = add_deferred(manager, contents, *arguments, **named)
            self._downloads[file_id] = contents
            return file_id

        stack = ExitStack()
        stack.enter_context(patch.dict(os.environ, TRANSIT_EXPLORER_HOME=str(self.home)))
        stack.enter_context(patch.multiple(launch, opening=self.opening, private_server=self.local))
        stack.enter_context(patch.object(internals, "connection", lambda: AT_THE_MACHINE))
        stack.enter_context(patch("streamlit.runtime.context.ContextProxy.headers", self.headers))
        stack.enter_context(patch("streamlit.runtime.context.ContextProxy.cookies", self.cookies))
        stack.enter_context(patch.object(MediaFileManager, "add_deferred", offer))
        return stack

    # Reading

    @property
    def path(self):
        """The page in the address bar, such as "plan". Explore's is empty."""
        return self.test._registered_pages[self.test._finished_page_script_hash]["url_pathname"]

    @property
    def query(self):
        return dict(self.test.query_params)

    @property
    def address(self):
        return f"{self.path}?{urlencode(self.query, doseq=True)}"

    @property
    def state(self):
        """What `session.current()` gives the pages."""
        return self.test.session_state["session"]

    @property
    def text(self):
        """All the words on the page and in the sidebar, an element to a line. Grids and charts are left out."""
        return text_of(self.test)

    def texts(self, *kinds):
        """The words of each element of some kinds, such as "error", "warning" or "caption"."""
        return [_words(node) for node in self.all(*kinds)]

    def labels(self, *kinds):
        """The label of each element of some kinds, such as "button" or "tab". By default, of every widget."""
        nodes = self.all(*kinds) if kinds else [node for node in self.test if isinstance(node, Widget)]
        return [_label(node) for node in nodes]

    def all(self, *kinds):
        """AppTest's elements of some kinds: the page's first, and then the sidebar's."""
        return [node for node in self.test if node.type in kinds]

    def find(self, label, *kinds, nth=0):
        """AppTest's element with this label or key, among some kinds or else among the widgets."""
        nodes = self.all(*kinds) if kinds else [node for node in self.test if isinstance(node, Widget)]
        whole = [node for node in nodes if label in (_label(node), getattr(node, "key", None))]
        found = whole or [node for node in nodes if label in _label(node)]
        assert found, f"No {label!r} among {[_label(node) for node in nodes]}"
        return found[nth]

    def metric(self, label, nth=0):
        """A headline figure, as text."""
        return visible(self.find(label, "metric", nth=nth).value)

    def value(self, label, nth=0):
        return self.find(label, nth=nth).value

    def options(self, label, nth=0):
        return [visible(option) for option in self.find(label, *PICKERS, nth=nth).options]

    @property
    def tables(self):
        """Each grid's DataFrame."""
        return [node.value for node in self.all("dataframe", "table")]

    def chart(self, key):
        """The Plotly figure, as a dictionary, of the chart whose key holds `key`."""
        return json.loads(self._keyed(key, "plotly_chart").proto.spec)

    def download(self, label, nth=0):
        """The contents of the file behind a download button."""
        button = self.find(label, "download_button", nth=nth)
        return self._downloads[button.proto.deferred_file_id]()

    # Acting

    def press(self, label, nth=0):
        self.find(label, "button", nth=nth).click()
        return self.redraw()

    def set(self, label, value, nth=0):
        """Give a field, slider, tick box or picker a value. In a form, it waits for the form's button."""
        kinds = {node.type for node in self.test if isinstance(node, Widget)} - {"button", "download_button"}
        widget = self.find(label, *kinds, nth=nth)
        widget.set_value(value)
        return self._changed(widget)

    def choose(self, label, *options, nth=0):
        """Pick from a list by what it shows: one option, or several where it takes several."""
        picker = self.find(label, *PICKERS, nth=nth)
        shown = [_option(picker, option) for option in options]
        takes_several = isinstance(picker.value, list | tuple) and picker.type not in ("selectbox", "radio")
        self.test._session_state[TESTING_KEY][picker.id] = str  # AppTest would format what is formatted already
        picker.set_value(shown if takes_several else shown[0])
        return self._changed(picker)

    def upload(self, label, name, contents, nth=0):
        uploader = self.find(label, "file_uploader", nth=nth)
        uploader.set_value((name, contents, "application/octet-stream"))
        return self._changed(uploader)

    def open(self, label, nth=0):
        """Open a tab, fold or popover. One that is drawn whether open or not needs no opening."""
        block = self.find(label, "tab", "expander", "popover", nth=nth)
        if block.type != "tab":
            return self._send(block, bool_value=True)
        rows = self.all("tab_container")
        row = next(row for row in rows if any(tab is block for tab in row.children.values()))
        return self._send(row, string_value=block.label)

    def edit(self, key, *, cells=None, added=(), deleted=()):
        """Type in the grid whose key holds `key`: `cells` is {row: {column: value}}, `added` is [{column: value}]."""
        grid = self._keyed(key, "dataframe")
        edits = {"edited_rows": {}, "added_rows": [], "deleted_rows": []}
        if grid.proto.id in self._held:
            edits = json.loads(self._held[grid.proto.id].string_value)
        for row, values in (cells or {}).items():
            edits["edited_rows"].setdefault(str(row), {}).update(values)
        edits["added_rows"].extend(added)
        edits["deleted_rows"].extend(deleted)
        return self._send(grid, string_value=json.dumps(edits))

    def click_chart(self, key, **point):
        """Select a point, given as Plotly reports it (`customdata=…`), on the chart whose key holds `key`."""
        selection = {"points": [point], "point_indices": [point.get("point_index", 0)], "box": [], "lasso": []}
        return self._send(self._keyed(key, "plotly_chart"), string_value=json.dumps({"selection": selection}))

    def select_rows(self, key, *rows):
        """Select rows, by position, in the grid whose key holds `key`."""
        selection = {"rows": rows, "columns": [], "cells": []}
        return self._send(self._keyed(key, "dataframe"), string_value=json.dumps({"selection": selection}))

    def _keyed(self, key, kind):
        nodes = self.all(kind)
        found = [node for node in nodes if node.key == key] or [node for node in nodes if key in (node.key or "")]
        assert found, f"No {key!r} among {[node.key for node in nodes]}"
        return found[0]

    def _changed(self, widget):
        return self if widget.proto.form_id else self.redraw()

    def _send(self, node, **value):
        """Report a state as the browser would, if the server asked to be told."""
        name = _widget_id(node)
        if not name:
            return self
        self._held[name] = WidgetState(id=name, **value)
        return self.redraw()


def text_of(block):
    """The words in a part of the page, such as `app.test.sidebar` or a fold from `app.find`."""
    return "\n".join(filter(None, map(_words, block)))


def _message(node):
    """The part of Streamlit's message that describes this element."""
    if node.type in ("popover", "tab_container"):
        return getattr(node.proto, node.type)
    return getattr(node, "proto", None)


def _widget_id(node):
    return getattr(_message(node), "id", "")


def _label(node):
    return visible(getattr(_message(node), "label", ""))


def _words(node):
    if node.type in PROSE or node.type == "toast":
        return visible(node.value)
    if node.type == "unknown" or not hasattr(node, "proto"):
        return ""
    if node.type == "metric":
        return visible(f"{node.label} {node.value} {node.delta}")
    return _label(node)


def _option(picker, wanted):
    whole = [option for option in picker.options if visible(option) == wanted]
    found = whole or [option for option in picker.options if wanted in visible(option)]
    assert found, f"No {wanted!r} among {picker.options}"
    return found[0]
