"""The limit on wrong guesses at a join code or a teacher's key."""

import threading
from collections.abc import Callable, MutableMapping
from time import monotonic

from cachetools import TTLCache

from explorer.teaching.game.rules import limits
from solver_core import InputError

MOST_REMEMBERED = 100_000


class Guesses:
    """Counts by browser and, since a browser can drop its cookie, by network address. They are kept in memory only.

    A count lasts for `limits.GUESS_MINUTES` from its first wrong guess.
    """

    def __init__(self, clock: Callable[[], float] = monotonic) -> None:
        seconds = 60 * limits.GUESS_MINUTES
        self._wrong: MutableMapping[tuple[str, str], set[int]] = TTLCache(MOST_REMEMBERED, seconds, clock)
        self._lock = threading.Lock()

    def check(self, browser: str, address: str) -> None:
        """Raise InputError if this visitor may not guess now."""
        with self._lock:
            by_browser = len(self._wrong.get(("browser", browser), ()))
            by_address = len(self._wrong.get(("address", address), ()))
        if by_browser >= limits.WRONG_GUESSES_A_BROWSER or by_address >= limits.WRONG_GUESSES_AN_ADDRESS:
            raise InputError(f"Too many wrong codes. Try again in {limits.GUESS_MINUTES} minutes.")

    def note_wrong(self, browser: str, address: str, guess: str) -> None:
        """Count a wrong guess. The same one again, as from a reload, does not count twice."""
        with self._lock:
            for key in (("browser", browser), ("address", address)):
                self._wrong.setdefault(key, set()).add(hash(guess))
