"""The games on one server, and who may run each. Every move is on disk before anybody is shown it."""

import secrets
import sqlite3
import threading
from collections.abc import Callable, Iterator, MutableMapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from time import time
from typing import Any

from cachetools import LRUCache

from explorer.teaching.game.rules import database, limits, moves, saving
from explorer.teaching.game.rules.guesses import Guesses
from explorer.teaching.game.rules.records import Game
from solver_core import InputError

Move = Callable[[Game], Game]

CODE_LETTERS = "BCDFGHJKLMNPQRSTVWXZ"  # no vowels, so no words, and nothing that looks like a digit
CODE_LENGTH = 5
GAMES_IN_MEMORY = 64
NO_SUCH_GAME = f"No game has that code. Check it against the teacher's screen. Games expire after {limits.DAYS} days."


def tidy_code(typed: str) -> str:
    """A code as it is stored, whatever its case and spaces."""
    return "".join(typed.split()).upper()


class Games:
    """The store. A `browser` is a lasting id, and an `address` is a network address, which many may share.

    Attributes:
        problem: Why games are only in memory, if they are.
    """

    def __init__(self, folder: Path | None, clock: Callable[[], float] = time) -> None:
        self._connection, self.problem = database.connect(folder)
        self._clock = clock
        self._lock = threading.RLock()  # of the connection and `_read`
        self._turns = [threading.Lock() for _ in range(32)]  # a game's moves take turns, and hold up few other games
        self._read: MutableMapping[str, tuple[int, Game]] = LRUCache(GAMES_IN_MEMORY)  # with revisions, by code
        self._guesses = Guesses(clock)
        self._drop_expired()

    def close(self) -> None:
        self._connection.close()

    # For players

    def game(self, code: str) -> Game | None:
        """The game as it is now, for a visitor who is known to have its code."""
        found = self._current(code)
        return found[1] if found else None

    def find(self, typed: str, browser: str, address: str) -> Game:
        """The game with a code that may be a guess. Its own players are never locked out. Raises InputError."""
        game = self.game(tidy_code(typed))
        if game and game.seat_of(browser) is not None:
            return game
        self._guesses.check(browser, address)
        if game is None or game.solo:
            self._guesses.note_wrong(browser, address, tidy_code(typed))
            raise InputError(NO_SUCH_GAME)
        return game

    def join(self, code: str, browser: str, nickname: str) -> Game:
        return self._move(code, lambda game: moves.join(game, browser, nickname))

    def choose(self, code: str, browser: str, number: int, path: int) -> Game:
        """Pick a path in the round with this number. In a game played alone, that also ends the round."""

        def pick(game: Game) -> Game:
            move = moves.play_alone if game.solo else moves.choose
            return move(game, browser, number, path)

        return self._move(code, pick)

    # For teachers

    def add(self, game: Game, browser: str) -> Game:
        """Give a new game a code and a key, and put it in this browser's hand. Raises InputError past a limit."""
        self._drop_expired()
        with self._transaction() as connection:
            own = self.taught_by(browser)
            if game.solo:
                connection.executemany("DELETE FROM games WHERE code = ?", [[old.code] for old in own if old.solo])
            elif sum(not old.solo for old in own) >= limits.GAMES_A_BROWSER:
                raise InputError(f"One browser may keep {limits.GAMES_A_BROWSER} games. Delete one of yours first.")
            if self._value("SELECT count(*) FROM games WHERE solo = ?", game.solo) >= limits.GAMES:
                raise InputError(f"This server holds {limits.GAMES} games, which is its limit. Try again tomorrow.")

            game = replace(game, code=self._unused_code())
            row = (game.code, secrets.token_hex(16), game.solo, self._clock(), game.scenario)
            connection.execute("INSERT INTO games VALUES (?, ?, ?, 0, ?, ?)", row)
            self._write_parts(None, game)
            self._hand_over(game.code, browser)
        return game

    def teach(self, code: str, browser: str, move: Move) -> Game:
        """Make a move that only the game's teacher may make."""
        self._check_teacher(code, browser)
        return self._move(code, move)

    def key(self, code: str, browser: str) -> str:
        """The secret that makes another browser a teacher of this game."""
        self._check_teacher(code, browser)
        return str(self._value("SELECT key FROM games WHERE code = ?", code))

    def take_over(self, key: str, browser: str, address: str) -> None:
        """Become a teacher of the game with this key, and take it in hand."""
        self._guesses.check(browser, address)
        code = self._value("SELECT code FROM games WHERE key = ? AND moved > ?", key.strip().lower(), self._cutoff())
        if code is None:
            self._guesses.note_wrong(browser, address, key)
            raise InputError("No game has that key. It is the 32 characters in the teacher's file, not the join code.")
        with self._transaction():
            self._hand_over(code, browser)

    def taught_by(self, browser: str) -> list[Game]:
        """The games that a browser may run, the last played first."""
        query = "SELECT code FROM teachers JOIN games USING (code) WHERE browser = ? ORDER BY moved DESC"
        return [game for (code,) in self._rows(query, browser) if (game := self.game(code))]

    def in_hand(self, browser: str) -> Game | None:
        """The game that the Game page opens on at this browser."""
        code = self._value("SELECT code FROM teachers WHERE browser = ? AND in_hand", browser)
        return self.game(code) if code else None

    def take_in_hand(self, code: str, browser: str) -> None:
        """Turn to one of the browser's own games, or with no code to none."""
        with self._transaction() as connection:
            connection.execute("UPDATE teachers SET in_hand = (code = ?) WHERE browser = ?", (code, browser))

    def delete(self, code: str, browser: str) -> None:
        self._check_teacher(code, browser)
        with self._transaction() as connection:
            connection.execute("DELETE FROM games WHERE code = ?", (code,))

    def _check_teacher(self, code: str, browser: str) -> None:
        if not self._rows("SELECT 1 FROM teachers WHERE browser = ? AND code = ?", browser, code):
            raise InputError("Only the game's teacher can do that.")

    def _hand_over(self, code: str, browser: str) -> None:
        self._connection.execute("UPDATE teachers SET in_hand = 0 WHERE browser = ?", (browser,))
        self._connection.execute("INSERT OR REPLACE INTO teachers VALUES (?, ?, 1)", (browser, code))

    # Reading and writing

    def _current(self, code: str) -> tuple[int, Game] | None:
        """A game's revision and the game, which is read afresh only if it has moved on."""
        with self._lock:
            revision = self._value("SELECT revision FROM games WHERE code = ? AND moved > ?", code, self._cutoff())
            if revision is None:
                return None
            if code not in self._read or self._read[code][0] != revision:
                scenario = self._value("SELECT scenario FROM games WHERE code = ?", code)
                parts = self._rows("SELECT kind, place, json FROM parts WHERE code = ? ORDER BY place", code)
                self._read[code] = (revision, saving.game_from(code, scenario, parts))
            return revision, self._read[code][1]

    def _move(self, code: str, move: Move) -> Game:
        with self._turns[hash(code) % len(self._turns)]:
            found = self._current(code)
            if found is None:
                raise InputError(NO_SUCH_GAME)
            revision, old = found
            new = move(old)
            with self._lock:
                with self._transaction() as connection:
                    update = "UPDATE games SET revision = revision + 1, moved = ? WHERE code = ? AND revision = ?"
                    if not connection.execute(update, (self._clock(), code, revision)).rowcount:
                        raise InputError("Another server changed this game at the same moment. Try again.")
                    self._write_parts(old, new)
                self._read[code] = (revision + 1, new)
            return new

    def _write_parts(self, old: Game | None, new: Game) -> None:
        rows = [(new.code, *part) for part in saving.changed_parts(old, new)]
        self._connection.executemany("INSERT OR REPLACE INTO parts VALUES (?, ?, ?, ?)", rows)
        dropped = "DELETE FROM parts WHERE code = ? AND kind = 'rounds' AND place >= ?"
        self._connection.execute(dropped, (new.code, len(new.rounds)))

    def _unused_code(self) -> str:
        while True:
            code = "".join(secrets.choice(CODE_LETTERS) for _ in range(CODE_LENGTH))
            if code not in self._read and not self._rows("SELECT 1 FROM games WHERE code = ?", code):
                return code

    def _cutoff(self) -> float:
        return self._clock() - limits.DAYS * 24 * 3600

    def _drop_expired(self) -> None:
        with self._transaction() as connection:
            connection.execute("DELETE FROM games WHERE moved <= ?", (self._cutoff(),))

    def _rows(self, query: str, *values: object) -> list[Any]:
        with self._lock:
            try:
                return self._connection.execute(query, values).fetchall()
            except sqlite3.Error as error:
                raise InputError(f"The games cannot be read: {error}.") from error

    def _value(self, query: str, *values: object) -> Any:
        """The first column of the first row, or None."""
        rows = self._rows(query, *values)
        return rows[0][0] if rows else None

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        """Writes that any exception undoes."""
        try:
            with self._lock, self._connection:
                yield self._connection
        except sqlite3.Error as error:
            raise InputError(f"That was not saved, and the game is as it was: {error}.") from error
