"""What a table was taken to be and all that is left to ask about it, whatever kind of table it is.

No list of headers is ever complete, so a reader guesses and lets the user correct it. It lists the `Role`s that a
column can play, and describes a file by a `Form`. The app draws the form and sends back `Answers`. The command and
the library take the same answers as arguments, and refuse once, with everything that is open.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from solver_core.errors import Choice, ChoiceNeeded, InputError, listing, unknown
from solver_core.files.tables.selection import EVERY, Where, flag

FIRST_ROWS = 3

Columns = Mapping[str, str | Sequence[str] | None]
"""The header, or headers, of the columns that play each role. None or "" leaves a role out."""


@dataclass(frozen=True)
class Role:
    """What a column can be. Roles of one `family` are ways of giving the same thing, such as a total and a mean."""

    name: str  # as in --column NAME=HEADER
    label: str  # in plain words
    family: str = ""


UNUSED = Role("unused", "Not used")


@dataclass(frozen=True)
class Question:
    """Which sheet, columns or rows to take. A choice that lists no values is answered by a span of clock times.

    One that is not `needed` may go unanswered. The reader then takes what is `suggested`, or else everything.
    """

    choice: Choice
    needed: bool = True
    suggested: tuple[str, ...] = ()


@dataclass(frozen=True)
class Answers:
    """What the user says about one file."""

    sheet: str | None = None
    roles: Mapping[str, str] = field(default_factory=dict)  # by header, where the guess is corrected
    where: Where = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Form:
    """A table as it is understood so far."""

    source: str
    first_rows: pd.DataFrame  # as text, under the file's own headers
    roles: Mapping[str, str]  # the name of each column's role, by header
    questions: tuple[Question, ...] = ()  # those that the answers have not settled
    lacking: tuple[str, ...] = ()  # a sentence for each role that some column must play, and none does
    reminders: tuple[str, ...] = ()  # what else a refusal should ask for, though the file can be read without it

    @property
    def open_choices(self) -> list[Choice]:
        return [question.choice for question in self.questions if question.needed]

    @property
    def is_complete(self) -> bool:
        return not self.lacking and not self.open_choices


def check_complete(forms: Sequence[Form]) -> None:
    """Raise one error that asks for everything that is open in any of the forms.

    It is a ChoiceNeeded if there is something to choose from, and else an InputError.
    """
    if all(form.is_complete for form in forms):
        return
    requests: list[str] = []
    for form in forms:
        requests += form.lacking
        requests += [_request(form.source, choice) for choice in form.open_choices]
        requests += form.reminders
    message = "\n".join(dict.fromkeys(requests))
    choices = [choice for form in forms for choice in form.open_choices]
    if choices:
        raise ChoiceNeeded(message, *choices)
    raise InputError(message)


def headers_named(columns: Columns, role: str) -> list[str]:
    """The headers that `columns` gives to a role, which are none if it leaves the role out."""
    headers = columns[role] or []
    if isinstance(headers, str):
        headers = [headers]
    return [header for header in headers if header.strip()]


def corrected_roles(
    columns: Columns,
    guessed: Mapping[str, str],
    roles: Sequence[Role],
    find: Callable[[str], list[str]],
    member: Callable[[str, str], str],
) -> dict[str, str]:
    """`Answers.roles` for one table. A column that is named takes the place of those guessed for the same thing.

    Args:
        columns: What the user named. Headers that this table lacks are passed over, as another file may have them.
        guessed: The role of each column, by header.
        roles: Those that there are.
        find: The table's headers that a name stands for.
        member: The role for a header, given the family that it was named for.

    Raises:
        InputError: For a role that there is not.
    """
    family_of = {role.name: role.family or role.name for role in roles}
    displaced: dict[str, str] = {}  # columns that were guessed for something that the user has now named
    named: dict[str, str] = {}
    for name in columns:
        if name not in family_of and name not in family_of.values():
            raise unknown("kind of column", name, dict.fromkeys(family_of.values()))
        wanted = headers_named(columns, name)
        found = [header for text in wanted for header in find(text)]
        if wanted and not found:
            continue
        family = family_of.get(name, name)
        displaced |= {header: UNUSED.name for header, role in guessed.items() if family_of[role] == family}
        named |= {header: name if name in family_of else member(header, family) for header in found}
    changed = {header: role for header, role in displaced.items() if guessed[header] != role}
    return changed | named


def _request(source: str, choice: Choice) -> str:
    """The sentences that ask for one choice, and say how to give it."""
    values = listing(choice.values, 12)
    if choice.option != "where":
        return f"{source} has more than one {choice.name}: {values}. Choose one with --{choice.option}."
    return (
        f"{source} has more than one '{choice.name}': {values}. "
        f"Choose one with {flag(choice)}, or take them all with the value '{EVERY}'."
    )
