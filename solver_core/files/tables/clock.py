"""Dates and times of day in cells, as databases and spreadsheets write them."""

import re
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import pandas as pd

_DATE = (
    r"[0-9]{1,4}[-/.](?:[0-9]{1,2}|[a-z]{3})[-/.][0-9]{1,4}"
    r"|[0-9]{1,2} [a-z]{3,9} [0-9]{4}|[a-z]{3,9} [0-9]{1,2}, [0-9]{4}"
)
_MOMENT = re.compile(
    rf"^(?:(?P<date>{_DATE}),?[ T]+)?"
    r"(?P<hour>[0-9]{1,2})[:h](?P<minute>[0-5][0-9])(?::(?P<second>[0-5][0-9])(?:[.,][0-9]+)?)?"
    r" ?(?:(?P<half>[ap])\.?m\.?)?"
    r"(?(date)|(?(second)|(?! ?-)))"  # a bare "09:00-15:00" is a span, and not a time with its offset from UTC
    r" ?(?P<zone>Z|UTC|[+-][0-9]{2}(?::?[0-9]{2})?)?$",
    re.IGNORECASE,
)
_MIDNIGHT = r"[ T](?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? ?AM)$"
_DATE_FORMATS = (
    *("%Y-%m-%d", "%Y%m%d", "%Y/%m/%d", "%d.%m.%Y", "%d-%b-%Y", "%d-%b-%y", "%B %d, %Y", "%b %d, %Y", "%d %B %Y"),
    *("%d %b %Y", "%m/%d/%Y", "%d/%m/%Y", "%m/%d/%y", "%d/%m/%y", "%m-%d-%Y", "%d-%m-%Y"),
)
_YEARS = range(1970, 2100)
_SERIAL_DAYS = (36526, 58440)  # as a spreadsheet numbers those from 2000 to 2059


def read_moments(cells: pd.Series, timezone: str = "") -> pd.DataFrame:
    """Each cell's `date` as text, its `minutes` from midnight (NaN if it is no time), and whether it is still `utc`.

    A timestamp that states its offset from UTC is moved to `timezone`, if that is known.
    """
    codes, distinct = pd.factorize(cells)
    texts = pd.Series(distinct, dtype="str")
    parts = texts.str.extract(_MOMENT)
    hour = parts.hour.astype(float)
    half = parts.half.fillna("").str.lower()
    hour = hour.mask(half != "", hour % 12)
    hour = hour.mask(half == "p", hour + 12)
    minutes = 60 * hour + parts.minute.astype(float) + parts.second.astype(float).fillna(0) / 60
    moments = pd.DataFrame({"date": parts.date.fillna(""), "minutes": minutes, "utc": parts.zone.isin(["Z", "UTC"])})

    zoned = parts.zone.notna() & parts.date.notna()
    zone = _zone(timezone)
    if zone and zoned.any():
        stamps = texts[zoned].str.replace(" ?UTC", "Z", regex=True)
        local = pd.to_datetime(stamps, format="ISO8601", utc=True, errors="coerce").dropna().dt.tz_convert(zone)
        moments.loc[local.index, "date"] = local.dt.date.astype("str")
        moments.loc[local.index, "minutes"] = 60 * local.dt.hour + local.dt.minute + local.dt.second / 60
        moments.loc[local.index, "utc"] = False
    return moments.iloc[codes].set_axis(cells.index)


def bare_minutes(cells: pd.Series) -> pd.Series:
    """Minutes from midnight for times written as plain numbers: 7 is 07:00, and 730 is 07:30. Otherwise NaN."""
    numbers = pd.to_numeric(cells, errors="coerce").astype(float)
    numbers = numbers.where(numbers.between(0, 3000))
    if numbers.max() <= 30:  # they are all hours, of a service day that may pass midnight
        return 60 * numbers
    hours = numbers // 100
    minutes = numbers % 100
    return (60 * hours + minutes).where(minutes < 60)


def from_serials(cells: pd.Series, with_times: bool) -> pd.Series:
    """A column of a spreadsheet's day numbers, such as 45730.3, as timestamps. Any other column stays as it is.

    With `with_times`, some must have a fraction, since whole numbers of that size could be seconds.
    """
    filled = cells[cells != ""]
    if filled.empty or not re.fullmatch(r"[0-9]{5}([.,][0-9]+)?", filled.iloc[0]):
        return cells
    days = pd.to_numeric(filled.str.replace(",", "."), errors="coerce")
    if not days.between(*_SERIAL_DAYS).all() or (with_times and not (days % 1).any()):
        return cells
    stamps = pd.to_datetime(days, unit="D", origin="1899-12-30").dt.round("s")
    return stamps.dt.strftime("%Y-%m-%d %H:%M:%S").reindex(cells.index, fill_value="").astype("str")


def without_midnight(cells: pd.Series) -> pd.Series:
    """Dates without the 00:00:00 that a spreadsheet or a database adds to them."""
    distinct = pd.Series(cells.unique(), dtype="str")
    shortened = distinct.str.replace(_MIDNIGHT, "", regex=True)
    return cells.map(dict(zip(distinct, shortened, strict=True))).astype("str")


def are_dates(cells: pd.Series) -> pd.Series:
    """Which cells hold a date and no time of day."""
    return without_midnight(cells).str.fullmatch(rf"(?i){_DATE}|(19|20)[0-9]{{2}}[01][0-9][0-3][0-9]")


def read_dates(cells: pd.Series) -> pd.Series:
    """The dates in cells that are all written one way. They are all NaT if they could be read as other dates too.

    >>> read_dates(pd.Series(["13/03/2025", "01/04/2025"])).dt.month.tolist()
    [3, 4]
    """
    distinct = pd.Series([text for text in cells.unique() if text], dtype="str")
    plain = without_midnight(distinct)
    readings = []
    for form in _DATE_FORMATS:
        dates = pd.to_datetime(plain, format=form, errors="coerce")
        if dates.dt.year.isin(_YEARS).all():
            readings.append(dates)
    readings_agree = all(dates.equals(readings[0]) for dates in readings)
    if distinct.empty or not readings or not readings_agree:
        return pd.Series(pd.NaT, cells.index, dtype="datetime64[s]")
    return pd.Series(readings[0].set_axis(distinct).reindex(cells).to_numpy(), cells.index)


def days_spanned(text: str) -> int | None:
    """How many days a range of dates holds.

    >>> days_spanned("Spring (March 1, 2025 to May 31, 2025)")
    92
    """
    ends = re.findall(f"(?i){_DATE}", text)
    if len(ends) != 2:
        return None
    first, last = read_dates(pd.Series(ends, dtype="str"))
    return None if pd.isna(first) else int((last - first).days) + 1


def clock_span(start: float, end: float) -> str:
    """Two times in minutes from midnight, as in "07:00-09:00"."""
    return "-".join(f"{int(minutes) // 60:02}:{int(minutes) % 60:02}" for minutes in (start, end))


def _zone(name: str) -> ZoneInfo | None:
    try:
        return ZoneInfo(name) if name else None
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return None
