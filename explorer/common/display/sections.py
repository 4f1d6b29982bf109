"""An equilibrium as the paper tabulates it, by section, and all its tables to download."""

from functools import partial

import numpy as np
import streamlit as st

from explorer.common.charts import routes
from explorer.common.controls import linked
from explorer.common.display import output
from explorer.common.words import cost_unit, stop_label
from explorer.state.session import Session
from solver_core import TABLES, Equilibrium, result_csv

MOST_ROWS = 5000
LEAST_RIDERS = 0.5  # an hour, for a section to count as used
PAPER_NOTES = {
    "example-1": "As shipped, this is the paper's Table 2, with θ per minute and everyone on board counted as "
    "competing flow. S1 alone leaves the others out, as the paper's figure for it does."
}
"""By a sample's key."""


def show(state: Session, result: Equilibrium) -> None:
    """Draw the downloads, the sections, the approach probabilities, and any pairs that have no path."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("At full precision:", width="content")
        for name in TABLES:
            output.save(f"{name}.csv", f"{name}.csv", partial(result_csv, result, name), type="tertiary")
    _sections(result)
    if state.key in PAPER_NOTES:
        st.caption(PAPER_NOTES[state.key])
    _approaches(result)
    if result.unserved:
        _unserved(result)


def _section_columns(result: Equilibrium) -> dict[str, str]:
    """The headings of the columns that say which section a row is. Few networks name their sections."""
    name = {"name": "Section"} if result.sections.name.any() else {}
    return {**name, "from_stop": "From", "to_stop": "To", "lines": "Lines"}


def _sections(result: Equilibrium) -> None:
    sections = result.sections
    used = (sections.flow >= LEAST_RIDERS).sum()
    st.markdown(f"A section is one ride or one walk. {used:,} of {len(sections):,} have riders.")

    columns = _section_columns(result)
    columns["flow"] = "Riders/h"
    for part, word in routes.PARTS.items():
        if sections[f"{part}_minutes"].any():
            columns[f"{part}_minutes"] = f"{word}, min"
    columns["cost"] = f"Cost, {cost_unit(result.scenario)}"

    if len(sections) > MOST_ROWS:
        sections = sections.nlargest(MOST_ROWS, "flow")
        st.caption(f"These are the busiest {MOST_ROWS:,}. The download has them all.")
    output.table(sections.sort_values("name", kind="stable"), columns)


def _approaches(result: Equilibrium) -> None:
    """The paper's approach probabilities, for a destination that the visitor picks."""
    st.subheader("Approach probabilities", anchor=False)
    stops = result.scenario.network.stop_ids
    destinations = result.scenario.demand.destination
    where_trips_end = stops[np.unique(destinations[destinations >= 0])]
    destination = linked.choice(
        "Of the riders at a stop, the share who take each section, when bound for",
        "explore.destination",
        list(dict.fromkeys([*where_trips_end, *stops])),
        format_func=partial(stop_label, result.scenario),
    )

    approaches = result.approach_probabilities(destination)
    shown = approaches.nlargest(MOST_ROWS, "probability").sort_index()
    output.table(shown, {**_section_columns(result), "probability": "Probability"}, digits=4)
    output.download("Approach probabilities (CSV)", "approach-probabilities", lambda: approaches, type="tertiary")


def _unserved(result: Equilibrium) -> None:
    st.subheader("Pairs with no path", anchor=False)
    lost = result.od.query("not served and origin != destination and trips > 0")
    output.table(lost.nlargest(MOST_ROWS, "trips"), {"origin": "From", "destination": "To", "trips": "Trips/h"})
