"""Game: a class plays a network on its phones, while the teacher's screen shows what comes of it."""

import streamlit as st

from explorer.common.words import plain
from explorer.teaching.game.screens import live, phone, projector, setup


def show(part: str | None = None) -> None:
    """Draw a player's phone, or the game that this browser has in hand, or else the way to start one."""
    live.remember_browser()
    if part == "phone":
        phone.show()
        return

    games = live.games()
    if games.problem:
        st.warning(f"**Games will not outlast a restart.** {plain(games.problem)}")
    game = games.in_hand(live.browser())
    if game:
        projector.show(game)
    else:
        setup.show()
