"""Finding the stops whose coordinates cannot be true, from the speeds at which vehicles would have to reach them.

A hop that is too fast has a wrong time, or a wrong place at one end. The hops round it tell which. A stop is to blame
if vehicles go too fast both to it and from it, and could make the journey easily without it.
"""

from typing import NamedTuple

import pandas as pd

from solver_core.files.gtfs.findings import Findings
from solver_core.files.gtfs.reading.values import DAY

ROUNDING = 60  # seconds by which a timetable in whole minutes can shorten a hop
FLYING = 1_000  # km/h. A trip's first or last stop has one hop to show for it, which must be this fast
MOST_NAMES_AT_A_POINT = 4


class _Hops(NamedTuple):
    """What the speeds say about each call."""

    too_fast_in: pd.Series
    too_fast_out: pd.Series
    to_blame: pd.Series


def misplaced_platforms(
    platforms: pd.DataFrame, places: pd.DataFrame, parent: pd.Series, calls: pd.DataFrame, findings: Findings
) -> pd.Series:
    """For each platform, whether it cannot be where the feed says.

    Args:
        platforms: By stop id, its `name`, `lon` and `lat`.
        places: By stop id, its point in metres.
        parent: By stop id, its parent_station as the feed gives it.
        calls: Each `trip`'s calls in order, with their `stop_id`, `time` and `top_speed`.
        findings: Is told of these platforms, of doubtful ones, and of impossible hops that no platform explains.
    """
    calls = calls[calls.time.notna() & calls.stop_id.map(platforms.lon).notna()]
    hops = _judge_hops(calls, places)

    def at_most_calls(flags: pd.Series) -> pd.Series:
        """For each platform, whether over half of the calls at it are flagged."""
        return flags.groupby(calls.stop_id).mean().reindex(platforms.index) > 0.5

    # A feed may put all the stops that it has no place for at one point. One of them with fast hops gives them away.
    same_point = [platforms.lon, platforms.lat]
    name_or_station = platforms.name.mask(parent != "", parent)
    names_at_point = name_or_station.groupby(same_point).transform("nunique")
    has_fast_hops = at_most_calls(hops.too_fast_in | hops.too_fast_out)
    point_has_fast_hops = has_fast_hops.groupby(same_point).transform("any").fillna(False).astype(bool)
    at_placeholder = (names_at_point > 1) & point_has_fast_hops

    misplaced = at_most_calls(hops.to_blame) | at_placeholder
    findings.warn(
        "misplaced_stops",
        "Stops whose coordinates are a placeholder or a mistake, since no vehicle could get there in time",
        platforms.index[misplaced],
        "They were kept without coordinates or walks. Correct stops.txt.",
    )
    findings.warn(
        "shared_coordinates",
        "Stops with different names at exactly the same coordinates",
        platforms.index[(names_at_point > MOST_NAMES_AT_A_POINT) & ~misplaced],
        "They were taken as one place. If the coordinates are a placeholder, correct stops.txt.",
    )

    well_placed = ~calls.stop_id.isin(platforms.index[misplaced])
    unexplained = hops.too_fast_in & well_placed & _at_previous_call(well_placed)
    findings.warn(
        "impossibly_fast_hops",
        "Hops at an impossible speed for their mode",
        calls.stop_id.shift()[unexplained] + " to " + calls.stop_id[unexplained],
        "They were kept. Check their times, and their stops' coordinates.",
    )
    return misplaced


def _judge_hops(calls: pd.DataFrame, places: pd.DataFrame) -> _Hops:
    """Test the speeds round each of `calls`, which all have a time and a place."""
    trip = calls.trip
    place_of_call = places.loc[calls.stop_id].set_axis(calls.index)

    def speed_from(calls_back: int) -> pd.Series:
        """Km/h in a straight line from an earlier call of the trip. With no such call it is NaN, and passes no test."""
        metres = (place_of_call.groupby(trip).diff(calls_back) ** 2).sum(axis=1) ** 0.5
        seconds = calls.time.groupby(trip).diff(calls_back) % DAY + ROUNDING
        return 3.6 * metres / seconds

    speed_in = speed_from(1)
    too_fast_in = speed_in > calls.top_speed
    possible_in = speed_in <= calls.top_speed
    flying_in = speed_in > FLYING
    too_fast_out = _at_next_call(too_fast_in)
    possible_out = _at_next_call(possible_in)
    possible_if_skipped = _at_next_call(speed_from(2) <= calls.top_speed)

    is_first_call = ~trip.duplicated()
    is_last_call = ~trip.duplicated(keep="last")
    far_on_the_way = too_fast_in & too_fast_out & possible_if_skipped
    far_start = is_first_call & _at_next_call(flying_in) & _at_next_call(possible_out)
    far_end = is_last_call & flying_in & _at_previous_call(possible_in)
    return _Hops(too_fast_in, too_fast_out, far_on_the_way | far_start | far_end)


def _at_next_call(flags: pd.Series) -> pd.Series:
    return flags.shift(-1, fill_value=False)


def _at_previous_call(flags: pd.Series) -> pd.Series:
    return flags.shift(fill_value=False)
