"""Numbers, times and dates from a feed's text."""

import numpy as np
import pandas as pd

HOUR = 3_600
DAY = 86_400

_FULL_WIDTH_DIGIT = "[０-９]"
_THOUSANDS = "([1-9][.]|[1-9][0-9]?[, \u00a0\u202f])[0-9]{3}"
_TIME = (
    r"(?i)^(?P<hours>[0-9]{1,3}):(?P<minutes>[0-5]?[0-9])"
    r"(?::(?P<seconds>[0-6]?[0-9])(?:\.[0-9]*)?)?"
    r"(?: ?(?P<half>[ap])m)?$"
)
_NOT_OF_A_DATE = "[.]0$|[-/., \u00a0]"  # separators, and the .0 that a spreadsheet adds to 20260615


def numbers(texts: pd.Series) -> pd.Series:
    """Floats, written with a decimal point or comma; NaN for whatever is no finite number."""
    if texts.str.contains(_FULL_WIDTH_DIGIT).any():
        texts = texts.str.normalize("NFKC")
    values = pd.to_numeric(texts.str.replace(",", "."), errors="coerce").astype(float)
    return values.replace([np.inf, -np.inf], np.nan)


def durations(texts: pd.Series) -> pd.Series:
    """As `numbers`, for a column of whole seconds. There 1,500, 1.500 and 1 500 can only be thousands."""
    in_thousands = texts.str.fullmatch(_THOUSANDS)
    digits_alone = texts.str.replace("[^0-9]", "", regex=True)
    return numbers(texts.mask(in_thousands, digits_alone))


def seconds(texts: pd.Series) -> pd.Series:
    """Seconds from H:MM or H:MM:SS, where H may pass 24 or have am or pm after it; NaN for anything else."""
    codes, distinct = pd.factorize(texts)  # a feed repeats few times very often, so each is read once
    parts = pd.Series(distinct, dtype="str").str.extract(_TIME)

    hours = parts["hours"].astype(float)
    hours = hours.mask(parts["half"].notna(), hours % 12)
    hours = hours.mask(parts["half"].str.lower() == "p", hours + 12)
    total = HOUR * hours + 60 * parts["minutes"].astype(float) + parts["seconds"].astype(float).fillna(0)
    return pd.Series(total.to_numpy()[codes], texts.index)


def clock(time: float) -> str:
    """Seconds as HH:MM, where HH may pass 24."""
    return f"{int(time // HOUR):02}:{int(time // 60 % 60):02}"


def dates(texts: pd.Series) -> pd.Series:
    """Dates from YYYYMMDD, with or without separators; NaT for anything else."""
    digits = texts.str.replace(_NOT_OF_A_DATE, "", regex=True)
    return pd.to_datetime(digits, format="%Y%m%d", errors="coerce")
