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
[data-testid="stHeader"], [data-testid="stSidebar"], [data-testid="stHeaderActionElements"] { display: none; }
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
        st.fragment(_playing, run_every=SECONDS_BETWEEN_LOOKS)(game.code, live.browser())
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


def _playing(code: str, browser: str) -> None:
    """The game as it stands. Its words go in few elements, since the server pays by the element and the phone."""
    live.wait_for(code)  # before reading, so that no move can fall between the two
    game = live.games().game(code)
    seat = game.seat_of(browser) if game else None
    if game is None or seat is None:
        _say("# This game is gone", "The teacher deleted it, or it has expired.")
        return

    number = len(game.rounds)
    footer = _footer(game, seat)
    if game.open_round:
        _say(f"# Round {number}: pick a path", question(game, seat))
        path_buttons(game, seat)
        picked = "Your pick is in. You can change it until the round ends." if seat in game.open_round.choices else ""
        _say(picked, own_ride(game, seat), footer)
    elif game.ended:
        _say("# The game has finished", plain(words.theta(game.theta, "The class's")), own_ride(game, seat), footer)
    elif game.played:
        _say(f"# Round {number}: the result", own_ride(game, seat), _all_paths(game, game.played[-1], seat), footer)
    else:
        _say("# You are in", "The first round starts when your teacher is ready. Keep this page open.", footer)
    if live.PROBLEM in st.session_state:
        live.show_problem()


def _say(*paragraphs: str) -> None:
    st.markdown("\n\n".join(filter(None, paragraphs)))


def question(game: Game, seat: int) -> str:
    """In Markdown: the open round's news, the player's journey, and what the minutes on offer are."""
    news = game.rounds[-1].news
    journey = game.journeys[game.players[seat].journey]
    opening = f"**{plain('. '.join(news))}.** " if news else ""
    return f"{opening}You go from {plain(journey.name)}. {words.basis(game)}"


def path_buttons(game: Game, seat: int) -> None:
    """A button for each path that the open round offers the player."""
    round = game.rounds[-1]
    number = len(game.rounds)
    player = game.players[seat]
    choose = live.attempt(live.games().choose)
    for place, path in enumerate(round.paths[player.journey]):
        picked = place == round.choices.get(seat)
        st.button(
            f"{plain(path.name)}  \n**{plain(words.cost(path.shown, game.currency))}**",
            key=f"game-path-{number}-{place}",
            on_click=choose,
            args=[game.code, player.browser, number, place],
            type="primary" if picked else "secondary",
            icon=":material/check:" if picked else None,
            width="stretch",
            wrap=True,
        )


def own_ride(game: Game, seat: int) -> str:
    """In Markdown: what the player's path took in the last round that has ended, if one has."""
    if not game.played:
        return ""
    round = game.played[-1]
    number = len(game.played)
    if seat not in round.choices:
        return f"You did not ride in round {number}. It does not count against you."
    path = round.paths[game.players[seat].journey][round.choices[seat]]
    assert path.outcome
    took = plain(words.cost(path.outcome, game.currency))
    return f"In round {number} you took :blue-background[**{took}**] by {plain(path.name)}."


def _all_paths(game: Game, round: Round, seat: int) -> str:
    journey = game.players[seat].journey
    rides = Counter(game.rides(round))
    lines = []
    for place, path in enumerate(round.paths[journey]):
        assert path.outcome
        riders = numbers.counted(rides[Ride(journey, place)], "rider")
        lines.append(f"- {plain(path.name)}: **{plain(words.cost(path.outcome, game.currency))}**, {riders}")
    mean = f"The mean of {words.riders(round)} was {numbers.tenths(round.mean or 0.0)} min."
    return "\n".join([*lines, "", mean])


def _footer(game: Game, seat: int) -> str:
    minutes = [cost.compared for cost in results.outcomes(game, seat)]
    parts = [plain(game.players[seat].nickname), f"game {game.code}"]
    if minutes:
        parts.append(f"your mean {numbers.tenths(fmean(minutes))} min over {numbers.counted(len(minutes), 'round')}")
    return f":small[{' · '.join(parts)}]"
