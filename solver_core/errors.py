"""The library's errors, and the wording they share."""

from collections.abc import Iterable
from difflib import get_close_matches


class TransitError(Exception):
    """Base of every error that the library raises on purpose."""


class InputError(TransitError, ValueError):
    """Bad input. The message names the place, the cause and the remedy."""


class LimitError(InputError):
    """Input larger than a stated limit."""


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
