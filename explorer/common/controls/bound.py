"""Widgets that show a value held elsewhere and report changes to it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import streamlit as st

from explorer.common import numbers
from explorer.common.words import plain
from explorer.state import session
from solver_core import InputError, shortage


def guarded(action: Callable[..., object]) -> Callable[..., None]:
    """A callback whose bad input becomes a message and changes nothing."""

    def run(*arguments: Any) -> None:
        try:
            action(*arguments)
        except InputError as error:
            state = session.current()
            state.problem, state.revision = str(error), state.revision + 1

    return run


def bound(
    widget: Callable[..., Any], label: str, key: str, value: Any, store: Callable[[Any], object], **more: Any
) -> None:
    """Draw `widget` at `value`, and pass what the visitor sets to `store`.

    The value is the widget's default, and a change from elsewhere makes a new widget. Setting its state instead is a
    single message, which a change of page or an interrupted redraw loses: the widget then sends back its minimum.
    """
    drawn: dict[str, tuple[int, Any]] = st.session_state.setdefault("drawn", {})
    remade, last = drawn.get(key, (0, value))
    # After `st.switch_page` the server has no state for a widget, but the browser still holds the last value.
    remade += st.session_state.get(f"{key}#{remade}", last) != value
    drawn[key], name = (remade, value), f"{key}#{remade}"
    takes_default = widget in (st.multiselect, st.segmented_control, st.pills)
    default: dict[str, Any] = {"default" if takes_default else "value": value}
    if widget in (st.selectbox, st.radio):
        default = {"index": list(more["options"]).index(value)}
    widget(label, key=name, on_change=guarded(lambda: store(st.session_state[name])), **default, **more)


def ladder(
    label: str, key: str, value: float, rungs: Sequence[float], store: Callable[[float], object], **more: Any
) -> None:
    """A slider over unevenly spaced values. One from a link gets a rung of its own."""
    options = sorted({float(rung) for rung in (*rungs, value)})
    bound(st.select_slider, label, key, float(value), store, options=options, **{"format_func": numbers.brief, **more})


@contextmanager
def attempt(doing: str) -> Iterator[None]:
    """Work started by a button. Bad input shows beside it and changes nothing; success redraws the page."""
    try:
        with st.spinner(doing):
            yield
    except InputError as error:
        st.error(plain(error))
    except (MemoryError, OSError) as error:
        if not shortage(error):
            raise
        st.error(shortage(error))
    else:
        st.rerun()
