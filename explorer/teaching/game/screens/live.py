"""The screens' link to the store, and to each other.

A phone that waits asks the server almost nothing. It leaves word here, and the teacher's next move redraws it.
"""

import hashlib
import threading
from collections.abc import Callable, MutableMapping
from pathlib import Path
from typing import Any

import streamlit as st
from cachetools import TTLCache

from explorer import internals
from explorer.common.words import plain
from explorer.state import cookie
from explorer.state.store.store import data_folder
from explorer.teaching.game.rules import limits
from explorer.teaching.game.rules.store import Games, Move
from solver_core import InputError

PROBLEM = "game-problem"  # in st.session_state: why the last move was refused

_lock = threading.Lock()
_stores: dict[Path | None, Games] = {}
# By code, and then by browser tab: what redraws that phone.
_waiting: MutableMapping[str, dict[str, Callable[[], None]]] = TTLCache(limits.GAMES, ttl=3600)


def games() -> Games:
    """The one store of games, in the data folder."""
    folder = data_folder()
    with _lock:
        if folder not in _stores:
            _stores[folder] = Games(folder)
        return _stores[folder]


def remember_browser() -> None:
    """Set the cookie by which a reload finds its game. The rest of the app sets it only on a shared server."""
    st.html(cookie.script(cookie.visitor()), unsafe_allow_javascript=True)


def browser() -> str:
    """This browser's id in games. It is a digest of the cookie, so the file of games opens nobody's projects."""
    return hashlib.sha256(cookie.visitor().encode()).hexdigest()[:32]


def address() -> str:
    """This visitor's network address. Behind a proxy it may be the proxy's."""
    connection = internals.connection()
    return (connection.peer if connection else None) or ""


def attempt(action: Callable[..., object]) -> Callable[..., None]:
    """A callback whose refusal becomes a message, for `show_problem`."""

    def run(*arguments: Any) -> None:
        try:
            action(*arguments)
        except InputError as error:
            st.session_state[PROBLEM] = str(error)

    return run


def show_problem() -> None:
    """Say why the last move was refused. It takes the same place either way, so what follows does not shift."""
    place = st.empty()
    if problem := st.session_state.pop(PROBLEM, ""):
        place.error(plain(problem))


def teach(code: str, move: Move) -> None:
    """Make a teacher's move, and show it on the players' phones."""
    attempt(games().teach)(code, browser(), move)
    wake(code)


def wait_for(code: str) -> None:
    """Have the fragment that is being drawn redrawn at the teacher's next move."""
    redrawer = internals.fragment_redrawer()
    if redrawer:
        with _lock:
            _waiting[code] = _waiting.get(code, {}) | {redrawer.session: redrawer.redraw}


def wake(code: str) -> None:
    """Redraw the phones that wait for this game. Those that are still there then leave word again."""
    with _lock:
        redraws = _waiting.pop(code, {})
    for redraw in redraws.values():
        redraw()
