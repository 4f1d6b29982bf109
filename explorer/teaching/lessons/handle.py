"""A lesson's handle: the browser's own slider, which takes a finger, a mouse or the keyboard.

Streamlit's slider reports nothing until it is let go, and here the riders should move while it is held.
"""

from collections.abc import Callable
from pathlib import Path

import streamlit as st

from explorer.common.charts.style import WHAT_IF
from explorer.teaching.lessons.charts import CURVE_SPAN
from explorer.teaching.lessons.form import Lesson

SCRIPT = Path(__file__).with_name("handle.js").read_text(encoding="utf-8")
LEFT, RIGHT = CURVE_SPAN
# The track lies under the curve's axis.
STYLE = f"""input {{
  display: block; height: 2rem; margin: 0 0 0 {LEFT:.0%}; width: {RIGHT - LEFT:.0%};
  accent-color: {WHAT_IF}; cursor: grab; touch-action: pan-y;
}}"""


def handle(lesson: Lesson, key: str, at: float, move: Callable[[float], None]) -> None:
    """Draw the handle at the lesson's setting nearest to `at`, and pass each that it is moved to on to `move`."""
    positions = range(len(lesson.settings))

    def moved() -> None:
        report = st.session_state[key].moved
        if isinstance(report, dict) and report.get("position") in positions:
            st.session_state[f"{key}-answered"] = report.get("at")
            move(lesson.settings[int(report["position"])])

    data = {
        "label": lesson.control,
        "text": f"{at:g}",
        "position": min(positions, key=lambda position: abs(lesson.settings[position] - at)),
        "last": positions[-1],
        "answered": st.session_state.get(f"{key}-answered"),
    }
    slider = st.components.v2.component("lesson_handle", html='<input type="range" min="0">', css=STYLE, js=SCRIPT)
    slider(key=key, data=data, on_moved_change=moved)
