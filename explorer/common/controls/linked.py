"""Controls of one page whose values travel in the link. A value that a link gets wrong falls back to the default."""

import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, TypeVar

import streamlit as st

from explorer.common.controls.bound import bound, ladder
from explorer.state import session

Item = TypeVar("Item")


def _held(name: str, default: Any, fits: Callable[[Any], bool]) -> tuple[Any, Callable[[Any], None]]:
    """The value of the setting `name`, such as "plan.fleet", and the function that stores a new one."""
    state = session.current()
    value = default
    if name in state.settings:
        value = state.settings[name]
        if not fits(value):
            with suppress(ValueError, RecursionError):
                value = json.loads(value)

    def store(new: Any) -> None:
        text = new if isinstance(new, str) else json.dumps(new, separators=(",", ":"), ensure_ascii=False)
        state.set_setting(name, None if new == default else text.removesuffix(".0") if isinstance(new, float) else text)

    return value if fits(value) else default, store


def _between(least: float, most: float) -> Callable[[Any], bool]:
    return lambda value: type(value) in (int, float) and least <= value <= most


def number(label: str, name: str, default: float | None, least: float, most: float, **more: Any) -> Any:
    """A number field, of whole numbers if `least` is an int. It may be left empty if `default` is None."""
    value, store = _held(name, default, _between(least, most))
    value = value if value is None else type(least)(value)
    more = {"min_value": least, "max_value": type(least)(most), **more}
    bound(st.number_input, label, name, value, store, **more)
    return value


def span(label: str, name: str, default: tuple[float, float], most: float, **more: Any) -> tuple[float, float]:
    """A slider with two handles, from 0 to `most`."""

    def fits(value: Any) -> bool:
        return isinstance(value, list) and len(value) == 2 and all(map(_between(0, most), value))

    value, store = _held(name, list(default), fits)
    low, high = sorted(map(float, value))
    bound(st.slider, label, name, (low, high), lambda new: store(list(new)), min_value=0.0, max_value=most, **more)
    return low, high


def rung(label: str, name: str, default: float, rungs: Sequence[float], **more: Any) -> float:
    """A slider over `rungs`."""
    value, store = _held(name, default, _between(min(rungs), max(rungs)))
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
    value, store = _held(name, options[0] if default is None else default, lambda value: value in options)
    bound(widget, label, name, value, store, options=list(options), **more)
    return options[options.index(value)]


def choices(label: str, name: str, options: Sequence[Item], default: Sequence[Item] = (), **more: Any) -> list[Item]:
    """Any of `options`."""
    most = more.get("max_selections") or len(options)
    value, store = _held(
        name,
        list(default),
        lambda value: isinstance(value, list) and len(value) <= most and all(each in options for each in value),
    )
    bound(st.multiselect, label, name, value, store, options=list(options), **more)
    return list(value)


def tabs(name: str, labels: list[str]) -> Sequence[Any]:
    """Tabs, by default with the first open. Only a change from elsewhere makes new ones, so a click keeps the focus."""
    value, store = _held(name, labels[0], lambda value: value in labels)
    made = st.session_state.setdefault("tabs-made", {})
    count, first, known = made.get(name, (0, value, labels))
    if known != labels or st.session_state.get(f"{name}#{count}", first) != value:
        count = count + 1
        first = value
    made[name], key = (count, first, labels), f"{name}#{count}"
    return st.tabs(labels, default=first, key=key, on_change=lambda: store(st.session_state[key]))


def flag(label: str, name: str, default: bool = False, **more: Any) -> bool:
    value, store = _held(name, default, lambda value: isinstance(value, bool))
    bound(st.checkbox, label, name, value, store, **more)
    return bool(value)
