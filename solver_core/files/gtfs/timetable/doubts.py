"""What to tell the user about a date that looks wrong, or a window in which nothing runs."""

from datetime import date

import pandas as pd

from solver_core.errors import InputError
from solver_core.files.gtfs.findings import Findings
from solver_core.files.gtfs.reading.feed import Feed
from solver_core.files.gtfs.reading.values import HOUR, clock
from solver_core.files.gtfs.timetable.calendar import Calendar
from solver_core.files.gtfs.timetable.runs import leaving
from solver_core.files.gtfs.timetable.window import Window
from solver_core.notices import Notice

OVERLAP = 1.7  # times the usual day's departures: a sign that two timetables both claim the date
SERVICE_DAY_HOURS = 30  # within which the busiest hour is looked for


def check_day(
    feed: Feed, calendar: Calendar, runs: pd.DataFrame, day: date, usual: date, window: Window, findings: Findings
) -> None:
    """Warn if a feed does not vouch for `day`, has no service on it, or has about double that of the `usual` day."""
    outside = calendar.outside_stated_span(pd.DatetimeIndex([day])).iloc[:, 0]
    findings.warn(
        "date_not_covered",
        f"Feeds whose feed_info.txt does not cover {day}",
        outside.index[outside],
        "Their timetable may be incomplete.",
        date=day.isoformat(),
    )

    runs_today = calendar.runs_on(runs, day)
    feed_of_trip = feed["trips"].feed
    if feed_of_trip.nunique() > 1:
        idle_feeds = set(feed_of_trip) - set(feed_of_trip.iloc[runs_today.trip])
        findings.warn(
            "idle_feeds",
            f"Feeds in which nothing runs on {day}",
            sorted(idle_feeds),
            "Choose another date, or a newer feed.",
            date=day.isoformat(),
        )

    if day == usual:
        return
    count = float(leaving(runs_today, window.start, window.end).sum())
    usual_count = float(leaving(calendar.runs_on(runs, usual), window.start, window.end).sum())
    if usual_count > 0 and count >= OVERLAP * usual_count:
        warning = Notice(
            f"{day} has {count:,.0f} departures in the window, and a typical weekday such as {usual} has "
            f"{usual_count:,.0f}. If two timetables overlap on it, choose another date.",
            "timetables_overlap",
            date=day.isoformat(),
            departures=count,
            usual_date=usual.isoformat(),
            usual_departures=usual_count,
        )
        findings.warnings.append(warning)


def nothing_runs(calendar: Calendar, runs: pd.DataFrame, day: date, usual: date, window: Window) -> InputError:
    """The error for an empty window. It tells when trips do run: on `day` if any do, and else on the `usual` day."""
    example_day = usual if calendar.runs_on(runs, day).empty else day
    example_runs = calendar.runs_on(runs, example_day)
    first_departure = example_runs["first"].min()
    last_departure = example_runs.end.max() - 1  # a run's end is not part of it

    hour_starts = range(0, SERVICE_DAY_HOURS * HOUR, HOUR)
    busiest = max(hour_starts, key=lambda start: leaving(example_runs, start, start + HOUR).sum())
    first_date, last_date = calendar.span()
    return InputError(
        f"Nothing runs on {day} from {window}. The feed covers {first_date} to {last_date}. On {example_day}, trips "
        f"leave from {clock(first_departure)} to {clock(last_departure)}, most often in the hour from {clock(busiest)}."
    )
