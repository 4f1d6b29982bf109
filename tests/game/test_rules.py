"""The game's rules. On Braess's network a line takes its ride, a wait of 2.5, and 20 × riders / places."""

import io
import math
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path
from statistics import fmean

import pandas as pd
import plotly.graph_objects as go
import pytest

from explorer.teaching.game import charts, invitation, words
from explorer.teaching.game.rules import costs, limits, moves, results
from sample_networks import load
from solver_core import InputError, csv_bytes, solve
from tests.game.playing import LOWER, SHORT_CUT, UPPER, game_of, picked, played, with_short_cut


def minutes(game):
    return [path.outcome.minutes for path in game.played[-1].paths[0]]


def shown(game):
    return [path.shown.compared for path in moves.start_round(game).open_round.paths[0]]


# Minutes


def test_each_player_stands_for_an_equal_share_of_the_demand():
    game = played(game_of(3), UPPER, UPPER, LOWER)
    assert minutes(game) == pytest.approx([40 + 400 / 30 + 400 / 300, 40 + 200 / 30 + 200 / 300])
    assert game.played[0].mean == pytest.approx((2 * minutes(game)[0] + minutes(game)[1]) / 3)


def test_the_short_cut_tempts_everybody_and_slows_everybody():
    before = played(game_of(4), UPPER, UPPER, LOWER, LOWER)
    opened = with_short_cut(before)
    assert shown(opened) == [51, 51, 39.5]

    first, second = played(opened, *4 * [SHORT_CUT]).played
    assert (first.mean, second.mean) == pytest.approx((51, 61.5))
    assert second.news == ("X opens",)
    assert (first.equilibrium, first.best) == pytest.approx((51, 51))
    assert (second.equilibrium, second.best) == pytest.approx((34_433.10 / 600, 30_527.88 / 600), abs=1e-3)


def test_players_see_an_empty_network_first_and_then_the_last_rounds_minutes():
    assert shown(game_of(3)) == [40, 40]
    assert shown(played(game_of(3), UPPER, UPPER, LOWER)) == [54.7, 47.3]


def test_a_fare_counts_for_the_player_in_minutes_and_not_in_the_class_mean():
    free = played(game_of(3, "paradox-2", ()), 0, 1, 2)
    charged = played(moves.change_line(free, "L5", fare=3), 0, 1, 2)
    cost = results.outcomes(charged, 2)[-1]
    assert (cost.paid, cost.compared - cost.minutes) == pytest.approx((3, 6))  # a minute is worth 0.5
    assert charged.played[1].mean == pytest.approx(charged.played[0].mean)
    assert charged.played[1].news == ("Fare of HK$3 on L5",)


def test_a_frequency_changes_the_wait_and_the_places():
    game = moves.change_line(played(game_of(2), UPPER, LOWER), "AB", frequency=6)
    assert minutes(played(game, UPPER, LOWER)) == pytest.approx([51 + 2.5 + 10, 51])


def test_a_line_can_close_under_its_riders():
    game = moves.change_line(played(with_short_cut(game_of(2)), SHORT_CUT, SHORT_CUT), "X", frequency=0)
    assert played(moves.fill(game, 4), UPPER, LOWER).played[-1].news == ("X closes",)


@pytest.mark.slow
def test_riders_in_the_equilibriums_shares_get_the_equilibriums_minutes():
    result = solve(load("example-1"))
    game = picked(game_of(200, "example-1", ()))
    table = result.paths("A", "B").set_index("stops")
    paths = game.open_round.paths[0]
    picks = [place for place, path in enumerate(paths) for _ in range(round(200 * table.share[[path.stops]].item()))]
    expected = [table.cost[[path.stops]].item() / 0.5 for path in paths]
    assert minutes(played(game, *picks[:200])) == pytest.approx(expected, abs=0.1)


@pytest.mark.slow
def test_journeys_are_dealt_by_their_trips_and_the_unplayed_stay_on_the_network():
    game = game_of(72, "sioux-falls", ())
    dealt = Counter(player.journey for player in game.players)
    assert {game.journeys[journey].trips / count for journey, count in dealt.items()} == {100}

    game = played(game, 0, 0)
    assert game.played[0].unplayed == pytest.approx(1 - 1000 / 7200)
    loaded = costs.last_loaded(game)
    assert loaded.point.flow.sum() == pytest.approx(solve(load("sioux-falls")).point.flow.sum(), rel=0.15)
    assert game.played[0].mean >= game.played[0].best


# Comings and goings


def test_a_missed_round_and_a_late_arrival_lose_nothing():
    game = played(game_of(3), UPPER, None, LOWER)
    assert minutes(game) == pytest.approx([51, 51])

    game = moves.join(picked(game, UPPER, UPPER, LOWER), "late", "Late")
    game = moves.end_round(moves.choose(game, "late", 2, LOWER))
    table = results.standings(game).set_index("player")
    assert table.rounds.to_dict() == {"Player 0": 2, "Player 1": 1, "Player 2": 2, "Late": 1}
    assert list(table.minutes) == pytest.approx(4 * [51])


def test_a_pick_can_change_but_never_counts_for_another_round():
    game = moves.choose(picked(game_of(1), UPPER), "0", 1, LOWER)
    assert game.open_round.choices == {0: LOWER}
    with pytest.raises(InputError, match="Round 1 ended"):
        moves.choose(moves.start_round(moves.end_round(game)), "0", 1, UPPER)


def test_a_second_press_and_a_second_join_change_nothing():
    game = picked(game_of(1), UPPER)
    assert moves.start_round(game) == moves.join(game, "0", "Again") == game
    assert moves.end_round(moves.end_round(game)) == moves.end_round(game)


def test_finishing_plays_out_an_open_round_or_drops_an_empty_one_and_can_be_taken_back():
    game = played(game_of(1), UPPER)
    assert len(moves.finish(picked(game, LOWER)).played) == 2
    assert moves.resume(moves.finish(picked(game))) == game


@pytest.mark.parametrize(
    ("move", "cause"),
    [
        (lambda game: moves.join(game, "new", " \u200b "), "Give a nickname"),
        (lambda game: moves.join(game, "new", 25 * "n"), "1 to 24"),
        (lambda game: moves.join(game, "new", "PLAYER\u202e  0"), "has that nickname"),
        (lambda game: moves.join(replace(game, admitting=False), "new", "New"), "closed this game"),
        (lambda game: moves.join(moves.finish(game), "new", "New"), "finished"),
        (lambda game: moves.join(game_of(limits.PLAYERS), "new", "New"), "full"),
        (lambda game: moves.choose(picked(game), "stranger", 1, UPPER), "Join the game"),
        (lambda game: moves.choose(picked(game), "0", 1, SHORT_CUT), "not on offer"),
        (lambda game: moves.end_round(picked(game)), "Nobody has picked"),
        (lambda game: with_short_cut(picked(game)), "between rounds"),
        (lambda game: moves.change_line(game, "X", fare=-1), "fare"),
        (lambda game: moves.change_line(game, "X", frequency=math.inf), "frequency"),
        (lambda game: moves.change_line(moves.change_line(game, "AB", frequency=0), "AC", frequency=0), "no path"),
        (lambda game: moves.start_round(replace(game, rounds=limits.ROUNDS * played(game, 0).rounds)), "at most"),
        (lambda game: moves.new_game(load("braess").with_frequencies({"X": 0, "AB": 0})), "nothing to play"),
    ],
)
def test_what_is_refused(move, cause):
    with pytest.raises(InputError, match=cause):
        move(game_of(2))


# Simulated riders


def test_simulated_riders_settle_near_the_equilibrium_and_show_the_paradox():
    game = moves.alone(game_of(), "me")
    for number in range(1, 13):
        game = with_short_cut(game) if number == 5 else game
        game = moves.play_alone(game, "me", number, UPPER if number < 5 else SHORT_CUT)
    means = [round.mean for round in game.played]
    assert {len(round.simulated) for round in game.played} == {19}
    assert fmean(means[:4]) == pytest.approx(51, abs=0.2)
    assert fmean(means[4:]) == pytest.approx(34_433 / 600, abs=1)
    assert min(means[4:]) > max(means[:4]) + 3


def test_simulated_riders_answer_the_last_round_and_cannot_see_this_one():
    game = played(moves.fill(game_of(10), 20), *10 * [UPPER])
    staying, leaving = (played(game, *10 * [path]).played[-1].simulated for path in (UPPER, LOWER))
    assert staying == leaving
    assert sum(ride.path == LOWER for ride in staying) >= 9


# Results


def test_theta_is_of_the_minutes_shown_and_leaves_out_simulated_riders():
    game = played(game_of(40), *20 * [UPPER, LOWER])
    game = moves.fill(moves.change_line(game, "BD", fare=2), 60)
    game = moves.finish(picked(game, *30 * [LOWER], *10 * [UPPER]))
    assert (game.theta.theta, game.theta.choices) == pytest.approx((math.log(3) / 2, 40))
    assert results.theta_to_explore(game.theta) == 0.549
    assert words.theta(game.theta, "Your") == "Your θ is 0.549 per minute (95% interval 0.209 to 0.933, from 40 picks)."


def test_a_class_that_always_takes_the_quickest_gets_a_lower_bound():
    fit = moves.finish(picked(with_short_cut(game_of(5)), *5 * [SHORT_CUT])).theta
    assert "is at least" in words.theta(fit, "Your")
    assert results.theta_to_explore(fit) == pytest.approx(fit.low, rel=0.01)


def test_the_csv_has_every_offer_of_the_ended_rounds_and_keeps_nicknames_as_text():
    game = moves.join(moves.fill(game_of(), 4), "0", "=1+1")
    game = picked(played(game, LOWER), UPPER)
    table = pd.read_csv(io.BytesIO(csv_bytes(results.rounds_table(game))))
    assert len(table) == 4 * 2 and set(table["round"]) == {1}
    assert table.query("simulated == 0")[["player", "taken"]].values.tolist() == [["'=1+1", 0], ["'=1+1", 1]]
    assert (table.trips * table.minutes).sum() / 600 == pytest.approx(table.class_mean[0])


def test_the_charts_name_nobody_and_show_nothing_of_an_open_round():
    game = played(with_short_cut(played(game_of(2), UPPER, LOWER)), SHORT_CUT, SHORT_CUT)
    for draw in (charts.loads, charts.means):
        drawn = draw(game)
        assert "Player" not in go.Figure(draw(game).figure).to_json() + drawn.data().to_csv()
        assert repr(draw(picked(game, UPPER, UPPER))[:2]) == repr(drawn[:2])
    assert charts.means(game).sentence == "Mean 61.5 minutes, against 57.4 at equilibrium and 50.9 at best."
    assert charts.loads(game).data().set_index("line_id").load["X"] == 600


def test_the_diagram_shows_a_change_before_it_is_played():
    game = with_short_cut(played(game_of(2), UPPER, LOWER))
    segments = charts.loads(game).data().set_index("line_id")
    assert (segments.capacity["X"], segments.load["X"], segments.load["AB"]) == (6000, 0, 300)


# The address for phones


@pytest.mark.parametrize(
    ("page", "joining", "reachable"),
    [
        ("https://uni.example/apps/transit/game", "https://uni.example/apps/transit/join", True),
        ("https://uni.example/game/game/", "https://uni.example/game/join", True),
        ("http://192.168.1.20:8501/game", "http://192.168.1.20:8501/join", True),
        ("http://localhost:8501/game", "http://localhost:8501/join", False),
        ("http://app.localhost/game", "http://app.localhost/join", False),
        ("http://127.0.1.1/game", "http://127.0.1.1/join", False),
        ("http://0.0.0.0:8501/game", "http://0.0.0.0:8501/join", False),
        ("http://[::1]:8501/game", "http://[::1]:8501/join", False),
    ],
)
def test_the_join_address_follows_the_teachers(page, joining, reachable):
    address = invitation.app_address(page)
    assert invitation.join_address(address, "BCDFG") == f"{joining}?code=BCDFG"
    assert invitation.phones_can_reach(address) == reachable


def test_a_typed_address():
    seen = "http://127.0.0.1:8501/transit"
    assert invitation.typed_address(" laptop.local:80 ", seen) == "http://laptop.local:80/transit"
    assert invitation.typed_address("https://uni.example/t/join", seen) == "https://uni.example/t"
    for text in ("javascript://x", "my laptop", "http://[::", "uni.example/?a=<b>"):
        with pytest.raises(InputError, match="address"):
            invitation.typed_address(text, seen)


def test_the_manual_states_the_limits():
    manual = (Path(__file__).parents[2] / "docs/how-to/play-the-game.md").read_text("utf-8")
    stated = re.findall(r"\| (\d+) \|$", manual.partition("## Limits")[2], re.M)
    sizes = (limits.PLAYERS, limits.ROUNDS, limits.NICKNAME_LETTERS, limits.JOURNEYS, limits.PATHS)
    kept = (limits.GAMES_A_BROWSER, limits.GAMES, limits.DAYS)
    guesses = (limits.WRONG_GUESSES_A_BROWSER, limits.WRONG_GUESSES_AN_ADDRESS, limits.GUESS_MINUTES)
    assert list(map(int, stated)) == [*sizes, *kept, *guesses]
