"""From files of places to a scenario or a project that has them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from solver_core.errors import InputError, listing
from solver_core.estimation.gravity import following_places
from solver_core.files.archive import Source, read_bytes
from solver_core.files.places.amounts import WHOLE, read_amounts
from solver_core.files.places.draft import Draft, corrections_from, draft_of
from solver_core.files.places.file import PlacesFile
from solver_core.files.places.joining import checked_ids, owners
from solver_core.files.places.locating import FAR, locate
from solver_core.files.places.roles import GROUPS
from solver_core.files.tables.form import Columns, check_complete
from solver_core.files.tables.table import header_key
from solver_core.hints import hint, hinted
from solver_core.notices import Notice
from solver_core.scenario.places import POPULATION
from solver_core.scenario.project import Project
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.schema import PLACES, reject

FAR_PLACES = "far_places"  # the kind of warning


@dataclass(frozen=True, eq=False)
class PlacesReading:
    """What files of places were taken to be.

    Attributes:
        scenario: The scenario with these places, and with its demand as it was.
        groups: The columns of the places that hold the residents of some group.
        names: By its header in the files, what each column of numbers is called among the places.
        warnings: Whatever was missing, mended or left out.
    """

    scenario: Scenario
    groups: tuple[str, ...]
    names: Mapping[str, str]
    warnings: tuple[Notice, ...]

    @property
    def summary(self) -> str:
        """The totals, in a sentence."""
        places = self.scenario.places
        totals = f"{places.population.sum():,.0f} residents"
        if "jobs" in places.numbers:
            totals += f" and {places.amounts('jobs').sum():,.0f} jobs"
        groups = listing(f"{group} ({places.amounts(group).sum():,.0f})" for group in self.groups)
        sentence = f"Read {len(places):,} {'place' if len(places) == 1 else 'places'}, with {totals}."
        return f"{sentence} Groups: {groups}." if groups else sentence

    def added_to(self, project: Project) -> Project:
        """The project with these places, and their groups in its policy. Any synthetic demand then follows them."""
        project = project.with_baseline(project.baseline.with_places(self.scenario.table("places")))
        followed = {period: following_places(scenario) for period, scenario in project.scenarios().items()}
        return self.with_groups(project.with_baselines(followed))

    def with_groups(self, project: Project) -> Project:
        """The project with these groups in its policy. If there are none, it keeps those that the places still have."""
        kept = [group for group in project.policy.groups if group in self.scenario.places.numbers]
        return project.with_policy(groups=self.groups or kept)


def read_places(
    scenario: Scenario,
    source: Source,
    *,
    join: Source | Sequence[Source] = (),
    columns: Columns | None = None,
    projection: str | None = None,
    layer: str | None = None,
    only_near: bool = False,
    name: str | None = None,
    encoding: str | None = None,
) -> PlacesReading:
    """Read places with their residents, jobs and groups.

    Args:
        scenario: The network that they lie around.
        source: The path or contents of a CSV file, a workbook, GeoJSON, a zipped shapefile or a GeoPackage.
        join: One or more tables with further columns, whose rows are matched to the places by id.
        columns: Headers by role, where the guess is wrong, as in ``{"population": "B01003_001E", "group": ["lep"]}``.
        projection: That of the coordinates, such as "EPSG:2237", if the file states none or a wrong one.
        layer: The sheet or layer of `source`. By default it is the first that looks like places.
        only_near: Whether to leave out places more than 5 km from any stop.
        name: What messages call `source`.
        encoding: The code page of files that are not Unicode.

    Returns:
        The scenario with the places, and what was found on the way.

    Raises:
        InputError: With the row at fault, or with all that must still be said about the columns.
        LimitError: For too many places.

    Examples:
        >>> import sample_networks
        >>> file = b"ID,X,Y,Residents,No car (%)\\n007,0.5,1,200,25"
        >>> read_places(sample_networks.load("sioux-falls"), file).summary
        'Read 1 place, with 200 residents. Groups: No car (%) (50).'
    """
    joined: Sequence[Source] = [join] if isinstance(join, str | bytes | PathLike) else join
    files = [_opened(source, name, "The file of places", encoding)]
    files += [_opened(table, None, "The joined table", encoding) for table in joined]
    layers = [layer or files[0].likeliest_layer(), *(file.likeliest_layer() for file in files[1:])]
    sheets = [file.sheet(own) for file, own in zip(files, layers, strict=True)]

    notes = []
    if len(files[0].layers) > 1 and not layer:
        text = hinted(f"{files[0].name} has {listing(files[0].layers)}. Took {layers[0]}", hint("--layer"), ".")
        notes.append(Notice(text, "layer_guessed", file=files[0].name, layer=layers[0]))
    draft = draft_of(sheets, scenario.network.geographic, corrections_from(columns or {}, sheets))
    reading = read_draft(scenario, draft, projection=projection, only_near=only_near)
    return replace(reading, warnings=(*notes, *reading.warnings))


def load_places(
    scenario: Scenario, source: Source, *, join: Source | Sequence[Source] = (), **options: Any
) -> Scenario:
    """The scenario with the places of a file. If its demand is synthetic, that then follows them.

    Args:
        scenario: The network that they lie around.
        source: The file's path or contents.
        join: Tables to join by id.
        **options: Those of `read_places`, which also gives the warnings.

    Raises:
        InputError: As `read_places` does.
    """
    return following_places(read_places(scenario, source, join=join, **options).scenario)


def read_draft(
    scenario: Scenario,
    draft: Draft,
    *,
    projection: str | None = None,
    only_near: bool = False,
    names: Mapping[str, str] | None = None,
) -> PlacesReading:
    """As `read_places`, for files that are open. `names` has what to call a column, by its header."""
    check_complete(draft.forms)
    notes = [note for sheet in draft.sheets for note in sheet.notes]
    main = draft.sheets[draft.main]
    ids = _place_ids(draft)
    where = locate(main, draft.roles[draft.main], scenario.network, projection, notes)
    numbers, groups, called = _numbers(draft, ids, names or {}, notes)

    x, y = ("lon", "lat") if scenario.network.geographic else ("x", "y")
    table = pd.DataFrame({"place_id": ids, x: where.x, y: where.y, "outline": where.outline}).join(numbers)
    name_header = draft.header(draft.main, "name")
    if name_header:
        table["name"] = main.cells[name_header]
    if not table[POPULATION].sum():
        raise InputError("The places have no residents at all. Check which column holds them.")

    is_nowhere = where.metres.isna()
    is_far = where.metres > FAR
    far_fate = "are left out" if only_near else "count among the residents with no service"
    _report(table[is_nowhere], "with no position on the map, which are left out", "unplaced", notes)
    _report(table[is_far], f"more than {FAR / 1000:g} km from any stop, which {far_fate}", FAR_PLACES, notes)
    for group in groups:
        too_many = table[group] > table[POPULATION] + 0.5
        _report(table[too_many], f"where {group} is more than all residents", "group_too_large", notes)

    table = table[~(is_nowhere | (is_far & only_near))]
    table.attrs["source"] = main.source
    return PlacesReading(scenario.with_places(table), tuple(groups), called, tuple(notes))


def _opened(source: Source, name: str | None, if_nameless: str, encoding: str | None) -> PlacesFile:
    own_name = if_nameless if isinstance(source, bytes) else Path(source).name
    return PlacesFile(name or own_name, read_bytes(source), encoding)


def _place_ids(draft: Draft) -> pd.Series:
    """The main sheet's ids. Where it has none, its places are numbered."""
    main = draft.sheets[draft.main]
    header = draft.header(draft.main, "id")
    if header is None:
        return pd.Series(range(1, len(main.cells) + 1), main.cells.index).astype("str")
    ids = checked_ids(main, header)
    reject(main.cells, ids == "", lambda _: f"{header} is empty. Fill it in or delete the row.")
    reject(main.cells, ids.duplicated(), lambda row: f"place '{row[header]}' is repeated. Keep one row for it.")
    return ids


def _numbers(
    draft: Draft, ids: pd.Series, names: Mapping[str, str], notes: list[Notice]
) -> tuple[pd.DataFrame, list[str], dict[str, str]]:
    """Every sheet's numbers by place, with shares turned into residents; the groups; and each header's name."""
    columns: dict[str, pd.Series] = {}
    role_of: dict[str, str] = {}
    called: dict[str, str] = {}
    for number, roles in enumerate(draft.roles):
        for header, values in _by_place(draft, number, ids, notes).items():
            role = roles[header]
            name = role if role in (POPULATION, "jobs") else _free_name(names.get(header) or header, columns)
            columns[name] = values
            role_of[name] = role
            called[header] = name
    for name, role in role_of.items():
        if role in WHOLE:
            columns[name] = columns[name] * columns[POPULATION]
    return pd.DataFrame(columns), [name for name, role in role_of.items() if role in GROUPS], called


def _by_place(draft: Draft, number: int, ids: pd.Series, notes: list[Notice]) -> pd.DataFrame:
    """One sheet's numbers, in the rows of the main sheet."""
    sheet = draft.sheets[number]
    roles = draft.roles[number]
    if number == draft.main:
        return read_amounts(sheet, sheet.cells.index, roles, notes)

    owner = owners(ids, sheet, draft.header(number, "id") or "", notes)
    if not owner.is_unique and WHOLE.keys() & roles.values():
        raise InputError(f"{sheet.source} has shares by block, which cannot be added up. Give numbers of residents.")
    amounts = read_amounts(sheet, owner.index, roles, notes)
    return amounts.groupby(owner).sum(min_count=1).reindex(ids).set_axis(ids.index)


def _free_name(wanted: str, taken: Mapping[str, object]) -> str:
    """A column's name, with a number after it if the format or another column has it."""
    reserved = {
        "id",
        "jobs",
        *(header_key(name) for column in PLACES.columns for name in (column.name, *column.aliases)),
    }
    name = wanted
    count = 1
    while header_key(name) in reserved or name in taken:
        count += 1
        name = f"{wanted} {count}"
    return name


def _report(places: pd.DataFrame, what: str, kind: str, notes: list[Notice]) -> None:
    if len(places):
        residents = float(places[POPULATION].sum())
        text = f"Places {what}: {len(places):,}, with {residents:,.0f} residents, such as {places.place_id.iloc[0]}."
        notes.append(Notice(text, kind, count=len(places), residents=residents))
