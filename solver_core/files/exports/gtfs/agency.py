"""Who runs an exported feed and on which days, with stand-ins for what GTFS requires and a scenario leaves out."""

import datetime
import zoneinfo
from functools import cache
from typing import NamedTuple

import pandas as pd

from solver_core.files.gtfs.reading.feed import WEEKDAYS
from solver_core.notices import Notice
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.service import Service

AGENCY_ID = "1"
NO_TIMEZONE = "Etc/UTC"
NO_URL = "https://example.org"
DAYS_VALID = 365


class Days(NamedTuple):
    """A row of calendar.txt."""

    service_id: str
    weekdays: frozenset[int]  # 0 is Monday
    first: datetime.date

    def before(self) -> "Days":
        """The day before each of these."""
        weekdays = frozenset((day - 1) % 7 for day in self.weekdays)
        return Days(f"{self.service_id}-eve", weekdays, _days_later(self.first, -1))

    def row(self) -> dict[str, str | int]:
        """Its cells by column. It is valid for DAYS_VALID days."""
        return {
            "service_id": self.service_id,
            **{name: int(day in self.weekdays) for day, name in enumerate(WEEKDAYS)},
            "start_date": self.first.isoformat().replace("-", ""),
            "end_date": _days_later(self.first, DAYS_VALID - 1).isoformat().replace("-", ""),
        }


def days_of(service: Service) -> Days:
    """Weekdays, Saturdays or Sundays for a year from the service's date. Without one, every day from today."""
    if service.day is None:
        return Days("all", frozenset(range(7)), datetime.date.today())
    weekday = service.day.weekday()
    if weekday < 5:
        return Days("weekday", frozenset(range(5)), service.day)
    return Days(WEEKDAYS[weekday], frozenset([weekday]), service.day)


def days_of_week(kind: str, service: Service) -> Days:
    """The days of one of a week's three kinds, for a year from the service's date, or else from today."""
    weekdays = range(5) if kind == "weekday" else [WEEKDAYS.index(kind)]
    return Days(kind, frozenset(weekdays), service.day or datetime.date.today())


def agency_table(scenario: Scenario) -> pd.DataFrame:
    """agency.txt, with stand-ins for a missing name, web address or time zone."""
    service = scenario.service
    url = service.agency_url or NO_URL
    if "://" not in url:
        url = f"https://{url}"
    row = {
        "agency_id": AGENCY_ID,
        "agency_name": service.agency_name or scenario.name,
        "agency_url": url.replace(" ", "%20"),
        "agency_timezone": known_timezone(service.timezone) or NO_TIMEZONE,
    }
    return pd.DataFrame([row])


def assumed_service(scenario: Scenario) -> list[Notice]:
    """A sentence for each field of the scenario's service that a feed needs and has to assume."""
    service = scenario.service
    assumed = {}
    if not service.date:
        assumed["date"] = "No date is set, so the feed runs every day for a year from today."
    if not service.has_window:
        assumed["hours"] = "No hours are set, so 07:00 to 09:00 is assumed."
    if not service.timezone:
        assumed["timezone"] = f"No time zone is set, so the feed says {NO_TIMEZONE}."
    elif not known_timezone(service.timezone):
        assumed["timezone"] = (
            f"'{service.timezone}' is not a time zone such as America/Chicago, so the feed says {NO_TIMEZONE}."
        )
    if not service.agency_name:
        assumed["agency_name"] = "No agency is set, so the feed takes the scenario's name."
    if not service.agency_url:
        assumed["agency_url"] = "No web address is set, so the feed has a placeholder."
    return [Notice(text, "service_assumed", field=field) for field, text in assumed.items()]


@cache
def timezones() -> tuple[str, ...]:
    """The names in the IANA time zone database, in order."""
    return tuple(sorted(zoneinfo.available_timezones() - {"Factory", "localtime"}))


def known_timezone(name: str) -> str:
    """The database's spelling of a time zone, or nothing if it has no such zone."""
    wanted = name.replace(" ", "_").casefold()
    return next((zone for zone in timezones() if zone.casefold() == wanted), "")


def _days_later(day: datetime.date, days: int) -> datetime.date:
    """The date so many days later, or earlier if negative, but within the years 1 to 9999."""
    ordinal = min(max(1, day.toordinal() + days), datetime.date.max.toordinal())
    return datetime.date.fromordinal(ordinal)
