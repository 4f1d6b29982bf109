"""How long each trip takes from stop to stop, and how long it stands, with blank and impossible times mended."""

import numpy as np
import pandas as pd

from solver_core.files.gtfs.findings import Findings
from solver_core.files.gtfs.reading.values import DAY, HOUR, numbers
from solver_core.scenario.geometry import DETOUR

USUAL_METRES_A_SECOND, USUAL_HOP_METRES = 20 / 3.6, 400.0  # where a feed gives nothing better
LONG_HOP, CRAWL = 3 * HOUR, 2 / 3.6  # a hop of so many seconds, at under so many metres a second, is a mistake
LONGEST_DWELL = 3 * HOUR


def timed(calls: pd.DataFrame, places: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """The calls with `minutes` from the previous stop, minutes of `dwell`, and seconds `after` the first departure.

    `places` has each stop's point in metres.
    """
    trip = calls.trip
    findings.tidy("Blank times interpolated or extended", calls.time.isna().sum())
    wrapped = calls.time - _previous(calls.time, trip) < -DAY / 2
    findings.tidy("Trips whose clock restarts at midnight", wrapped.sum())
    time = _in_order(calls.time + DAY * wrapped.groupby(trip).cumsum(), calls, findings)

    dwell = _dwell(calls, time, findings)
    along = _metres_along(calls, places)
    moving = _without_crawls(time - dwell.groupby(trip).cumsum(), along, calls, findings)
    hops = _interpolated(moving, along, trip).groupby(trip).diff().fillna(0.0).clip(lower=0)
    findings.tidy("Hops of zero minutes, kept", ((hops == 0) & trip.duplicated()).sum())
    return calls.assign(minutes=hops / 60, dwell=dwell / 60, after=(hops + dwell).groupby(trip).cumsum().round(3))


def _previous(values: pd.Series, trip: pd.Series) -> pd.Series:
    """The last value that is known before each call."""
    return values.groupby(trip).ffill().groupby(trip).shift()


def _following(values: pd.Series, trip: pd.Series) -> pd.Series:
    return values.groupby(trip).bfill().groupby(trip).shift(-1)


def _in_order(time: pd.Series, calls: pd.DataFrame, findings: Findings) -> pd.Series:
    """Blank each time that is later than the next two, or earlier than one before it."""
    trip = calls.trip
    following = _following(time, trip)
    spike = (time > following) & (time > _following(following.where(time.notna()), trip))
    trusted = time.mask(spike & ~(_previous(time, trip) > following))
    trusted = trusted.mask(trusted < trusted.groupby(trip).cummax())
    findings.warn(
        "Trips whose times run backwards",
        calls.trip_id[time.notna() & trusted.isna()],
        "Those times were interpolated. Check them in stop_times.txt.",
    )
    return trusted


def _dwell(calls: pd.DataFrame, time: pd.Series, findings: Findings) -> pd.Series:
    """Seconds standing at each call between a trip's two ends."""
    since_last_stop = time - _previous(time, calls.trip)
    dwell = (calls.time - calls.arrival) % DAY
    dwell = dwell.where(dwell <= since_last_stop, 0.0)  # also where a time is blank
    findings.warn(
        f"Trips that stand at a stop for over {LONGEST_DWELL // HOUR} hours",
        calls.trip_id[dwell > LONGEST_DWELL],
        "Riders who stay on pay that time. Check it in stop_times.txt.",
    )
    return dwell


def _without_crawls(time: pd.Series, along: pd.Series, calls: pd.DataFrame, findings: Findings) -> pd.Series:
    """Take whole days or half days off each hop that is far too slow, or failing that give it a usual speed."""
    trip = calls.trip
    taken = time - _previous(time, trip)
    metres = along - _previous(along.where(time.notna()), trip)

    def crawls(seconds: pd.Series) -> pd.Series:
        return (seconds > LONG_HOP) & (metres < CRAWL * seconds)

    rest = taken % (DAY / 2)
    mended = rest.mask(crawls(rest), metres / USUAL_METRES_A_SECOND)
    findings.warn(
        "Trips with a hop of hours or a day that is impossible for its distance",
        calls.trip_id[crawls(taken)],
        "It was shortened. Check its times in stop_times.txt.",
    )
    return time - (taken - mended).where(crawls(taken), 0.0).groupby(trip).cumsum()


def _interpolated(time: pd.Series, along: pd.Series, trip: pd.Series) -> pd.Series:
    """Blanks filled in by distance between known times, and at the trip's own pace beyond them."""
    known = along.where(time.notna())
    early = _previous(time, trip)
    behind = _previous(known, trip)
    late = _following(time, trip)
    ahead = _following(known, trip)
    by_trip = pd.DataFrame({"time": time, "along": known}).groupby(trip)
    extent = by_trip.transform("max") - by_trip.transform("min")
    pace = (extent.time / extent.along).where(extent.time > 0, 1 / USUAL_METRES_A_SECOND)
    between = early + (late - early) * (along - behind) / (ahead - behind)
    return time.fillna(between).fillna(early + pace * (along - behind)).fillna(late - pace * (ahead - along))


def _metres_along(calls: pd.DataFrame, places: pd.DataFrame) -> pd.Series:
    """By the feed's own distances where a trip has them all, scaled to the straight lines; else by those."""
    straight = np.linalg.norm(np.diff(places.reindex(calls.stop_id).to_numpy(), axis=0, prepend=np.nan), axis=1)
    first = ~calls.trip.duplicated()
    trip = calls.trip
    hops = (DETOUR * pd.Series(straight, calls.index)).fillna(USUAL_HOP_METRES).clip(lower=1).mask(first, 0.0)
    given = numbers(calls.shape_dist_traveled).groupby(trip).diff().mask(first, 0.0)
    whole = ((given > 0) | first).groupby(trip).transform("all")
    scaled = given * hops.groupby(trip).transform("sum") / given.groupby(trip).transform("sum")
    return hops.mask(whole, scaled).groupby(trip).cumsum()
