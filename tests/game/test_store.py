"""Games on disk: who may do what, the limits, and files that cannot be used."""

import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path
from types import SimpleNamespace

import pytest

from explorer.teaching.game.rules import database, limits, moves
from explorer.teaching.game.rules.store import Games
from solver_core import InputError
from tests.game.playing import LOWER, SHORT_CUT, UPPER, game_of, picked, played, with_short_cut

DAY = 24 * 3600
SAVED_AT = 1_800_000_000  # by the clock of the saved example


@pytest.fixture
def clock():
    return SimpleNamespace(now=SAVED_AT)


@pytest.fixture
def start_server(tmp_path, clock):
    with ExitStack() as stack:
        yield lambda folder=tmp_path: stack.enter_context(closing(Games(folder, lambda: clock.now)))


@pytest.fixture
def games(start_server):
    return start_server()


def test_a_restart_at_any_point_loses_nothing(games, start_server):
    code = games.add(game_of(3), "teacher").code
    steps = [
        lambda game: moves.fill(moves.join(game, "late", "Zoë 🚌"), 6),
        lambda game: picked(game, UPPER, None, LOWER),
        moves.end_round,
        lambda game: moves.change_line(with_short_cut(game), "X", fare=2.5),
        lambda game: picked(played(game, SHORT_CUT, SHORT_CUT)),
        moves.finish,
    ]
    for step in steps:
        game = games.teach(code, "teacher", step)
        assert start_server().in_hand("teacher") == game


def test_the_saved_example_of_format_1_opens_and_plays_on(tmp_path, start_server):
    shutil.copy(Path(__file__).with_name("games-1.sqlite"), tmp_path / database.FILE_NAME)
    games = start_server()
    game = games.in_hand("teacher")
    assert [player.nickname for player in game.players] == ["Player 0", "Player 1", "Zoë 🚌"]
    assert [round.mean for round in game.played] == pytest.approx([51, 61.5])
    assert [len(round.simulated) for round in game.played] == [2, 0]
    assert (game.open_round.news, game.open_round.choices) == (("Fare of 11 on X",), {0: UPPER})

    games.choose(game.code, "1", 3, LOWER)
    assert games.teach(game.code, "teacher", moves.finish).played[-1].mean == pytest.approx(51)
    assert games.in_hand("alone").theta.choices == 1


def test_picks_made_at_once_all_count(games, start_server):
    code = games.add(picked(game_of(40)), "teacher").code
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda seat: games.choose(code, str(seat), 1, seat % 2), range(40)))
    assert start_server().game(code).open_round.choices == {seat: seat % 2 for seat in range(40)}


def test_two_servers_on_one_folder_see_each_others_moves(games, start_server):
    other = start_server()
    code = games.add(game_of(), "teacher").code
    for server, name in ((games, "A"), (other, "B"), (games, "C")):
        server.join(code, name, name)
    assert [player.nickname for player in other.game(code).players] == ["A", "B", "C"]


def test_the_join_code_gives_no_power_and_the_key_gives_all(games):
    code = games.add(game_of(1), "teacher").code
    for act in (
        lambda: games.teach(code, "0", moves.finish),
        lambda: games.key(code, "0"),
        lambda: games.delete(code, "0"),
    ):
        with pytest.raises(InputError, match="Only the game's teacher"):
            act()
    with pytest.raises(InputError, match="not the join code"):
        games.take_over(code, "0", "")
    games.take_in_hand(code, "0")
    assert games.in_hand("0") is None

    games.take_over(f" {games.key(code, 'teacher')}\n", "laptop", "")
    assert games.teach(code, "laptop", moves.finish).ended
    games.delete(code, "laptop")
    assert games.in_hand("teacher") is None


def test_wrong_guesses_lock_out_the_guesser_for_a_while_but_no_player(games, clock):
    code = games.add(game_of(1), "teacher").code
    for browser in ("guesser", "0"):
        for guess in [*30 * ["SAME"], *map(str, range(limits.WRONG_GUESSES_A_BROWSER - 1))]:
            with pytest.raises(InputError, match="No game has that code"):
                games.find(guess, browser, "school")
    with pytest.raises(InputError, match="Too many"):
        games.find(code, "guesser", "school")
    assert games.find(code, "0", "school") == games.find(f" {code.lower()} ", "neighbour", "school")

    clock.now += 60 * limits.GUESS_MINUTES + 1
    assert games.find(code, "guesser", "school").code == code


def test_a_new_cookie_is_no_way_round_the_limit(games):
    code = games.add(game_of(), "teacher").code
    for guess in map(str, range(limits.WRONG_GUESSES_AN_ADDRESS)):
        with pytest.raises(InputError, match="No game has that code"):
            games.find(guess, guess, "home")
    with pytest.raises(InputError, match="Too many"):
        games.find(code, "fresh", "home")
    assert games.find(code, "fresh", "school").code == code


def test_games_are_limited_by_browser_and_by_server(games, monkeypatch):
    monkeypatch.setattr(limits, "GAMES", limits.GAMES_A_BROWSER + 1)
    for _ in range(limits.GAMES_A_BROWSER):
        games.add(game_of(), "keen")
    with pytest.raises(InputError, match="Delete one of yours"):
        games.add(game_of(), "keen")
    games.add(game_of(), "other")
    with pytest.raises(InputError, match="its limit"):
        games.add(game_of(), "third")


def test_a_browser_has_one_game_alone_which_nobody_can_join(games):
    _, second = (games.add(moves.alone(game_of(), "me"), "me") for _ in range(2))
    assert games.taught_by("me") == [second]
    with pytest.raises(InputError, match="No game has that code"):
        games.find(second.code, "other", "")


def test_a_game_expires_after_its_last_move_and_its_nicknames_go(games, clock, start_server, tmp_path):
    code = games.add(game_of(), "teacher").code
    clock.now += (limits.DAYS - 1) * DAY
    games.join(code, "0", "Unmistakable")
    clock.now += (limits.DAYS - 1) * DAY
    assert games.game(code)
    clock.now += DAY
    assert games.game(code) is None

    games.close()
    start_server().close()
    assert b"Unmistakable" not in b"".join(path.read_bytes() for path in tmp_path.iterdir())


@pytest.mark.parametrize("problem", [database.DAMAGED, database.NEWER])
def test_a_file_that_cannot_be_used_is_left_alone_and_the_class_still_plays(tmp_path, start_server, problem):
    path = tmp_path / database.FILE_NAME
    if problem == database.NEWER:
        with closing(sqlite3.connect(path)) as connection:
            connection.execute(f"PRAGMA user_version = {database.FORMAT + 1}")
    else:
        path.write_bytes(100 * b"not a database")
    before = path.read_bytes()

    games = start_server()
    assert games.problem == problem
    assert games.add(game_of(), "teacher") == games.in_hand("teacher")
    assert path.read_bytes() == before


def test_a_folder_that_cannot_be_made(tmp_path, start_server):
    (tmp_path / "file").touch()
    assert start_server(tmp_path / "file" / "home").problem == database.UNWRITABLE
