"""Numbers, times and dates from a feed's text."""

import pandas as pd

HOUR = 3_600
DAY = 86_400


def numbers(texts: pd.Series) -> pd.Series:
    """Floats, with NaN for whatever is no number."""
    texts = texts.str.normalize("NFKC") if texts.str.contains("[０-９]").any() else texts
    return (
        pd.to_numeric(texts.str.replace(",", "."), errors="coerce")
        .astype(float)
        .replace([float("inf"), -float("inf")], float("nan"))
    )


def durations(texts: pd.Series) -> pd.Series:
    """Whole seconds, in which 1,500, 1.500 and 1 500 can only be thousands; NaN for whatever is no number."""
    grouped = texts.str.fullmatch("([1-9][.]|[1-9][0-9]?[, \u00a0\u202f])[0-9]{3}")
    return numbers(texts.mask(grouped, texts.str.replace("[^0-9]", "", regex=True)))


def seconds(texts: pd.Series) -> pd.Series:
    """Seconds from H:MM or H:MM:SS, where H may pass 24; NaN for anything else."""
    codes, distinct = pd.factorize(texts)
    parts = pd.Series(distinct, dtype="str").str.extract(
        r"(?i)^([0-9]{1,3}):([0-5]?[0-9])(?::([0-6]?[0-9])(?:\.[0-9]*)?)?(?: ?([ap])m)?$"
    )
    hours, minutes, rest = (parts[place].astype(float) for place in range(3))
    hours = hours.mask(parts[3].notna(), hours % 12 + 12 * (parts[3].str.lower() == "p"))
    return pd.Series((3600 * hours + 60 * minutes + rest.fillna(0)).to_numpy()[codes], texts.index)


def clock(time: float) -> str:
    return f"{int(time // 3600):02}:{int(time // 60 % 60):02}"


def dates(texts: pd.Series) -> pd.Series:
    """Dates from YYYYMMDD, with or without separators; NaT for anything else."""
    return pd.to_datetime(texts.str.replace("[.]0$|[-/., \u00a0]", "", regex=True), format="%Y%m%d", errors="coerce")
