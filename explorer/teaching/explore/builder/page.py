"""Build your own on the page: the tables, with the parameters on one side and the diagram on the other."""

import hashlib
import json
from dataclasses import dataclass
from functools import partial
from secrets import token_hex
from typing import Any

import pandas as pd
import streamlit as st

import sample_networks
from explorer import navigation
from explorer.common import numbers
from explorer.common.charts import diagram
from explorer.common.controls import dials
from explorer.common.controls.bound import attempt, bound, guarded
from explorer.common.display import headline, network, output
from explorer.common.words import CHOICE_SET_LABELS, PARAMETER_LABELS, cost_unit, plain
from explorer.state import results, session
from explorer.teaching.explore.builder.bench import Bench
from explorer.teaching.explore.builder.reading import TITLES, scenario_of
from explorer.teaching.explore.builder.sheet import COLUMNS, Rows, Sheet, frame_of, rows_of
from solver_core import CHOICE_SETS, InputError, Scenario, TransitError, listing
from solver_core.notices import without_kinds

STARTS = {"": "Empty tables", **sample_networks.TITLES}
MAIN_PARAMETERS = ("theta", "crowding_scale", "crowding_exponent", "boarding_penalty", "wait_factor")
USES = {"Use this network": "explore", "Look for a paradox": "paradoxes"}
HELP = {
    "minutes": "Of riding, with no wait or crowding",
    "frequency": "Vehicles an hour; 0 closes the line",
    "places": "In one vehicle",
    "line": "Optional. Rows with the same name are one line with several stops. For a walk, type walk",
    "trips": "Riders an hour",
}
FIRST_STEPS = (
    "**The diagram appears here as you type.** Each row is a line that runs one way. The row `A  B  5  12  50` goes "
    "from A to B in 5 minutes, 12 times an hour, with 50 places in each vehicle.\n\n"
    "Or fill in from a sample, and change it."
)
ROW_HEIGHT = 28
MOST_ROWS_SHOWN = {"rides": 8, "trips": 4, "sections": 7}


def show() -> None:
    """Draw it in place of Explore's own content."""
    bench = Bench(session.current())
    network.make_room()
    with st.sidebar:
        _parameters(bench)
    with headline.title("Build your own network"):
        st.page_link(navigation.page("explore"), label="Back to Explore", icon=":material/arrow_back:")

    if "Mobi" in st.context.headers.get("User-Agent", ""):
        st.caption("The parameters are behind » at the top left.")

    left, right = st.columns([11, 10], gap="medium")
    with left:
        _start(bench)
        _tables(bench)
    with right:
        _outcome(bench)


def _parameters(bench: Bench) -> None:
    values = bench.sheet.parameters

    def field(name: str) -> None:
        label = PARAMETER_LABELS[name]
        store = partial(bench.set_parameter, name)
        if name == "choice_set":
            words = CHOICE_SET_LABELS.get
            bound(st.selectbox, label, f"build-{name}", values[name], store, options=CHOICE_SETS, format_func=words)
        else:
            hint = dials.THETA_HELP if name == "theta" else None
            bound(st.number_input, label, f"build-{name}", values[name], store, step=0.5, format="%g", help=hint)

    st.markdown("**Your network's parameters**")
    for name in MAIN_PARAMETERS:
        field(name)
    with st.expander("Advanced"):
        for name in PARAMETER_LABELS:
            if name not in MAIN_PARAMETERS:
                field(name)


def _start(bench: Bench) -> None:
    """The samples to fill in from, and the network's name."""

    def fill_in() -> None:
        chosen = st.session_state["build-start"]
        st.session_state["build-start"] = None
        if chosen is not None:
            bench.fill_in(chosen)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(
            "Fill in from",
            list(STARTS),
            index=None,
            format_func=STARTS.__getitem__,
            key="build-start",
            on_change=guarded(fill_in),
            placeholder="A sample",
        )
        bound(st.text_input, "Name", "build-name", bench.sheet.name, bench.set_name, max_chars=100)
    with st.container():
        if bench.can_put_back:
            st.button("Put back what I had typed", on_click=bench.put_back, icon=":material/undo:", type="tertiary")


def _tables(bench: Bench) -> None:
    st.markdown(f"**{TITLES['rides']}**, one way. Rows with the same *line* are joined.")
    _grid(bench, "rides")
    st.markdown(f"**{TITLES['trips']}** an hour")
    _grid(bench, "trips")
    with st.expander(f"{TITLES['sections']} (optional)"):
        st.caption("For the ride between two stops, on every line. One that no line offers is left out.")
        _grid(bench, "sections")


@dataclass
class _Grid:
    """Streamlit holds a grid's edits against the table that it started from, so that must not change."""

    widget_key: str
    start: pd.DataFrame
    rows: Rows  # as it held them last


def _grid(bench: Bench, table: str) -> None:
    """Draw one table, and keep what is typed. It starts anew if its rows were changed from elsewhere."""
    rows = bench.sheet.tables[table]
    grids: dict[str, _Grid] = st.session_state.setdefault("build-grids", {})
    grid = grids.get(table)
    if grid is None or grid.rows != rows or grid.widget_key not in st.session_state:
        one_to_type_in = [[None] * len(COLUMNS[table])]
        grid = _Grid(f"build-{table}-{token_hex(4)}", frame_of(table, rows or one_to_type_in), rows)
        grids[table] = grid

    edited = st.data_editor(
        grid.start,
        key=grid.widget_key,
        num_rows="dynamic",
        hide_index=True,
        column_config={name: _column(name, kind, table) for name, kind in COLUMNS[table].items()},
        row_height=ROW_HEIGHT,
        height=ROW_HEIGHT * MOST_ROWS_SHOWN[table] + 38,
        placeholder="",
    )
    grid.rows = rows_of(edited)
    if grid.rows != rows:
        bench.set_rows(table, grid.rows)


def _column(name: str, kind: type, table: str) -> Any:
    """Narrow enough for all the columns of rides to show beside the diagram."""
    make = st.column_config.TextColumn if kind is str else st.column_config.NumberColumn
    width = 7 * max(len(name), 4) + 28 if table == "rides" else None
    return make(name.replace("_", " "), help=HELP.get(name), width=width)


def _outcome(bench: Bench) -> None:
    """The buttons, what is still wrong, and the diagram. While a row is half typed, the last diagram stays."""
    sheet = bench.sheet
    if bench.drafts.problem:
        st.warning(f"**What you type will not outlast a reload.** {plain(bench.drafts.problem)}")
    if not sheet.tables["rides"]:
        st.session_state.pop("build-last", None)
        st.info(FIRST_STEPS)
        return

    try:
        scenario = _scenario(sheet)
    except InputError as error:
        _buttons(bench, None)
        st.warning(plain(error))
    else:
        st.session_state["build-last"] = scenario
        has_trips = scenario.demand.trips.any()
        _buttons(bench, scenario if has_trips else None)
        if not has_trips:
            st.info("Now add a row to Trips: from where, to where, and how many an hour.")
    if "build-last" in st.session_state:
        _preview(st.session_state["build-last"])


def _scenario(sheet: Sheet) -> Scenario:
    """The same object for the same sheet, so that its results are found in the cache."""
    text = json.dumps([sheet.name, sheet.tables, sheet.parameters, sheet.sample])
    key = ("typed network", hashlib.sha256(text.encode()).hexdigest())
    return results.remember(key, partial(scenario_of, sheet), lambda _: 20 * len(text))


def _buttons(bench: Bench, scenario: Scenario | None) -> None:
    """Each takes the network in hand, and goes on to a page. They are disabled without a `scenario`."""
    meaning = "Updates the project that you made from these tables" if bench.updates_project else None
    onward = ""
    with st.container(horizontal=True):
        for label, page in USES.items():
            kind: Any = "primary" if page == navigation.HOME else "secondary"
            if st.button(label, type=kind, disabled=not scenario, help=meaning):
                onward = page
    if onward and scenario:
        with attempt("Checking…"):
            bench.use(scenario)
            st.switch_page(navigation.page(onward), query_params=session.current().query())


def _preview(scenario: Scenario) -> None:
    if not diagram.fits(scenario.network):
        stops = numbers.counted(len(scenario.network.stop_ids), "stop")
        lines = numbers.counted(len(scenario.network.line_ids), "line")
        st.markdown(f"With {stops} and {lines}, it is too large for the diagram. Use it to see it on the map.")
        return
    try:
        result = results.equilibrium(scenario)
    except TransitError as error:
        st.warning(plain(error))
        return

    output.chart(diagram.network(result, result), "typed-network", own=False)
    if result.served:
        cost = f"{numbers.whole(result.total_cost)} {plain(cost_unit(scenario))}"
        st.markdown(f"Total cost: **{cost}** an hour, for {numbers.whole(result.served)} trips.")
    st.caption("The table's places are those of one vehicle, and the diagram's are those of an hour's vehicles.")
    headline.cautions(without_kinds(result.warnings, "inflated_transfers"))  # Explore has that one, with its remedy

    settings = scenario.table("sections").dropna(subset="minutes")
    if len(settings):
        rides = listing(f"{row.from_stop} → {row.to_stop}" for row in settings.itertuples())
        st.caption(f"The minutes of {plain(rides)} are set under {TITLES['sections']}, which overrules the lines' own.")
