"""The teacher's sidebar: changes to the service, and the game's settings."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from explorer.common.controls.bound import bound
from explorer.common.display import output
from explorer.common.words import line_label, plain
from explorer.teaching.game import invitation
from explorer.teaching.game.rules import costs, limits, moves
from explorer.teaching.game.rules.records import Game
from explorer.teaching.game.screens import live


def names_asked_for(game: Game) -> bool:
    """Whether the teacher has turned nicknames on. A reload, or another game, hides them again."""
    return bool(st.session_state.get(f"game-names-{game.code}"))


def openers(game: Game) -> None:
    """A button to open each closed line at its usual frequency, while the service can change."""
    if _locked(game):
        return
    scenario = costs.scenario_in(game.scenario)
    for line, usual in scenario.frequencies.items():
        if usual and not game.service.frequencies[line]:
            opening = partial(_change, game.code, line, "frequency", usual)
            st.button(f"Open {plain(line_label(scenario, line))}", f"game-open-{line}", on_click=opening)


def service(game: Game) -> None:
    """Any line's frequency and fare."""
    scenario = costs.scenario_in(game.scenario)
    locked = _locked(game)
    st.write("**Change the service**" + (" after this round" if locked else ""))

    lines = list(scenario.frequencies)
    first = game.rounds[0].service if game.rounds else game.service
    short_cut = min(lines, key=lambda line: first.frequencies[line] > 0)  # the first that began closed, if any did
    line = st.selectbox("Line", lines, lines.index(short_cut), partial(line_label, scenario), f"game-line-{game.code}")

    def field(label: str, name: str, value: float) -> None:
        store = partial(_change, game.code, line, name)
        more = {"min_value": 0.0, "step": 1.0, "format": "%g", "disabled": locked}
        bound(st.number_input, label, f"game-{name}-{line}", float(value), store, **more)

    left, right = st.columns(2)
    with left:
        field("Vehicles an hour", "frequency", game.service.frequencies[line])
    with right:
        field("Fare", "fare", game.service.fares[line])


def _locked(game: Game) -> bool:
    return bool(game.open_round) and not game.solo


def _change(code: str, line: str, name: str, value: float) -> None:
    live.teach(code, lambda game: moves.change_line(game, line, **{name: value}))


def settings(game: Game) -> None:
    """What a teacher seldom needs."""
    if not game.solo:
        st.toggle("Show nicknames", key=f"game-names-{game.code}")
    with st.expander("More"):
        if not game.ended:
            hint = "Riders who choose by logit, at the network's θ, make up the number in each round."
            more = {"min_value": 0, "max_value": limits.PLAYERS, "help": hint}
            _setting(st.number_input, "Fill with simulated riders up to", game, game.fill_to, moves.fill, **more)
        if not game.solo:
            _class_settings(game)
        with st.popover("Delete this game"):
            st.button("Delete it for good", on_click=_delete, args=[game.code])
    leave = partial(live.attempt(live.games().take_in_hand), "", live.browser())
    st.button(":blue[Other games]", on_click=leave, type="tertiary", help="This one stays as it is.")


def _class_settings(game: Game) -> None:
    _setting(st.toggle, "Let new players join", game, game.admitting, lambda game, on: replace(game, admitting=on))
    if game.rounds or game.ended or invitation.phones_can_reach(app_address(game)):  # or it is beside the warning
        address_field(game)
    key = partial(live.games().key, game.code, live.browser())
    hint = "With it, another browser can run this game. It is never shown on the screen."
    output.save("Teacher's key", f"game-{game.code}-key.txt", lambda: key().encode(), help=hint)


def app_address(game: Game) -> str:
    """The app's address for phones: the one that the teacher gave, or else the one in their browser."""
    return game.address or invitation.app_address(st.context.url or "")


def address_field(game: Game) -> None:
    seen = invitation.app_address(st.context.url or "")

    def with_address(game: Game, text: str) -> Game:
        return replace(game, address=invitation.typed_address(text, seen))

    more = {"placeholder": "192.168.1.20", "max_chars": invitation.LONGEST_ADDRESS}
    _setting(st.text_input, "Address for phones", game, game.address, with_address, **more)


def _setting(
    widget: Callable[..., Any], label: str, game: Game, value: Any, move: Callable[[Game, Any], Game], **more: Any
) -> None:
    """A widget at `value`, whose new value goes to `move`."""

    def store(new: Any) -> None:
        live.teach(game.code, lambda game: move(game, new))

    bound(widget, label, f"game-{label}", value, store, **more)


@live.attempt
def _delete(code: str) -> None:
    live.games().delete(code, live.browser())
    live.wake(code)
