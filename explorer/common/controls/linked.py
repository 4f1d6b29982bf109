"""Controls of one page whose values travel in the link. A value that a link gets wrong falls back to the default.

Each control has a `name`, such as "plan.fleet", which is its parameter in the link. Declare it in `link_names`.
"""

import json
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any, TypeVar

import streamlit as st

from explorer.common.controls.bound import bound, ladder
from explorer.state import session

Item = TypeVar("Item")


def held(name: str, default: Any, fits: Callable[[Any], bool]) -> tuple[Any, Callable[[Any], None]]:
    """The value of a setting, and the function that stores a new one. `fits` says whether a value is allowed."""
    state = session.current()
    value = state.settings.get(name, default)
    if name in state.settings and not fits(value):
        with suppress(ValueError, RecursionError):
            value = json.loads(value)
    if not fits(value):
        value = default

    def store(new: Any) -> None:
        state.set_setting(name, None if new == default else _as_text(new))

    return value, store


def _as_text(value: Any) -> str:
    """A value as the link has it: text as it is, and anything else as short JSON."""
    if isinstance(value, str):
        return value
    text = json.dumps(value, separators=(",", ":"), ensure_ascii=False)
    return text.removesuffix(".0")


def between(least: float, most: float) -> Callable[[Any], bool]:
    """A test of whether a value is a number in this range."""
    return lambda value: type(value) in (int, float) and least <= value <= most


def redirect(name: str, destinations: Mapping[str, Mapping[str, str]]) -> None:
    """Keep links working that name a part which the page does not have under that name.

    If the setting `name` is a key of `destinations`, it gives way to the settings listed there.
    """
    state = session.current()
    settings = destinations.get(state.settings.get(name, ""))
    if settings is None:
        return
    state.set_setting(name, None)
    for other, text in settings.items():
        state.set_setting(other, text)


def number(label: str, name: str, default: float | None, least: float, most: float, **more: Any) -> Any:
    """A number field, of whole numbers if `least` is an int. It may be left empty if `default` is None."""
    kind = type(least)
    value, store = held(name, default, between(least, most))
    if value is not None:
        value = kind(value)
    limits = {"min_value": least, "max_value": kind(most)}
    bound(st.number_input, label, name, value, store, **(limits | more))
    return value


def span(label: str, name: str, default: tuple[float, float], most: float, **more: Any) -> tuple[float, float]:
    """A slider with two handles, from 0 to `most`."""

    def fits(value: Any) -> bool:
        return isinstance(value, list) and len(value) == 2 and all(map(between(0, most), value))

    value, store = held(name, list(default), fits)
    low, high = sorted(map(float, value))
    bound(st.slider, label, name, (low, high), lambda new: store(list(new)), min_value=0.0, max_value=most, **more)
    return low, high


def rung(label: str, name: str, default: float, rungs: Sequence[float], **more: Any) -> float:
    """A slider over `rungs`."""
    value, store = held(name, default, between(min(rungs), max(rungs)))
    ladder(label, name, value, rungs, store, **more)
    return float(value)


def choice(
    label: str,
    name: str,
    options: Sequence[Item],
    widget: Callable[..., Any] = st.selectbox,
    *,
    default: Item | None = None,
    **more: Any,
) -> Item:
    """One of `options`, by default the first, in a select box or another `widget` such as st.radio."""
    value, store = held(name, options[0] if default is None else default, lambda value: value in options)
    bound(widget, label, name, value, store, options=list(options), **more)
    return options[options.index(value)]


def choices(label: str, name: str, options: Sequence[Item], default: Sequence[Item] = (), **more: Any) -> list[Item]:
    """Any of `options`."""
    most = more.get("max_selections") or len(options)

    def fits(value: Any) -> bool:
        return isinstance(value, list) and len(value) <= most and all(each in options for each in value)

    value, store = held(name, list(default), fits)
    bound(st.multiselect, label, name, value, store, options=list(options), **more)
    return list(value)


def flag(label: str, name: str, default: bool = False, **more: Any) -> bool:
    """A tick box."""
    value, store = held(name, default, lambda value: isinstance(value, bool))
    bound(st.checkbox, label, name, value, store, **more)
    return bool(value)


def tabs(name: str, labels: list[str], default: str | None = None) -> Sequence[Any]:
    """Tabs, with `default` or else the first open."""
    value, store = held(name, default or labels[0], lambda value: value in labels)
    key, first = _steady(name, value, labels)
    return st.tabs(labels, default=first, key=key, on_change=lambda: store(st.session_state[key]))


def fold(label: str, name: str, part: Callable[[], None]) -> None:
    """A fold, closed by default. `part` draws what is in it, and is called only while it is open."""
    is_open, store = held(name, False, lambda value: isinstance(value, bool))
    key, first = _steady(name, is_open, [label])
    inside = st.expander(label, expanded=first, key=key, on_change=lambda: store(st.session_state[key]))
    if is_open:
        with inside:
            part()


def _steady(name: str, value: Any, labels: list[str]) -> tuple[str, Any]:
    """The key and the first value for tabs or a fold that must now show `value`.

    Either makes Streamlit build the widget anew when it changes, and that loses the keyboard's focus. So they stay
    the same after a click on the widget itself, and change only when the value was set from elsewhere.
    """
    made = st.session_state.setdefault("steady", {})
    count, first, known_labels = made.get(name, (0, value, labels))
    shown = st.session_state.get(f"{name}#{count}", first)
    if known_labels != labels or shown != value:
        count += 1
        first = value
    made[name] = (count, first, labels)
    return f"{name}#{count}", first
