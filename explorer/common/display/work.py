"""Work that takes time: its progress, and asking before it starts on a large network.

Streamlit ends a superseded run at its next drawing call, so each update of a bar is also where stale work stops.
"""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import TypeVar

import pandas as pd
import streamlit as st

from explorer.state import results
from solver_core import Progress, Scan, Scenario

QUIET_SECONDS = 0.3
Value = TypeVar("Value")


@contextmanager
def progress(label: str | Callable[[], str]) -> Iterator[Progress]:
    """A bar that appears once work has taken a moment. A `label` that is a function may change as work goes on."""
    place = st.empty()
    due = monotonic() + QUIET_SECONDS

    def report(share: float) -> None:
        nonlocal due
        if monotonic() >= due:
            place.progress(min(max(share, 0.0), 1.0), label() if callable(label) else label)
            due = monotonic() + 0.1

    yield report
    place.empty()


@contextmanager
def stoppable(label: str | Callable[[], str]) -> Iterator[Progress]:
    """A bar with a Stop button, for work that a press of another button began: any redraw ends it."""
    place = st.empty()
    place.button("Stop", key=f"stop-{label() if callable(label) else label}", icon=":material/stop:")
    with progress(label) as report:
        yield report
    place.empty()


def study(
    label: str, scenario: Scenario, settings: Hashable, compute: Callable[[Progress], Value], ask: bool | None = None
) -> Value | None:
    """The cached result of `compute`. If `ask`, or by default on a large network, None until it is asked for."""
    key = (label, results.key_of(scenario), settings)
    ask = scenario.large if ask is None else ask
    with st.container():
        watched = progress("Working…")
        if ask and results.recall(key) is None:
            place = st.empty()
            if not place.button(label, type="primary", icon=":material/play_arrow:"):
                return None
            place.empty()
            watched = stoppable("Working…")
        with watched as report:
            return results.remember(key, lambda: compute(report), _size)


def _size(value: object) -> int:
    if isinstance(value, Scan):
        return results.size(value.result)
    return int(value.memory_usage(deep=True).sum()) if isinstance(value, pd.DataFrame) else 0
