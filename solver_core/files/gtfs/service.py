"""How many departures each pattern has in the window.

A pattern counts the departures from its first stop. In steady service that is right at every stop, since the vehicles
still on the road at the window's start stand in for those that are at its end. Where it is not, because a stop has
calls in the window and no such departure, or clearly more calls than them, the vehicles that set out earlier make up
the difference.

The first trips of a day may start part of the way along, at a hub where the feed cuts its trips in two. Those stand in
for whole trips that are counted already, and are not counted again.
"""

import numpy as np
import pandas as pd

from solver_core.files.gtfs.timetable.runs import leaving
from solver_core.files.gtfs.timetable.window import Window

CLEARLY_MORE = 0.25  # of a stop's departures, and over one: a single one is the luck of the window's edges
ROUNDING = 1e-6


def departures_of(
    runs: pd.DataFrame, calls: pd.DataFrame, patterns: pd.DataFrame, pieces: pd.DataFrame, window: Window
) -> pd.DataFrame:
    """For each pattern that serves the window: its `departures`, those of them that set out `earlier`, and `first`.

    `first` is the place in the pattern at which its line starts. That is 0, unless all its vehicles set out earlier:
    then the stops that they had all passed by the window's start are left out. `runs` and `calls` have a `pattern`,
    and `pieces` are the later pieces of joined trips.
    """
    own = leaving(runs, *window).groupby(runs.pattern).sum()
    own = _without_stand_ins(own, runs, patterns, pieces, window)
    passing = runs.merge(calls[["trip", "place", "stop", "after"]])
    start, end = (time - passing.after.to_numpy() for time in window)
    passing = passing.assign(called=leaving(passing, start, end), earlier=leaving(passing, start, window.start).clip(0))
    passing["earlier"] = passing[["earlier", "called"]].min(axis=1)
    by_place = passing.groupby(["pattern", "place"]).agg({"stop": "first", "called": "sum", "earlier": "sum"})
    by_place = by_place.reset_index()

    reached = by_place[by_place.called > ROUNDING].groupby("pattern").place.min()
    first = np.minimum(reached, by_place.groupby("pattern").place.max()[reached.index] - 1)
    by_place = by_place[by_place.place >= by_place.pattern.map(first)]
    visits = by_place.groupby(["pattern", "stop"])[["called", "earlier"]].max().reset_index()
    visits["own"] = visits.pattern.map(own)
    visits["way"] = visits.pattern.map(patterns.groupby(["label", "direction"]).ngroup())

    at_stop = visits.groupby(["way", "stop"])[["called", "own"]].transform("sum")
    allowed = np.maximum(1, CLEARLY_MORE * at_stop.own) * (at_stop.own > 0)
    visits["short"] = at_stop.called > at_stop.own + allowed + ROUNDING
    table = pd.DataFrame({"departures": own[first.index], "earlier": 0.0, "first": first})
    for _, way in visits[visits.way.isin(visits.way[visits.short])].groupby("way"):
        made_up = _made_up(way)
        table.loc[made_up.index, made_up.columns] = made_up
    return table[table.departures > ROUNDING]


def _without_stand_ins(
    own: pd.Series, runs: pd.DataFrame, patterns: pd.DataFrame, pieces: pd.DataFrame, window: Window
) -> pd.Series:
    """Each pattern's `own` departures, less those that a joined trip is already counted for.

    A joined trip that sets out in the window counts on all its pieces, even those that leave after it. Normally as many
    such pieces leave in the window on trips that set out before it. Any surplus comes off the trips that start there.
    """
    pieces = pieces.merge(runs[["trip", "day", "first", "pattern"]])
    if pieces.empty:
        return own
    counted = pieces["first"].between(*window, inclusive="left")
    happens = pieces.leaves.between(*window, inclusive="left")
    stretch = [pieces.pattern.map(patterns.label), pieces.sequence]
    surplus = (counted.astype(int) - happens).groupby(stretch).sum().clip(lower=0)

    starts_with = patterns.loc[own.index, ["label", "sequence"]]
    starting_there = own.groupby([starts_with.label, starts_with.sequence]).transform("sum")
    too_many = surplus.reindex(pd.MultiIndex.from_frame(starts_with), fill_value=0).to_numpy()
    return (own * (starting_there - too_many).clip(lower=0) / starting_there).fillna(0.0)


def _made_up(visits: pd.DataFrame) -> pd.DataFrame:
    """The `departures` of one direction's patterns once the `earlier` ones are added, the most needed first."""
    called, modelled = (visits.groupby("stop")[column].sum() for column in ("called", "own"))
    most = called.max() if called.max() > (1 + CLEARLY_MORE) * modelled.max() else modelled.max()
    lacking = called - modelled
    luck = (lacking - lacking.quantile(0.75, interpolation="higher")).clip(0, 1)  # a last call that few stops see
    wanted = called - luck * (modelled > 0)

    own = visits.groupby("pattern").own.first()
    earlier = pd.Series(0.0, own.index)
    useful = visits[visits.short & (visits.earlier > 0)]
    for pattern in useful.groupby("pattern").earlier.sum().sort_values(ascending=False, kind="stable").index:
        offered = useful[useful.pattern == pattern].set_index("stop").earlier
        earlier[pattern] = max(0.0, np.minimum(offered, (wanted - modelled)[offered.index]).max())
        modelled[visits.stop[visits.pattern == pattern]] += earlier[pattern]

    # A branch's earlier vehicles also run on the trunk, which must not get more than its busiest stop really sees.
    return pd.DataFrame({"departures": (own + earlier) * min(1.0, most / modelled.max()), "earlier": earlier})
