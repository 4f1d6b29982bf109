"""How long each trip takes from stop to stop, and how long it stands, with blank and impossible times mended.

Every Series here has one value for each call, in running order. `trip` says which trip each call is of.
"""

import numpy as np
import pandas as pd

from solver_core.files.gtfs.findings import Findings
from solver_core.files.gtfs.reading.values import DAY, HOUR, numbers
from solver_core.scenario.geometry import DETOUR

USUAL_METRES_A_SECOND = 20 / 3.6  # where a feed gives nothing better
USUAL_HOP_METRES = 400.0  # likewise
LONG_HOP = 3 * HOUR
CRAWL = 2 / 3.6  # metres a second: a long hop that is slower than this is a mistake
LONGEST_DWELL = 3 * HOUR


def timed(calls: pd.DataFrame, places: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Work out the length of every hop and stand.

    Args:
        calls: As `calls_of` gives them.
        places: By stop id, its point in metres.
        findings: Is told what was mended.

    Returns:
        The calls with the `minutes` of riding from the previous stop, the minutes of `dwell` at this one, and the
        seconds `after` the trip's first departure at which the vehicle leaves it.
    """
    trip = calls.trip
    findings.tidy("blank_times", "Blank times interpolated or extended", calls.time.isna().sum())
    time = _past_midnight(calls, findings)
    time = _without_times_out_of_order(time, calls, findings)
    dwell = _dwell_seconds(calls, time, findings)

    # Blanks are filled in on a clock that stops while the vehicle stands, so that no stand is spread over the hops.
    metres_along = _metres_along(calls, places)
    moving_time = time - dwell.groupby(trip).cumsum()
    moving_time = _without_crawls(moving_time, metres_along, calls, findings)
    moving_time = _interpolated(moving_time, metres_along, trip)

    hop_seconds = moving_time.groupby(trip).diff().fillna(0.0).clip(lower=0)
    ends_a_hop = trip.duplicated()
    findings.tidy("zero_minute_hops", "Hops of zero minutes, kept", ((hop_seconds == 0) & ends_a_hop).sum())
    after = (hop_seconds + dwell).groupby(trip).cumsum().round(3)
    return calls.assign(minutes=hop_seconds / 60, dwell=dwell / 60, after=after)


def _previous(values: pd.Series, trip: pd.Series) -> pd.Series:
    """The last value that is known before each call, within its trip."""
    return values.groupby(trip).ffill().groupby(trip).shift()


def _following(values: pd.Series, trip: pd.Series) -> pd.Series:
    """The first value that is known after each call, within its trip."""
    return values.groupby(trip).bfill().groupby(trip).shift(-1)


def _past_midnight(calls: pd.DataFrame, findings: Findings) -> pd.Series:
    """The calls' times, counting on to 24:05 where a trip's clock goes from 23:55 back to 00:05."""
    restarts = calls.time - _previous(calls.time, calls.trip) < -DAY / 2
    findings.tidy("clock_restarts", "Trips whose clock restarts at midnight", restarts.sum())
    midnights_passed = restarts.groupby(calls.trip).cumsum()
    return calls.time + DAY * midnights_passed


def _without_times_out_of_order(time: pd.Series, calls: pd.DataFrame, findings: Findings) -> pd.Series:
    """Blank the times that keep a trip's times from rising.

    A lone time that is too late goes first, or it would condemn all those after it. Then goes any time that is earlier
    than one before it.
    """
    trip = calls.trip
    next_time = _following(time, trip)
    next_but_one = _following(next_time.where(time.notna()), trip)
    later_than_next_two = (time > next_time) & (time > next_but_one)
    neighbours_disagree = _previous(time, trip) > next_time  # then this time is not alone
    trusted = time.mask(later_than_next_two & ~neighbours_disagree)

    latest_so_far = trusted.groupby(trip).cummax()
    trusted = trusted.mask(trusted < latest_so_far)
    findings.warn(
        "times_run_backwards",
        "Trips whose times run backwards",
        calls.trip_id[time.notna() & trusted.isna()],
        "Those times were interpolated. Check them in stop_times.txt.",
    )
    return trusted


def _dwell_seconds(calls: pd.DataFrame, time: pd.Series, findings: Findings) -> pd.Series:
    """How long the vehicle stands at each call between a trip's two ends.

    It is 0 where a time is blank, or where the vehicle would have arrived before it left the previous stop.
    """
    since_previous_departure = time - _previous(time, calls.trip)
    stated = (calls.time - calls.arrival) % DAY
    dwell = stated.where(stated <= since_previous_departure, 0.0)
    findings.warn(
        "long_stands",
        f"Trips that stand at a stop for over {LONGEST_DWELL // HOUR} hours",
        calls.trip_id[dwell > LONGEST_DWELL],
        "Riders who stay on pay that time. Check it in stop_times.txt.",
    )
    return dwell


def _without_crawls(time: pd.Series, metres_along: pd.Series, calls: pd.DataFrame, findings: Findings) -> pd.Series:
    """Shorten each hop that is far too slow, and bring the rest of its trip forward by as much.

    The likely cause is a wrong day, or a.m. for p.m., so half days are taken off. If that is not enough, the hop is
    given a usual speed.
    """
    trip = calls.trip
    seconds = time - _previous(time, trip)
    metres = metres_along - _previous(metres_along.where(time.notna()), trip)

    def is_crawl(hop_seconds: pd.Series) -> pd.Series:
        return (hop_seconds > LONG_HOP) & (metres < CRAWL * hop_seconds)

    crawls = is_crawl(seconds)
    if not crawls.any():
        return time
    findings.warn(
        "impossibly_slow_hops",
        "Trips with a hop of hours or a day that is impossible for its distance",
        calls.trip_id[crawls],
        "It was shortened. Check its times in stop_times.txt.",
    )
    without_half_days = seconds % (DAY / 2)
    mended = without_half_days.mask(is_crawl(without_half_days), metres / USUAL_METRES_A_SECOND)
    taken_off = (seconds - mended).where(crawls, 0.0)
    return time - taken_off.groupby(trip).cumsum()


def _interpolated(time: pd.Series, metres_along: pd.Series, trip: pd.Series) -> pd.Series:
    """Fill in blank times: linearly by distance between two known ones, and at the trip's mean pace beyond them."""
    if time.notna().all():
        return time
    timed_metres = metres_along.where(time.notna())
    time_behind = _previous(time, trip)
    metres_behind = _previous(timed_metres, trip)
    time_ahead = _following(time, trip)
    metres_ahead = _following(timed_metres, trip)

    by_trip = pd.DataFrame({"seconds": time, "metres": timed_metres}).groupby(trip)
    timed_part = by_trip.transform("max") - by_trip.transform("min")
    seconds_a_metre = (timed_part.seconds / timed_part.metres).where(timed_part.seconds > 0, 1 / USUAL_METRES_A_SECOND)

    metres_gone = metres_along - metres_behind
    metres_to_go = metres_ahead - metres_along
    between = time_behind + (time_ahead - time_behind) * metres_gone / (metres_ahead - metres_behind)
    after_last_known = time_behind + seconds_a_metre * metres_gone
    before_first_known = time_ahead - seconds_a_metre * metres_to_go
    return time.fillna(between).fillna(after_last_known).fillna(before_first_known)


def _metres_along(calls: pd.DataFrame, places: pd.DataFrame) -> pd.Series:
    """How far each call is from its trip's first stop.

    Hops are straight lines, lengthened for the detours of streets. Where the feed gives shape_dist_traveled for all of
    a trip, that divides the trip's length between its hops. It cannot give the length itself, as its unit is unknown.
    """
    trip = calls.trip
    is_first_call = ~trip.duplicated()
    steps = np.diff(places.reindex(calls.stop_id).to_numpy(), axis=0, prepend=np.nan)
    straight = pd.Series(np.linalg.norm(steps, axis=1), calls.index)
    estimated = (DETOUR * straight).fillna(USUAL_HOP_METRES).clip(lower=1).mask(is_first_call, 0.0)

    given = numbers(calls.shape_dist_traveled).groupby(trip).diff().mask(is_first_call, 0.0)
    trip_gives_all = ((given > 0) | is_first_call).groupby(trip).transform("all")
    given_in_metres = given * estimated.groupby(trip).transform("sum") / given.groupby(trip).transform("sum")
    hops = estimated.mask(trip_gives_all, given_in_metres)
    return hops.groupby(trip).cumsum()
