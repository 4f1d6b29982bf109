"""The Game page with no game in hand: start one, play alone, join one, or go back to one."""

from functools import partial

import streamlit as st

import sample_networks
from explorer import navigation
from explorer.common import numbers
from explorer.common.charts import diagram
from explorer.common.display import output
from explorer.common.words import line_label, plain
from explorer.state import session
from explorer.teaching.game import charts
from explorer.teaching.game.rules import limits, moves
from explorer.teaching.game.rules.records import Game
from explorer.teaching.game.screens import live
from solver_core import InputError

SAMPLES = {"braess": ["X"], "paradox-2": ["L5"], "example-1": [], "sioux-falls": []}  # with the lines closed at first
IN_HAND = "in-hand"


def show() -> None:
    st.title("Game")
    live.show_problem()
    st.write(
        "Everybody picks a path on their phone, and the model says how long each took. Open a short cut between "
        "rounds, and see whether the class gains. At the end, find the class's own θ."
    )
    controls, picture = st.columns([2, 3], gap="large")
    with controls:
        game = _new_game()
        with st.container(horizontal=True):
            st.button("Start a class game", on_click=_start, args=[game, False], type="primary", disabled=not game)
            st.button("Play alone", on_click=_start, args=[game, True], disabled=not game)
        st.page_link(navigation.page(navigation.PHONE), label=":blue[Join a game with its code]")
        _earlier_games()
    if game:
        with picture:
            output.chart(charts.loads(game), "game-network", own=False)


def _new_game() -> Game | None:
    """The game that the fields describe, or None if it cannot be played."""
    state = session.current()
    titles = {name: sample_networks.TITLES[name] for name in SAMPLES}
    is_plain_sample = state.key in SAMPLES and not state.changes
    if not is_plain_sample and diagram.fits(state.scenario.network):
        titles[IN_HAND] = f"{state.project.name}, as it is on Explore"
    hint = "For another, open or change a small network on Explore. It then shows in this list."
    name = st.selectbox("Network", list(titles), format_func=titles.__getitem__, key="game-network", help=hint)

    scenario = state.scenario if name == IN_HAND else sample_networks.load(name)
    running = [line for line, frequency in scenario.frequencies.items() if frequency]
    label = partial(line_label, scenario)
    closed = st.multiselect("Lines closed at first", running, SAMPLES.get(name), label, key=f"game-closed-{name}")
    try:
        if name == IN_HAND:
            return moves.new_game(scenario, closed, title=state.project.name)
        return moves.new_game(scenario, closed, title=titles[name], sample=name)
    except InputError as error:
        st.error(plain(error))
        return None


@live.attempt
def _start(game: Game, solo: bool) -> None:
    live.games().add(moves.alone(game, live.browser()) if solo else game, live.browser())


def _earlier_games() -> None:
    games = live.games()
    for game in games.taught_by(live.browser()):
        who = "Alone" if game.solo else game.code
        label = f"{who} · {plain(game.title)} · {numbers.counted(len(game.played), 'round')}"
        reopen = partial(live.attempt(games.take_in_hand), game.code, live.browser())
        st.button(label, key=f"game-open-{game.code}", on_click=reopen, icon=":material/history:", type="tertiary")

    with st.expander("Run a game from another browser"), st.form("game-key", border=False, clear_on_submit=True):
        hint = f"Save it from the game's sidebar. A game is kept for {limits.DAYS} days after its last move."
        st.text_input("Teacher's key", type="password", key="game-typed-key", max_chars=100, help=hint)
        st.form_submit_button("Take over", on_click=_take_over)


@live.attempt
def _take_over() -> None:
    live.games().take_over(st.session_state["game-typed-key"], live.browser(), live.address())
