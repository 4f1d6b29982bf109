"""Games for tests. Each player's browser is called by their seat: "0", "1" and so on."""

from functools import cache

from explorer.teaching.game.rules import moves
from sample_networks import load

UPPER, LOWER, SHORT_CUT = range(3)


@cache
def game_of(players=0, sample="braess", closed=("X",)):
    game = moves.new_game(load(sample), closed, sample=sample)
    for seat in range(players):
        game = moves.join(game, str(seat), f"Player {seat}")
    return game


def picked(game, *paths):
    """With a round started, in which the players have picked these paths in order of seat. None is no pick."""
    game = moves.start_round(game)
    for seat, path in enumerate(paths):
        if path is not None:
            game = moves.choose(game, str(seat), len(game.rounds), path)
    return game


def played(game, *paths):
    return moves.end_round(picked(game, *paths))


def with_short_cut(game):
    return moves.change_line(game, "X", frequency=12)
