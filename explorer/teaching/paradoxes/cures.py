"""The cures of a cost paradox, each tried where the paradox is largest."""

from typing import NamedTuple

import pandas as pd

from explorer.common import numbers
from explorer.common.charts.style import GAIN, LOSS, Chart, signed_bars
from explorer.common.words import cost_unit, line_label
from solver_core import ParadoxStudy, Progress, Scenario, each, try_cures

LABELS = {
    "none": "No cure",
    "informed": "Inform riders",
    "charged": "Charge crowding",
    "both": "Both of those",
    "fare": "Best fare",
    "closed": "Close the line",
}
WORDS = {  # for the middle of a sentence
    "informed": "informing riders",
    "charged": "charging for crowding",
    "both": "informing and charging together",
    "fare": "a fare of {fare} on the line",
    "closed": "closing the line",
}


class Tried(NamedTuple):
    """Every cure, at one frequency of a line."""

    line: str
    frequency: float
    needed: bool  # whether the line does harm there
    comparable: bool  # whether the same trips are served without it
    fare: float  # the best
    table: pd.DataFrame  # cure, total_cost, change (from the line closed), revenue, works, converged


def tried(scenario: Scenario, study: ParadoxStudy, progress: Progress) -> list[Tried]:
    """The cures for each cause in the study. A cause of both kinds of paradox is tried where the line does harm."""
    frequencies: dict[str, float] = {}
    for paradox in sorted(study.causes, key=lambda paradox: paradox.kind != "added"):
        cause = study.causes[paradox]
        frequencies.setdefault(cause.name, cause.frequency)
    return [_at(scenario, study.line, at, report) for at, report in each(list(frequencies.values()), progress)]


def _at(scenario: Scenario, line: str, frequency: float, progress: Progress | None) -> Tried:
    cures = try_cures(scenario.with_frequencies({line: frequency}), line, progress)
    rows = []
    for name, (result, works) in {"none": (cures.as_it_is, False), **cures.tried}.items():
        change = result.total_cost - cures.closed.total_cost
        rows.append((name, result.total_cost, change, result.revenue, works, result.usable))
    table = pd.DataFrame(rows, columns=["cure", "total_cost", "change", "revenue", "works", "converged"])
    return Tried(line, frequency, cures.needed, cures.closed.served == cures.as_it_is.served, cures.fare, table)


def chart(found: Tried, scenario: Scenario) -> Chart:
    """A bar for each cure: total cost against the line closed, or against no cure if riders cannot do without it."""
    fare = numbers.price(round(found.fare, 2), scenario.currency)
    table = found.table[found.table.converged]
    if found.comparable:
        values = table.change
        title = "Against closing"
    else:
        table = table[table.cure != "closed"]
        values = table.total_cost - found.table.total_cost.iloc[0]
        title = "Against no cure"

    rows = []
    for row in table.itertuples():
        is_judged = found.needed and row.cure != "none"
        mark = (": works" if row.works else ": fails") if is_judged else ""
        rows.append(LABELS[row.cure] + mark)
    digits = 0 if values.abs().max() >= 1000 else 2
    drawn = signed_bars(rows, list(values), f"{title}, {cost_unit(scenario)}/h", digits=digits)
    drawn["layout"]["height"] = 330
    if found.needed:  # a cure may work and yet cost a hair more than closing the line
        drawn["data"][0]["marker"]["color"] = [GAIN if works else LOSS for works in table.works]
    return Chart(drawn, _finding(found, scenario, fare), lambda: found.table)


def _finding(found: Tried, scenario: Scenario, fare: str) -> str:
    where = f"{line_label(scenario, found.line)} at {numbers.rate(found.frequency)} an hour"
    table = found.table.set_index("cure")
    if not table.converged[["none", "closed"]].all():
        return f"The cures for {where} cannot be judged, since a solve did not converge."
    if not found.comparable:
        return f"Some riders have no other path than {where}, so no cure can be judged against closing it."
    if not found.needed:
        return f"With {where} total cost is no higher than without it, so it needs no cure. This is what each would do."

    cures = table.drop("none")
    groups = {"Works": cures.works, "Fails": ~cures.works & cures.converged, "Not converged": ~cures.converged}
    sentences = [f"A cure for {where} works if total cost is then no higher than without the line."]
    for heading, among in groups.items():
        if among.any():
            sentences.append(f"{heading}: {', '.join(WORDS[name].format(fare=fare) for name in cures.index[among])}.")
    return " ".join(sentences)
