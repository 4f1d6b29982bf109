"""The teacher's screen, which the class sees too. It never shows the key, nor any pick of a round that is open."""

import html

import streamlit as st

from explorer.common import numbers
from explorer.common.display import network, output
from explorer.common.words import plain
from explorer.teaching.game import charts, invitation
from explorer.teaching.game.rules import costs, moves, results
from explorer.teaching.game.rules.records import Game
from explorer.teaching.game.rules.store import Move
from explorer.teaching.game.screens import controls, ending, live, phone

SECONDS_BETWEEN_COUNTS = 1
UNREACHABLE = (
    "**Phones cannot reach this address:** it leads only to the computer that it is typed on. Give this computer's "
    "address on the class's network. The app must have been started with `--host 0.0.0.0`; a restart keeps the game."
)


def show(game: Game) -> None:
    network.make_room()
    with st.sidebar:
        if game.rounds and not (game.solo or game.ended):
            _small_invitation(game)
        if not game.ended:
            controls.service(game)
        controls.settings(game)

    _heading(game)
    live.show_problem()
    with st.container():
        if game.ended:
            ending.show(game)
        elif game.solo:
            _own_pick(game)
        else:
            st.fragment(_count, run_every=SECONDS_BETWEEN_COUNTS)(game.code, _stage(game))
            _address_warning(game)
        _model_warnings(game)

    if game.played:
        _last_round(game)
    elif not game.ended:
        _before_any_result(game)
    if controls.names_asked_for(game):
        labels = {"player": "Player", "journey": "Journey", "rounds": "Rounds", "minutes": "Mean minutes, with fares"}
        output.table(results.standings(game), labels, digits=1)


def _heading(game: Game) -> None:
    """The title, and beside it the moves that can be made now."""

    def button(label: str, move: Move, *, main: bool = False) -> None:
        key = "game-next" if main else f"game-{label}"  # so that the keyboard stays on the main button
        st.button(label, key, on_click=live.teach, args=[game.code, move], type="primary" if main else "secondary")

    number = len(game.rounds)
    with st.container(horizontal=True, vertical_alignment="top"):
        st.title(f"Game: {plain(game.title)}", anchor=False)
        if game.ended:
            button("Play on", moves.resume)
            return
        controls.openers(game)
        if game.open_round and not game.solo:
            button(f"End round {number}", moves.end_round, main=True)
        elif not game.solo:
            button(f"Start round {number + 1}", moves.start_round, main=True)
        if game.played:
            button("Finish", moves.finish)


def _stage(game: Game) -> object:
    """What the rest of the page depends on, and `_count` does not redraw."""
    named = len(game.players) if controls.names_asked_for(game) else None
    return len(game.rounds), len(game.played), game.ended, game.service, named


def _count(code: str, drawn_at: object) -> None:
    """How many have joined and picked. If another of the teacher's screens has made a move, all is redrawn."""
    game = live.games().game(code)
    if game is None or _stage(game) != drawn_at:
        st.rerun()

    players = numbers.counted(len(game.players), "player")
    if game.open_round:
        status = f"**Round {len(game.rounds)}: {len(game.open_round.choices)} of {players} picked.**"
        news = list(game.open_round.news)
    else:
        status = f"**{players} joined.**"
        news = [f"Next round: {'. '.join(changes)}"] if (changes := list(moves.news(game))) else []
    if game.fill_to:
        news.append(f"Simulated riders fill the class up to {game.fill_to}")
    st.write(" ".join([status, *(f"{plain(words)}." for words in news)]))


def _own_pick(game: Game) -> None:
    """The buttons of someone who plays alone, in a row."""
    others = numbers.counted(max(game.fill_to - 1, 0), "simulated rider")
    st.write(f"**Round {len(game.rounds)}**, among {others} who choose by logit. {phone.question(game, 0)}")
    with st.container(horizontal=True):
        phone.path_buttons(game, 0)
    st.write(phone.own_ride(game, 0))


def _address_warning(game: Game) -> None:
    """In full before the first round. After that it is a line in the sidebar."""
    if not game.rounds and not invitation.phones_can_reach(controls.app_address(game)):
        warning, field = st.columns([3, 1], vertical_alignment="center")
        warning.warning(UNREACHABLE)
        with field:
            controls.address_field(game)


def _model_warnings(game: Game) -> None:
    for notice in costs.model_of(game.scenario, game.service).equilibrium.warnings:
        if notice.kind in ("not_converged", "overloaded", "unserved"):
            st.warning(f"In the model: {plain(notice)}")


def _before_any_result(game: Game) -> None:
    if game.solo:
        output.chart(charts.loads(game), "game-loads", own=False)
        return
    picture, joining = st.columns(2, gap="large")
    with picture:
        output.chart(charts.loads(game), "game-loads", own=False)
    with joining:
        _invitation(game, pixels=320, code_size=3.6)


def _small_invitation(game: Game) -> None:
    """For those who arrive late."""
    if game.played:
        _invitation(game, pixels=130, code_size=1.7)
    if not invitation.phones_can_reach(controls.app_address(game)):
        st.write(":small[**Phones cannot reach this address.** Give another under *More*.]")


def _invitation(game: Game, pixels: int, code_size: float) -> None:
    """The QR code, the short code, and the address at which to type it."""
    address = controls.app_address(game)
    link = invitation.join_address(address, game.code)
    st.html(
        f"""<div style="text-align: center; line-height: 1.2; overflow-wrap: anywhere">
        <img src="{invitation.qr_image(link)}" alt="QR code for {html.escape(link)}"
            style="width: {pixels}px; max-width: 100%">
        <div id="game-code" style="font: 700 {code_size}rem monospace; letter-spacing: 0.15em">{game.code}</div>
        <div id="game-address" style="font-size: {code_size**0.5 * 0.75:.2f}rem">
            {html.escape(invitation.join_address(address))}</div>
        </div>"""
    )


def _last_round(game: Game) -> None:
    left, right = st.columns(2)
    with left:
        output.chart(charts.loads(game), "game-loads", own=False)
    with right:
        output.chart(charts.means(game), "game-means", own=False, hint="Minutes as riders feel them, without fares.")

    round = game.played[-1]
    table = charts.path_table(game)
    labels = {"path": f"Path in round {len(game.played)}", "players": "Players"}
    if round.simulated:
        labels["simulated"] = "Simulated riders"
    labels["minutes"] = "Minutes"
    if table.paid.any():
        labels |= {"paid": "Fare", "compared": "Minutes with the fare"}
    output.table(table, labels, digits=1)
    if round.unplayed > 1e-9:
        share = numbers.percent(round.unplayed)
        st.caption(f"{share} of trips had no player. They rode as in the model's equilibrium, and count in the mean.")
