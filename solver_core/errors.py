"""The library's errors, and the wording they share."""

import errno
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches


class TransitError(Exception):
    """Base of every error that the library raises on purpose."""


class InputError(TransitError, ValueError):
    """Bad input. The message names the place, the cause and the remedy."""


class LimitError(InputError):
    """Input larger than a stated limit."""


@dataclass(frozen=True)
class Choice:
    """A question that a file raises: which of several periods, sheets, matrices or lookups to read."""

    option: str  # the argument that answers it: "where", "matrix" or "lookup"
    name: str  # what the values are; for "where", the column
    values: tuple[str, ...]


class ChoiceNeeded(InputError):
    """A file holds several things, of which one is to be read. `choice` lists them.

    Where several questions are open at once, `choices` has them all, and `choice` is the first.
    """

    def __init__(self, message: str, choice: Choice, *others: Choice) -> None:
        super().__init__(message, choice, *others)
        self.choice = choice
        self.choices = (choice, *others)

    def __str__(self) -> str:
        return str(self.args[0])


def shortage(error: BaseException) -> str | None:
    """A message with a remedy if `error` means that memory or disk space ran out, and else None."""
    code = error.errno if isinstance(error, OSError) else None
    if isinstance(error, MemoryError) or code == errno.ENOMEM or "can't start new thread" in str(error):
        return "The computer ran out of memory. Close other programs, or take a smaller area or fewer zones."
    if code in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "No space left on the disk. Free some, or write to another disk."
    return None


def listing(names: Iterable[object], most: int = 8) -> str:
    """Join names for a message: ``a, b, c and 4 more``."""
    texts = [str(name) for name in names]
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that does not exist, with the nearest ones that do."""
    choices = list(known)
    close = get_close_matches(str(name), choices, n=1, cutoff=0.7)
    hint = f" Did you mean '{close[0]}'?" if close else ""
    return InputError(f"Unknown {kind} '{name}'.{hint} Choose from: {listing(choices, 12)}.")
