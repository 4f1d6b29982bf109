"""The network on a page: a diagram if it is small, and else a map."""

import time

import streamlit as st

from explorer.common.charts import citymap, diagram
from explorer.common.charts.tiles import tiles
from explorer.common.display import output
from explorer.common.words import plain
from solver_core import Equilibrium, InputError, Scenario

HEAD_START = 0.08  # seconds for the browser to draw the diagram before the rest of the page competes with it
# On every redraw a tab searches its contents for the first thing that takes focus. This hint's icon ends the search
# before the hundreds of parts of the diagram.
HINT = "Each band is one line in one direction. Point at its middle for its riders and how full it is."
ROOM = """<style>
@media (min-width: 736px) { [data-testid="stMainBlockContainer"] { padding-left: 2rem; padding-right: 2rem; } }
[data-testid="stMain"] [data-testid="stVerticalBlock"] { gap: 0.3rem; }
[data-testid="stMain"] h1 { padding: 0 0 1rem; }
[data-testid="stMain"] :is(.stButton, .stPopover) button { min-height: 2rem; }
[data-testid="stMain"] [role="tabpanel"] { padding-top: 0.4rem; }
[data-testid="stMain"] .stProgress { margin-top: 0.5rem; }
</style>"""


def make_room() -> None:
    """Close up the page, so that the headline and the whole diagram fit a 1280×720 projector."""
    st.html(ROOM)


def streets(scenario: Scenario) -> bool:
    """Whether the visitor wants a street background. Nothing is fetched from elsewhere unless they do."""
    if not citymap.has_streets(scenario.network):
        return False
    try:
        note = f"Your browser then fetches map tiles from {tiles().host}."
    except InputError as error:
        st.warning(plain(error))
        return False
    return st.toggle("Street background", key="streets", help=plain(note), persist_state="session")


def draw(result: Equilibrium, baseline: Equilibrium, change: bool, on_streets: bool) -> None:
    """Draw the loads, or with `change` how they differ from the baseline's."""
    if diagram.fits(result.scenario.network) and not on_streets:
        output.chart(diagram.network(result, baseline, change), "network", hint=HINT)
        time.sleep(HEAD_START)
    else:
        output.chart(citymap.network(result, baseline, change, streets=on_streets), "network-map")
