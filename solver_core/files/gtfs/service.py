"""How many departures each pattern has in the window.

A pattern's *own* departures are those from its first stop within the window. In steady service that count is right at
every stop: a bus that set out at 06:50 and passes at 07:10 is not counted, but one that sets out at 08:50 and passes at
09:10 is, and the two cancel. Two corrections deal with service that is not steady.

1. **Stand-ins.** The first trips of a day may start part of the way along, at a hub where the feed cuts its trips in
   two. They stand in for whole trips that are counted already, so they are not counted again.
2. **Earlier vehicles.** A stop may have calls in the window and no own departure, or clearly more calls than own
   departures, as when the last express set out at 06:50. Vehicles that set out earlier then make up the difference.
"""

import numpy as np
import pandas as pd

from solver_core.files.gtfs.timetable.runs import leaving, passing_in
from solver_core.files.gtfs.timetable.window import Window

CLEARLY_MORE = 0.25  # of a stop's own departures. One extra call is always allowed, as the luck of the window's edges
MOST_STOPS = 0.75  # a shortfall that this share of a direction's stops stay within is the direction's, and no luck
ROUNDING = 1e-6


def departures_of(
    runs: pd.DataFrame, calls: pd.DataFrame, patterns: pd.DataFrame, pieces: pd.DataFrame, window: Window
) -> pd.DataFrame:
    """The departures to model for each pattern that serves the window.

    Args:
        runs: The runs of departures, each with its trip's `pattern`.
        calls: Each `trip`'s calls, with their `place`, merged `stop`, and seconds `after` its departure.
        patterns: By pattern, its route's `label`, its `direction` and the number of its `sequence` of stops.
        pieces: The later pieces of joined trips, as in `Joined.pieces`.
        window: The time imported.

    Returns:
        By pattern, its `departures`, how many were added for vehicles that set out `earlier`, and `first`: the place
        in the pattern at which its line starts. That is 0 unless all its vehicles set out before the window.
    """
    own = leaving(runs, window.start, window.end).groupby(runs.pattern).sum()
    own = _without_stand_ins(own, runs, patterns, pieces, window)

    by_place = _calls_in_window(runs, calls, window)
    first = _first_places(by_place)
    on_the_line = by_place.place >= by_place.pattern.map(first)
    visits = _visits(by_place[on_the_line], own, patterns)

    table = pd.DataFrame({"departures": own[first.index], "earlier": 0.0, "first": first})
    short_ways = visits.way[visits.short]
    for _, visits_of_way in visits[visits.way.isin(short_ways)].groupby("way"):
        corrected = _with_earlier_vehicles(visits_of_way)
        table.loc[corrected.index, corrected.columns] = corrected
    return table[table.departures > ROUNDING]


def _without_stand_ins(
    own: pd.Series, runs: pd.DataFrame, patterns: pd.DataFrame, pieces: pd.DataFrame, window: Window
) -> pd.Series:
    """Each pattern's `own` departures, less those that a joined trip is already counted for.

    A joined trip that sets out in the window is counted on all its pieces, even one that leaves after the window.
    Normally as many such pieces leave within the window, on trips that set out before it and are not counted. Where
    fewer do, the stretch that the piece covers has a surplus, which comes off the trips that start on that stretch.
    """
    if pieces.empty:
        return own
    pieces = pieces.merge(runs[["trip", "day", "first", "pattern"]])
    if pieces.empty:
        return own

    # A stretch is one route's sequence of stops.
    is_counted = pieces["first"].between(window.start, window.end, inclusive="left")
    leaves_in_window = pieces.leaves.between(window.start, window.end, inclusive="left")
    stretch_of_piece = [pieces.pattern.map(patterns.label), pieces.sequence]
    overcount = is_counted.astype(int) - leaves_in_window
    surplus_by_stretch = overcount.groupby(stretch_of_piece).sum().clip(lower=0)

    # The patterns that start on a stretch give up its surplus in proportion to their departures.
    first_stretch = patterns.loc[own.index, ["label", "sequence"]]
    starting_there = own.groupby([first_stretch.label, first_stretch.sequence]).transform("sum")
    surplus = surplus_by_stretch.reindex(pd.MultiIndex.from_frame(first_stretch), fill_value=0).to_numpy()
    remaining = (starting_there - surplus).clip(lower=0)
    return (own * remaining / starting_there).fillna(0.0)


def _calls_in_window(runs: pd.DataFrame, calls: pd.DataFrame, window: Window) -> pd.DataFrame:
    """What really happens at each `place` of each `pattern`.

    That is its `stop`, how often it is `called` at within the window, and how many of those calls are by vehicles that
    set out `earlier` than the window.
    """
    passing = runs.merge(calls[["trip", "place", "stop", "after"]])
    passing["called"] = passing_in(passing, window.start, window.end)

    earliest_departure = window.start - passing.after.to_numpy()  # that gets here after the window opens
    set_out_earlier = leaving(passing, earliest_departure, window.start).clip(lower=0)
    passing["earlier"] = np.minimum(set_out_earlier, passing.called)

    by_place = passing.groupby(["pattern", "place"]).agg({"stop": "first", "called": "sum", "earlier": "sum"})
    return by_place.reset_index()


def _first_places(by_place: pd.DataFrame) -> pd.Series:
    """For each pattern that calls in the window, the first place at which it does, but early enough to leave a hop."""
    first_called = by_place[by_place.called > ROUNDING].groupby("pattern").place.min()
    last_place = by_place.groupby("pattern").place.max()[first_called.index]
    return np.minimum(first_called, last_place - 1)


def _visits(by_place: pd.DataFrame, own: pd.Series, patterns: pd.DataFrame) -> pd.DataFrame:
    """One row for each `pattern` and `stop`, to set the real calls against those that would be modelled.

    To `called` and `earlier` it adds the pattern's `own` departures and its `way`, which numbers a route's direction.
    `short` marks the stops at which the patterns of a way together have clearly too few own departures.
    """
    visits = by_place.groupby(["pattern", "stop"])[["called", "earlier"]].max().reset_index()  # a loop counts once
    way_of_pattern = patterns.groupby(["label", "direction"]).ngroup()
    visits["own"] = visits.pattern.map(own)
    visits["way"] = visits.pattern.map(way_of_pattern)

    at_stop = visits.groupby(["way", "stop"])[["called", "own"]].transform("sum")
    allowance = np.maximum(1, CLEARLY_MORE * at_stop.own).where(at_stop.own > 0, 0.0)
    visits["short"] = at_stop.called > at_stop.own + allowance + ROUNDING
    return visits


def _with_earlier_vehicles(visits: pd.DataFrame) -> pd.DataFrame:
    """The `departures` of one way's patterns once `earlier` vehicles are added, from that way's `_visits`.

    The method is greedy. Patterns take turns, the one with most earlier calls at short stops first. Each adds what its
    neediest short stop still lacks, but no more than it has earlier vehicles there.
    """
    called = visits.groupby("stop").called.sum()
    modelled = visits.groupby("stop").own.sum()
    wanted = _calls_wanted(called, modelled)
    ceiling = modelled.max()
    if called.max() > (1 + CLEARLY_MORE) * ceiling:
        ceiling = called.max()

    own = visits.groupby("pattern").own.first()
    earlier = pd.Series(0.0, own.index)
    useful = visits[visits.short & (visits.earlier > 0)]
    usefulness = useful.groupby("pattern").earlier.sum()
    for pattern in usefulness.sort_values(ascending=False, kind="stable").index:
        offered = useful[useful.pattern == pattern].set_index("stop").earlier
        lacking = (wanted - modelled)[offered.index]
        earlier[pattern] = max(0.0, np.minimum(offered, lacking).max())
        stops_of_pattern = visits.stop[visits.pattern == pattern]
        modelled[stops_of_pattern] += earlier[pattern]

    # A branch's earlier vehicles also run on the trunk, which must not get more than its busiest stop really sees.
    scale = min(1.0, ceiling / modelled.max())
    return pd.DataFrame({"departures": (own + earlier) * scale, "earlier": earlier})


def _calls_wanted(called: pd.Series, modelled: pd.Series) -> pd.Series:
    """The calls to aim for at each stop: the real ones, less up to one that only a few stops catch in the window.

    A stop with no modelled departure is spared that cut, since one call may be all the service that it has.
    """
    lacking = called - modelled
    usually_lacking = lacking.quantile(MOST_STOPS, interpolation="higher")
    luck = (lacking - usually_lacking).clip(0, 1)
    return called - luck.where(modelled > 0, 0.0)
