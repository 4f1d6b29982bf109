"""Braess's paradox: everyone knows the network, everyone chooses well, and everyone arrives later."""

from functools import cache

import pandas as pd
from scipy.optimize import brentq

import sample_networks
from explorer.state import links
from explorer.teaching.lessons.form import Lesson, Step
from solver_core import FINE, cause_of, solve

SHORT_CUT = ("A", "B", "C", "D")
NOTICED = 0.1  # minutes a trip: the harm fades with demand, and never quite ends


def harm(trips: float) -> float:
    """The minutes that the short cut adds to a trip, at so many trips an hour."""
    sample = sample_networks.load("braess")
    scenario = sample.with_demand_scale(trips / sample.demand.trips.sum())
    with_it = solve(scenario, FINE)
    without_it = solve(scenario.with_frequencies({"X": 0}), FINE)
    return with_it.minutes_per_trip - without_it.minutes_per_trip


@cache
def harm_by_demand() -> pd.DataFrame:
    """The `harm` over a range of demand that holds all of it."""
    demands = range(100, 1801, 50)
    return pd.DataFrame({"trips": demands, "minutes_added": map(harm, demands)})


@cache
def harmful_demand() -> tuple[float, float]:
    """The trips an hour at which the short cut starts to hurt, and at which its harm is no longer noticed.

    Each is a root, found by Brent's method on its own side of the demand at which the harm is worst.
    """
    table = harm_by_demand()
    least = table.trips.min()
    worst = table.trips[table.minutes_added.idxmax()]
    most = table.trips.max()
    starts = brentq(harm, least, worst, xtol=0.1)
    fades = brentq(lambda trips: harm(trips) - NOTICED, worst, most, xtol=0.1)
    return starts, fades


def _explain(before: Step, after: Step) -> str:
    paths = {path.stops: path for path in after.result.paths("A", "D").itertuples()}
    short = paths[SHORT_CUT]
    old = paths["A", "B", "D"]
    cause = cause_of(before.result.scenario, "X", "added", after.setting)
    trips = after.result.served
    low, high = harmful_demand()
    return (
        f"Every path took {before.value:.0f} minutes. Now {short.flow:.0f} riders take the short cut, crowd both small "
        f"lines, and need {short.cost:.1f}. Going back would not help: an old path also uses a small line, and now "
        f"takes {old.cost:.1f}.\n\nThis is **{cause.known_as}**: each rider ignores the delay that they cause. X adds "
        f"{after.value - before.value:.1f} minutes a trip, or {cause.informed / trips:.1f} with full knowledge. "
        f"With no crowding it *saves* {-cause.uncrowded / trips:.1f}.\n\nX hurts from about {round(low, -1):,.0f} to "
        f"{round(high, -1):,.0f} trips an hour. With fewer, it saves more time than crowding takes. "
        "With more, the small lines are so crowded that few take it."
    )


BRAESS = Lesson(
    title="4. A short cut",
    question=(
        "These riders know the network well. From A to D they have two equal paths, each with a quick but small line "
        "and a slow but roomy one. A short cut, X, joins the quick lines. **If X opens with 12 vehicles an hour, how "
        "long does a trip take?**"
    ),
    predictions=("Less time", "The same time", "More time"),
    control="X, vehicles an hour",
    quantity="Minutes a trip",
    settings=tuple(step / 2 for step in range(25)),
    start=0.0,
    end=12.0,
    link=lambda frequency: links.query_for("braess", frequencies={"X": frequency}),
    observe=lambda result: (result.minutes_per_trip, result.call_loads),
    explain=_explain,
    pair=("A", "D"),
    value_format=".1f",
)
