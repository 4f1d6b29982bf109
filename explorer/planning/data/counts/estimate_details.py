"""What an estimate of demand found: two sentences, its cautions, and the rest in a fold."""

from collections.abc import Collection

import pandas as pd
import streamlit as st

from explorer.common import numbers
from explorer.common.display import output
from explorer.common.words import COUNT_LABELS, route_label
from solver_core import Estimate, listing
from solver_core.estimation.fit import Fit


def summary(estimate: Estimate) -> str:
    """How many riders it found, and how far to trust it, as Markdown.

    Any estimate fits the counts that made it, so the fit on counts that were held out stands beside that.
    """
    riders = numbers.counted(estimate.validation.result.demand, "rider", numbers.rounded)
    found = f"The counts suggest **{riders} an hour**."
    own = _misses(estimate.validation.fit)
    held_out = _misses(estimate.held_out)
    test = f"{held_out} off counts that it had not seen" if held_out else "was not tested on others"
    return f"{found} It is typically {own} off the counts that made it, and {test}."


def _misses(fits: dict[str, Fit]) -> str:
    """The least and the most typical miss among the kinds of count, as in "7 to 13%". Empty if there is none."""
    misses = [round(fit.rmse_percent) for fit in fits.values() if fit.rmse_percent is not None]
    if not misses:
        return ""
    if min(misses) == max(misses):
        return f"{misses[0]}%"
    return f"{min(misses)} to {max(misses)}%"


def cautions(estimate: Estimate, said_already: Collection[str]) -> list[str]:
    """What limits the estimate's worth."""
    notes: list[str] = [warning for warning in estimate.warnings if warning not in said_already]
    guessed = [route_label(estimate.scenario, route) for route in estimate.guessed_routes]
    if guessed:
        routes = numbers.counted(len(guessed), "route")
        notes.append(f"The counts say too little of {routes}, where riders are a guess: {listing(guessed, 3)}.")
    return notes


def fold(estimate: Estimate) -> None:
    """The estimate's other figures, and its table to download."""
    with st.expander("The estimate in detail"):
        st.markdown(_riders(estimate))
        _fit_table(estimate)
        if estimate.guessed_routes:
            st.markdown("These routes are given what the counted ones carry for the same service:")
            names = [route_label(estimate.scenario, route) for route in estimate.guessed_routes]
            output.table(pd.DataFrame({"route": names}), {"route": "Route"})
        _what_moved(estimate)

        def table() -> pd.DataFrame:
            return estimate.scenario.table("demand").assign(estimated_demand=True)

        output.download("Demand (CSV)", "estimated-demand", table, own=False, type="tertiary")


def _riders(estimate: Estimate) -> str:
    boardings = numbers.hundredths(estimate.validation.result.boardings_per_trip)
    distance = f" and rides {numbers.tenths(estimate.trip_km)} km" if estimate.trip_km else ""
    words = f"On average a rider boards {boardings} times{distance}. The estimate has {estimate.pairs:,} pairs of stops"
    if estimate.unbounded:
        return f"{words}, kept of {estimate.candidates:,} to stay quick."
    return f"{words}."


def _fit_table(estimate: Estimate) -> None:
    """By kind of count, the typical miss in each test that was made, and how far the total is off."""
    own = estimate.validation.fit
    tests = {
        "% off, on its own counts": own,
        "% off, on counts held out": estimate.held_out,
        "% off, with all pairs": estimate.unbounded,
    }
    table = pd.DataFrame({"Kind": [COUNT_LABELS[kind] for kind in own]}, index=list(own))
    table["Counts"] = [fit.count for fit in own.values()]
    for heading, fits in tests.items():
        if fits:
            table[heading] = pd.Series({kind: fit.rmse_percent for kind, fit in fits.items()}, dtype=float)
    ratios = pd.Series({kind: fit.ratio for kind, fit in own.items()}, dtype=float)
    table["Total, % of counted"] = 100 * ratios
    output.table(table, {heading: heading for heading in table.columns}, digits=1)
    if estimate.held_out:
        st.caption(
            "A fifth of the counts were held out of a second estimate, to show how well it guesses the uncounted."
        )


def _what_moved(estimate: Estimate) -> None:
    """If a demand was adjusted: by how much in all, and the pairs that moved most."""
    changes = estimate.changes
    moved = estimate.moved
    if changes is None or moved is None:
        return
    added = numbers.whole(changes.change.clip(lower=0).sum())
    removed = numbers.whole(-changes.change.clip(upper=0).sum())
    before = numbers.whole(changes.before.sum())
    st.markdown(
        f"To the {before} riders an hour before, {added} were added and {removed} taken away. These moved most:"
    )

    network = estimate.scenario.network
    names = dict(zip(network.stop_ids, network.stop_names, strict=True))
    origins = [names.get(stop, stop) for stop in moved.origin]
    destinations = [names.get(stop, stop) for stop in moved.destination]
    labels = {"origin": "From", "destination": "To", "before": "Before", "after": "After", "change": "Change"}
    output.table(moved.assign(origin=origins, destination=destinations), labels, digits=1)
