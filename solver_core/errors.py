"""The library's errors, and the wording they share."""

import errno
from collections.abc import Collection, Iterable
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
    """A question that a file raises: which of several periods, sheets, matrices or lookups to read.

    Attributes:
        option: The argument that answers it: "where", "matrix" or "lookup".
        name: What the values are. For "where", it is the column that holds them.
        values: The possible answers.
    """

    option: str
    name: str
    values: tuple[str, ...]


class ChoiceNeeded(InputError):
    """A file holds several things, and the caller has to say which one to read.

    Attributes:
        choices: Every question that is open.
        choice: The first of them.
    """

    def __init__(self, message: str, choice: Choice, *others: Choice) -> None:
        super().__init__(message, choice, *others)  # all of them, so that the error can be pickled
        self.choice = choice
        self.choices = (choice, *others)

    def __str__(self) -> str:
        return str(self.args[0])


def shortage(error: BaseException) -> str | None:
    """Explain an error that means that memory or disk space ran out.

    Args:
        error: Any exception.

    Returns:
        A message with a remedy, or None if the error has another cause.
    """
    code = error.errno if isinstance(error, OSError) else None
    no_room_for_a_thread = "can't start new thread" in str(error)  # Python raises a bare RuntimeError for this
    if isinstance(error, MemoryError) or code == errno.ENOMEM or no_room_for_a_thread:
        return "The computer ran out of memory. Close other programs, or take a smaller area or fewer zones."
    if code in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "No space left on the disk. Free some, or write to another disk."
    return None


def listing(names: Iterable[object], most: int = 8) -> str:
    """Join names for a message.

    Args:
        names: Anything that `str` can show.
        most: How many to name. The rest are only counted.

    Examples:
        >>> listing("abcdefg", most=3)
        'a, b, c and 4 more'
    """
    texts = [str(name) for name in names]
    named = ", ".join(texts[:most])
    if len(texts) > most:
        return f"{named} and {len(texts) - most:,} more"
    return named


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """Make the error for a name that does not exist, with the nearest one that does.

    Args:
        kind: What sort of thing was named, such as "route".
        name: The name that was given.
        known: The names that exist.

    Returns:
        The error, for the caller to raise.

    Examples:
        >>> print(unknown("parameter", "teta", ["theta", "walk_weight"]))
        Unknown parameter 'teta'. Did you mean 'theta'? Choose from: theta, walk_weight.
    """
    choices = list(known)
    close = get_close_matches(str(name), choices, n=1, cutoff=0.7)
    hint = f" Did you mean '{close[0]}'?" if close else ""
    return InputError(f"Unknown {kind} '{name}'.{hint} Choose from: {listing(choices, 12)}.")


def check_known(kind: str, names: Iterable[str], known: Collection[str]) -> None:
    """Raise the error of `unknown` for the first of `names` that is not among those `known`."""
    for name in names:
        if name not in known:
            raise unknown(kind, name, known)
