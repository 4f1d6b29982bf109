"""The first line of the plan's form: whether to cut, move or add service, and by how much.

The link holds one number: the hours in per cent of today's, or the change in money a year. The form shows it as an aim
and a size, as in "Cut service" by 10%.
"""

import math
from collections.abc import Callable

import streamlit as st

from explorer.common.controls import linked
from explorer.common.controls.bound import bound
from explorer.common.words import plain

CUT = "Cut service"
MOVE = "Move vehicles"
ADD = "Add service"
FIRST_PERCENTS = {CUT: 90, MOVE: None, ADD: 110}  # of today's vehicle-hours, when each aim is chosen
DIRECTIONS = {CUT: -1, ADD: 1}
LEAST_PERCENT = 1
MOST_PERCENT = 1000
MILLION = 1e6
MOST_MONEY = 1e15
HOURS = "Hours"
MONEY = "Money"


def in_hours() -> int | None:
    """The vehicle-hours that a plan may use, in per cent of today's. None if it is to move vehicles instead."""
    held, store = _held_percent()
    percent = None if held is None else int(held)
    aim = MOVE if percent is None else _aim(percent - 100)
    _ask_aim(aim, lambda chosen: store(FIRST_PERCENTS[chosen]))
    if percent is None:
        return None

    bound(
        st.number_input,
        "By, %",
        f"plan-size-{aim}",
        abs(percent - 100),
        lambda size: store(100 + DIRECTIONS[aim] * size),
        min_value=0 if aim == CUT else 1,
        max_value=100 - LEAST_PERCENT if aim == CUT else MOST_PERCENT - 100,
        help="Of today's vehicle-hours.",
        width=80,
    )
    return percent


def in_hours_or_money(today: float, currency: str) -> tuple[int | None, float | None]:
    """A year's budget: what `in_hours` gives, or else the change in money. `today` is the cost a year, if known."""
    if not today > 0:
        return in_hours(), None

    more, store_money = linked.held("plan.money", None, lambda value: _is_money(value) and abs(value) >= 1)
    _, store_percent = _held_percent()
    if more is None:
        percent = in_hours()
        if percent is not None:
            as_money = float(f"{today * ((percent - 100) or -1) / 100:.2g}")  # two significant figures
            _ask_unit(HOURS, lambda _: store_money(math.copysign(max(abs(as_money), 1), as_money)))
        return percent, None

    def to_hours(aim: str) -> None:
        store_money(None)
        store_percent(FIRST_PERCENTS[aim])

    def change_aim(chosen: str) -> None:
        if chosen == MOVE:
            to_hours(MOVE)
        else:
            store_money(DIRECTIONS[chosen] * abs(more))

    aim = _aim(more)
    _ask_aim(aim, change_aim)
    bound(
        st.number_input,
        plain(f"By, {currency} million" if currency else "By, millions"),
        f"plan-money-{aim}",
        abs(more) / MILLION,
        lambda millions: store_money(DIRECTIONS[aim] * round(millions * MILLION)),
        min_value=1 / MILLION,
        max_value=MOST_MONEY / MILLION,
        step=0.1,
        format="%g",
        width=100,
    )
    _ask_unit(MONEY, lambda _: to_hours(aim))
    return None, float(more)


def _held_percent() -> tuple[float | None, Callable[[int | None], None]]:
    return linked.held("plan.hours", None, linked.between(LEAST_PERCENT, MOST_PERCENT))


def _is_money(value: object) -> bool:
    return linked.between(-MOST_MONEY, MOST_MONEY)(value)


def _aim(change: float) -> str:
    return ADD if change > 0 else CUT


def _ask_aim(aim: str, store: Callable[[str], None]) -> None:
    options = list(FIRST_PERCENTS)
    bound(st.segmented_control, "What do you want to do?", "plan-aim", aim, store, options=options, required=True)


def _ask_unit(unit: str, store: Callable[[str], None]) -> None:
    bound(st.selectbox, "Of the year's", "plan-unit", unit, store, options=[HOURS, MONEY], width=105)
