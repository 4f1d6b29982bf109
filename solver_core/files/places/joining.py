"""Finding each place's row in a second table, by an id that the two may write differently."""

import pandas as pd

from solver_core.errors import InputError, listing
from solver_core.files.places.sheet import Sheet
from solver_core.notices import Notice
from solver_core.scenario.schema import reject

BLOCK_DIGITS = 15  # of a US census block, whose id starts with its block group's (12 digits) and its tract's (11)
_CENSUS_PREFIX = r"^\d{3}[0-9A-Z]{2,4}US"
_ROUNDED = r"\d[.,]\d+E\+\d+"


def checked_ids(sheet: Sheet, header: str) -> pd.Series:
    """A column of ids. Raises InputError if a spreadsheet has rounded them."""
    ids = sheet.cells[header]
    reject(
        sheet.cells,
        ids.str.fullmatch(_ROUNDED),
        lambda row: f"a spreadsheet has rounded the id to {row[header]}. Use the file as it was downloaded.",
    )
    return ids


def owners(place_ids: pd.Series, sheet: Sheet, header: str, notes: list[Notice]) -> pd.Series:
    """For each row of `sheet` that belongs to a place, that place's id. Only census blocks may share one.

    Ids are matched as they are written, and failing that without a census prefix, leading zeros or capitals.

    Raises:
        InputError: If no row matches, or two are for the same place.
    """
    ids = checked_ids(sheet, header)
    by_key = pd.Series(place_ids.to_numpy(), _keys(place_ids))
    by_key = by_key[~by_key.index.duplicated(keep=False)]  # "01" and "1" may be two places
    keys = _keys(ids)
    found = ids.where(ids.isin(place_ids), keys.map(by_key))
    repeated = found.notna() & found.duplicated()

    if found.isna().all() and keys.str.fullmatch(rf"\d{{{BLOCK_DIGITS - 1},{BLOCK_DIGITS}}}").all():
        found = keys.str[:-3].map(by_key).fillna(keys.str[:-4].map(by_key))
        repeated = found.notna() & keys.duplicated()
        text = f"{sheet.source} is by census block. Its blocks were added up for each place."
        notes.append(Notice(text, "blocks_added", file=sheet.source))
    if found.isna().all():
        raise InputError(
            f"No id in {sheet.source} matches a place. Its {header} has {listing(ids.head(2))}, and the places have "
            f"{listing(place_ids.head(2))}. Check that both are for the same areas, and which columns are the ids."
        )
    reject(sheet.cells, repeated, lambda row: f"place '{row[header]}' is repeated. Keep one row for it.")

    strangers = ids[found.isna()]
    if len(strangers):
        text = f"Rows of {sheet.source} that match no place, and are left out: {_some(strangers)}."
        notes.append(Notice(text, "unmatched_rows", file=sheet.source, count=len(strangers)))
    absent = place_ids[~place_ids.isin(found)]
    if len(absent):
        text = f"Places with no row in {sheet.source}, whose figures from it count as 0: {_some(absent)}."
        notes.append(Notice(text, "unmatched_places", file=sheet.source, count=len(absent)))
    return found.dropna()


def _keys(ids: pd.Series) -> pd.Series:
    """Ids as they are compared.

    >>> _keys(pd.Series(["1500000US060014001001", "60014001001.0", "'007", "0", "a1"])).tolist()
    ['60014001001', '60014001001', '7', '0', 'A1']
    """
    bare = ids.str.upper().str.strip("'=\"").str.replace(_CENSUS_PREFIX, "", regex=True)
    return bare.str.replace(r"^0*(\d+)(?:\.0)?$", r"\1", regex=True)


def _some(ids: pd.Series) -> str:
    return f"{len(ids):,}, such as {ids.iloc[0]}"
