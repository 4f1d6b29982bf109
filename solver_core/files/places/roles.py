"""What each column of a file of places can be, and the first guess at it."""

import re
from collections.abc import Mapping, Sequence

import pandas as pd

from solver_core import limits
from solver_core.errors import check_known
from solver_core.files.places.sheet import Sheet, figures_in, is_numeric
from solver_core.files.tables.form import UNUSED, Role
from solver_core.files.tables.table import header_key

ROLES = (
    Role("id", "Id"),
    Role("population", "Residents"),
    Role("jobs", "Jobs"),
    Role("group", "A group, as a number"),
    Role("share", "A group, as a share of 1"),
    Role("percent", "A group, in per cent"),
    Role("amount", "Another number"),
    Role("lon", "Longitude, or x"),
    Role("lat", "Latitude, or y"),
    Role("outline", "Shape, as WKT"),
    Role("name", "Name"),
    UNUSED,
)
GROUPS = ("group", "share", "percent")
NUMBERS = ("population", "jobs", *GROUPS, "amount")
SAMPLE_ROWS = 5000  # by which a column is guessed

_SPELLINGS = {
    "id": "place_id geoid geoid20 geoid10 geoidfq id w_geocode geocode fips zone_id taz zone code gisjoin",
    "population": "population residents total_population pop tot_pop total_pop pop_total pop20 pop10 pop100 persons "
    "people inhabitants einwohner población população habitantes B01003_001E B01001_001E B03002_001E P1_001N",
    "jobs": "jobs total_jobs employment total_employment tot_emp emp employees C000 empleos empregos emplois",
    "lon": "lon longitude long lng intptlon intptlon20 intptlon10 intptlong centroid_lon x easting point_x xcoord",
    "lat": "lat latitude intptlat intptlat20 intptlat10 centroid_lat y northing point_y ycoord",
    "outline": "outline wkt geometry geom the_geom",
    "name": "name place_name namelsad",
}
HEADERS = {role: tuple(names.split()) for role, names in _SPELLINGS.items()}
"""The roles that only one column can play, each with its usual headers, the likeliest first."""

_GROUP = re.compile(
    r"lowinc|poverty|poor|(no|zero|0|without)(car|veh|auto)|carless|minorit|nonwhite|black|hispanic|latino|asian"
    r"|indigenous|ofcolou?r|senior|elderly|over65|65plus|youth|under18|disab|limitedenglish|^lep$"
)
_PER_CENT = re.compile(r"(?i)%|pct|per[ _]?cent|(?<![a-z])perc(?![a-z])")
_SHARE = re.compile(r"(?i)(?<![a-z])(share|fraction|proportion|rate)(?![a-z])")
_NOT_A_COUNT = re.compile(
    r"^(state|county|tract|blkgrp|block)(fp|ce)?\d*$|^a(land|water)|^shape|area$|^(object|f)id|geoid|^year$|date$"
    r"|marginoferror|^moe|moe$|median|density|^[bcs]\d{4,5}\w*\d{3}m$|^unnamed|^column\d|^index$"
)


def header_for(role: str, headers: Sequence[str]) -> str | None:
    """Of these headers, the likeliest for a role that only one column can play. Shares of residents are not those."""
    by_key = {header_key(header): header for header in reversed(headers) if not _PER_CENT.search(header)}
    usual = (by_key[key] for key in map(header_key, HEADERS[role]) if key in by_key)
    with_a_year = (header for key, header in by_key.items() if re.sub(r"(19|20)\d\d$", "", key) in HEADERS[role])
    return next(usual, None) or next(with_a_year, None)


def guessed_roles(sheet: Sheet, geographic: bool) -> dict[str, str]:
    """Each column's role, by its header and its contents. `geographic` is whether the network has lon and lat."""
    cells = sheet.cells.head(SAMPLE_ROWS)
    headers = list(cells)
    single = {role: header_for(role, headers) for role in HEADERS}
    places_itself = [header for header in headers if header_key(header) in HEADERS["lon"] + HEADERS["lat"]]
    for role, plane_axis in (("lon", "x"), ("lat", "y")):
        filled = [header for header in places_itself if (cells[header] != "").any()]
        on_a_plane = [header for header in filled if header_key(header) == plane_axis and not geographic]
        single[role] = header_for(role, on_a_plane or filled)
    if single["outline"] and not cells[single["outline"]].str.match(r"(?i)(multi)?(polygon|point)").any():
        single["outline"] = None
    if sheet.shapes is not None:
        single |= {"lon": None, "lat": None, "outline": None}
    single["id"] = single["id"] or _likely_id(cells, [*single.values(), *places_itself])

    roles = dict.fromkeys(places_itself, UNUSED.name) | {header: role for role, header in single.items() if header}
    return {header: roles.get(header) or _role_of_figures(sheet, header) for header in headers}


def group_role(sheet: Sheet, header: str) -> str:
    """Whether a group's column holds a number, a share of 1 or a percentage."""
    texts = sheet.cells[header]
    values = _rough_values(texts)
    title = f"{header} {sheet.labels.get(header, '')}"
    said_to_be_a_part = bool(_PER_CENT.search(title) or _SHARE.search(title))
    if texts.str.endswith("%").any():
        return "percent"
    if values.max() <= 1 and (said_to_be_a_part or (values % 1 > 0).any()):
        return "share"
    return "percent" if said_to_be_a_part and values.max() <= 100 else "group"


def settled_roles(
    guesses: Sequence[Mapping[str, str]], corrections: Sequence[Mapping[str, str]]
) -> list[dict[str, str]]:
    """The roles of several files' columns, where each role of HEADERS is left to one column.

    The latest correction wins, and else the first guess. Each file keeps an id of its own.
    """
    roles = [dict(guessed) for guessed in guesses]
    holders: dict[tuple[str, int | None], tuple[int, str]] = {}  # by role, and for an id by file: the file and header

    def give(file: int, header: str, role: str, displace: bool) -> None:
        slot = (role, file if role == "id" else None)
        other_file, other = holders.get(slot, (file, header))
        is_taken = role in HEADERS and (other_file, other) != (file, header) and roles[other_file][other] == role
        if is_taken and not displace:
            roles[file][header] = UNUSED.name
            return
        if is_taken:
            roles[other_file][other] = UNUSED.name
        roles[file][header] = role
        holders[slot] = (file, header)

    for given, displace in ((guesses, False), (corrections, True)):
        for file, by_header in enumerate(given):
            check_known("column", by_header, roles[file])
            for header, role in by_header.items():
                give(file, header, role, displace)
    return roles


def plain_name(sheet: Sheet, header: str) -> str:
    """What people might call a group: the end of its label, or its header without any word for a share."""
    label = sheet.labels.get(header, "").split("!!")[-1].strip(": ")
    words = _SHARE.sub("", _PER_CENT.sub("", label or header))
    return " ".join(re.sub(r"_|\(\s*\)", " ", words).split()) or header


def _likely_id(cells: pd.DataFrame, taken: Sequence[str | None]) -> str | None:
    """The first column that tells the rows apart, and is called an id or holds no plain numbers."""
    for header in cells:
        texts = cells[header]
        if header in taken or not texts.is_unique or (texts == "").any():
            continue
        is_called_one = header_key(header).endswith(("id", "code", "tract", "blockgroup"))
        if is_called_one or _has_codes(texts) or not (is_numeric(texts) or figures_in(texts).empty):
            return str(header)
    return None


def _has_codes(texts: pd.Series) -> bool:
    return bool(texts.str.fullmatch(r"0\d+|\d{10,}").any())


def _role_of_figures(sheet: Sheet, header: str) -> str:
    texts = sheet.cells[header].head(SAMPLE_ROWS)
    keys = [header_key(header), header_key(sheet.labels.get(header, ""))]
    if any(_NOT_A_COUNT.search(key) for key in keys) or _has_codes(texts):
        return UNUSED.name
    values = _rough_values(texts)
    if any(_GROUP.search(key) for key in keys) and (is_numeric(texts) or values.notna().mean() > 0.5):
        return group_role(sheet, header)  # a stray word in it is then refused, and the group not lost unseen
    if not is_numeric(texts) or values.min() < 0 or values.max() > limits.NUMBER:
        return UNUSED.name
    is_a_part = _PER_CENT.search(header) or _SHARE.search(header) or texts.str.endswith("%").any()
    return group_role(sheet, header) if is_a_part else "amount"


def _rough_values(texts: pd.Series) -> pd.Series:
    """Numbers that are good enough to guess by, with any comma taken for a decimal mark."""
    return pd.to_numeric(figures_in(texts).str.replace(",", "."), errors="coerce")
