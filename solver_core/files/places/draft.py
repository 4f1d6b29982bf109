"""Files of places as they are understood so far: which says where the places are, and which column is which."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from solver_core.errors import listing, unknown
from solver_core.files.places.roles import ROLES, group_role, guessed_roles, settled_roles
from solver_core.files.places.sheet import Sheet, check_count
from solver_core.files.tables.form import FIRST_ROWS, UNUSED, Columns, Form, headers_named
from solver_core.hints import hint, hinted

LONGEST_CELL = 40  # characters, in the first rows


@dataclass(frozen=True, eq=False)
class Draft:
    """Some sheets with their columns' roles.

    Attributes:
        sheets: In the order given.
        roles: For each, the role of every column by its header.
        main: The number of the sheet that says where the places are. The others are joined to it.
    """

    sheets: Sequence[Sheet]
    roles: Sequence[Mapping[str, str]]
    main: int

    def header(self, sheet: int, role: str) -> str | None:
        """The column that plays a role in one sheet, if any does."""
        return next((header for header, own in self.roles[sheet].items() if own == role), None)

    @property
    def forms(self) -> list[Form]:
        """One for each sheet."""
        forms = []
        for number, sheet in enumerate(self.sheets):
            first_rows = sheet.cells.head(FIRST_ROWS).map(lambda text: text[:LONGEST_CELL])
            forms.append(Form(sheet.source, first_rows, self.roles[number], lacking=tuple(self._lacking(number))))
        return forms

    def _lacking(self, number: int) -> list[str]:
        sheet = self.sheets[number]
        requests: list[str] = []

        def ask(sentence: str, role: str) -> None:
            requests.append(hinted(sentence, hint(f"--place-column {role}=HEADER, of {listing(sheet.cells, 12)}"), "."))

        if len(self.sheets) > 1 and not self.header(number, "id"):
            ask(f"Say which column of {sheet.source} is the id by which to join it", "id")
        if number != self.main:
            return requests
        if not _is_located(sheet, self.roles[number]):
            ask(f"{sheet.source} does not say where its places are. Add their areas, or name its coordinates", "lon")
        if not any("population" in roles.values() for roles in self.roles):
            ask("Say which column holds the residents, or add a table that has them", "population")
        return requests


def draft_of(sheets: Sequence[Sheet], geographic: bool, corrections: Sequence[Mapping[str, str]]) -> Draft:
    """Guess every column's role, and then apply each sheet's `corrections`. Raises LimitError for too many places."""
    guesses = [guessed_roles(sheet, geographic) for sheet in sheets]
    located = [_is_located(sheet, {**guesses[number], **corrections[number]}) for number, sheet in enumerate(sheets)]
    main = max(range(len(sheets)), key=lambda number: (sheets[number].shapes is not None, located[number]))
    if located[main]:
        check_count(len(sheets[main].cells), sheets[main].source)

    for number, guessed in enumerate(guesses):
        if number != main:
            guessed |= {header: UNUSED.name for header, role in guessed.items() if role in ("lon", "lat", "outline")}
    return Draft(sheets, settled_roles(guesses, corrections), main)


def corrections_from(columns: Columns, sheets: Sequence[Sheet]) -> list[dict[str, str]]:
    """Each sheet's corrections, from the headers named for each role. Case does not matter, and a label will do.

    A column named as a `group` may hold a number, a share or a percentage, and `number` insists on the first.

    Raises:
        InputError: For a role or a header that there is not.
    """
    aliases = {"x": "lon", "y": "lat", "residents": "population", "place_id": "id", "number": "group"}
    known = [role.name for role in ROLES]
    corrections: list[dict[str, str]] = [{} for _ in sheets]
    for role in columns:
        if aliases.get(role, role) not in known:
            raise unknown("kind of column", role, [*known, "number"])
        for name in headers_named(columns, role):
            found = [(number, header) for number, sheet in enumerate(sheets) for header in _called(name, sheet)]
            if not found:
                raise unknown("column of the places", name, [header for sheet in sheets for header in sheet.cells])
            for number, header in found:
                guess = group_role(sheets[number], header) if role == "group" else aliases.get(role, role)
                corrections[number].setdefault(header, guess)
    return corrections


def _called(name: str, sheet: Sheet) -> list[str]:
    if name in sheet.cells:
        return [name]
    wanted = name.strip().casefold()
    return [header for header in sheet.cells if wanted in (header.casefold(), sheet.labels.get(header, "").casefold())]


def _is_located(sheet: Sheet, roles: Mapping[str, str]) -> bool:
    played = set(roles.values())
    return sheet.shapes is not None or "outline" in played or {"lon", "lat"} <= played
