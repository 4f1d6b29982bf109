"""How large a game can be, how many a server keeps, and for how long. docs/how-to/play-the-game.md states them."""

PLAYERS = 200
ROUNDS = 40
NICKNAME_LETTERS = 24
JOURNEYS = 24  # the busiest pairs of stops with a choice of path
PATHS = 6  # on offer for one journey
SCENARIO_BYTES = 1_000_000  # zipped

GAMES = 500  # classes' games on one server, and as many again that are played alone
GAMES_A_BROWSER = 10
DAYS = 7  # from a game's last move

WRONG_GUESSES_A_BROWSER = 10
WRONG_GUESSES_AN_ADDRESS = 200  # a whole class may share one network address
GUESS_MINUTES = 10
