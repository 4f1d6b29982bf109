"""A player's screen: join, pick a path, and see what it took. It reads the stored rounds, and never solves."""

from collections import Counter
from statistics import fmean

import streamlit as st

from explorer.common import numbers
from explorer.common.words import plain
from explorer.teaching.game import words
from explorer.teaching.game.rules import limits, results
from explorer.teaching.game.rules.records import Game, Ride, Round
from explorer.teaching.game.rules.store import CODE_LENGTH, tidy_code
from explorer.teaching.game.screens import live
from solver_core import InputError

# Moves are sent to a phone as they happen. Asking as well is for one that slept through them.
SECONDS_BETWEEN_LOOKS = 15
BARE = """<style>
[data-testid="stHeader"], [data-testid="stSidebar"] { display: none; }
[data-testid="stMainBlockContainer"] { max-width: 30rem; padding: 0 1rem 2rem; }
[data-testid="stMain"] [data-testid="stVerticalBlock"] { gap: 0.6rem; }
[data-testid="stMain"] button { min-height: 3.2rem; }
[data-testid="stMain"] input { font-size: 16px; }  /* or an iPhone zooms in */
</style>"""


def show() -> None:
    """The whole of a phone's page, at /join."""
    st.html(BARE)
    code = tidy_code(st.query_params.get("code", ""))
    game = None
    if code:
        try:
            game = live.games().find(code, live.browser(), live.address())
        except InputError as error:
            st.session_state[live.PROBLEM] = str(error)

    if game and game.seat_of(live.browser()) is not None:
        st.fragment(_playing, run_every=SECONDS_BETWEEN_LOOKS)(game.code)
    else:
        _joining(game)


def _joining(game: Game | None) -> None:
    """Ask for a nickname, and for the code unless the address had a good one."""
    st.title(f"Join game {game.code}" if game else "Join a game", anchor=False)
    live.show_problem()
    with st.form("join", border=False):
        if game is None:
            st.text_input("Code", key="game-code", max_chars=2 * CODE_LENGTH, autocomplete="off")
        st.text_input("Nickname", key="game-nickname", max_chars=limits.NICKNAME_LETTERS, autocomplete="off")
        st.form_submit_button("Join", on_click=_join, args=[game.code if game else ""], type="primary", width="stretch")
    st.caption("You need no account. Your teacher can see your nickname and your picks.")


@live.attempt
def _join(known_code: str) -> None:
    typed = known_code or st.session_state.get("game-code", "")
    if not known_code:
        st.query_params.clear()  # of a wrong code, whose message would hide this one's
    game = live.games().find(typed, live.browser(), live.address())
    st.query_params["code"] = game.code
    live.games().join(game.code, live.browser(), st.session_state["game-nickname"])


def _playing(code: str) -> None:
    live.wait_for(code)  # before reading, so that no move can fall between the two
    game = live.games().game(code)
    seat = game.seat_of(live.browser()) if game else None
    if game is None or seat is None:
        st.title("This game is gone", anchor=False)
        st.write("The teacher deleted it, or it has expired.")
        return

    st.title(_heading(game), anchor=False)
    live.show_problem()
    if game.open_round:
        paths_to_pick(game, game.open_round, seat)
        own_ride(game, seat)
    elif game.ended:
        st.write(plain(words.theta(game.theta, "The class's")))
        own_ride(game, seat)
    elif game.played:
        own_ride(game, seat)
        _all_paths(game, game.played[-1], seat)
    else:
        st.write("The first round starts when your teacher is ready. Keep this page open.")
    st.caption(_footer(game, seat))


def _heading(game: Game) -> str:
    if game.ended:
        return "The game has finished"
    if game.open_round:
        return f"Round {len(game.rounds)}: pick a path"
    return f"Round {len(game.rounds)}: the result" if game.played else "You are in"


def paths_to_pick(game: Game, round: Round, seat: int, *, in_a_row: bool = False) -> None:
    """The news, and a button for each path of the player's journey."""
    journey = game.players[seat].journey
    news = f"**{plain('. '.join(round.news))}.** " if round.news else ""
    st.write(f"{news}You go from {plain(game.journeys[journey].name)}. {words.basis(game)}")

    number = len(game.rounds)
    picked = round.choices.get(seat)
    buttons = st.container(horizontal=in_a_row)
    for place, path in enumerate(round.paths[journey]):
        buttons.button(
            f"{plain(path.name)}  \n**{plain(words.cost(path.shown, game.currency))}**",
            key=f"game-path-{number}-{place}",
            on_click=live.attempt(live.games().choose),
            args=[game.code, live.browser(), number, place],
            type="primary" if place == picked else "secondary",
            icon=":material/check:" if place == picked else None,
            width="stretch",
            wrap=True,
        )
    if picked is not None:
        st.write("Your pick is in. You can change it until the round ends.")


def own_ride(game: Game, seat: int) -> None:
    """What the player's path took in the last round that has ended."""
    if not game.played:
        return
    round = game.played[-1]
    number = len(game.played)
    if seat not in round.choices:
        st.info(f"You did not ride in round {number}. It does not count against you.")
        return
    path = round.paths[game.players[seat].journey][round.choices[seat]]
    assert path.outcome
    took = plain(words.cost(path.outcome, game.currency))
    st.info(f"In round {number} you took **{took}**, by {plain(path.name)}.")


def _all_paths(game: Game, round: Round, seat: int) -> None:
    journey = game.players[seat].journey
    rides = Counter(game.rides(round))
    lines = []
    for place, path in enumerate(round.paths[journey]):
        assert path.outcome
        riders = numbers.counted(rides[Ride(journey, place)], "rider")
        lines.append(f"- {plain(path.name)}: **{plain(words.cost(path.outcome, game.currency))}**, {riders}")
    mean = f"The mean of {words.riders(round)} was {numbers.tenths(round.mean or 0.0)} min."
    st.write("\n".join([*lines, "", mean]))


def _footer(game: Game, seat: int) -> str:
    minutes = [cost.compared for cost in results.outcomes(game, seat)]
    parts = [plain(game.players[seat].nickname), f"game {game.code}"]
    if minutes:
        parts.append(f"your mean {numbers.tenths(fmean(minutes))} min over {numbers.counted(len(minutes), 'round')}")
    return " · ".join(parts)
