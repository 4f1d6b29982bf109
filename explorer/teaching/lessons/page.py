"""Lessons: one page of steps. Each is a question, a prediction, one control, and then the answer."""

import streamlit as st

from explorer import navigation
from explorer.common.controls import linked
from explorer.common.controls.bound import bound
from explorer.common.display import output
from explorer.state import results, session
from explorer.teaching.lessons import charts
from explorer.teaching.lessons.braess import BRAESS
from explorer.teaching.lessons.catalogue import LESSONS

STEP = "lesson.step"  # the link's parameter
PREFIX = "lesson-"  # of each lesson's name. The link's parameter leaves it out
FIRST = next(iter(LESSONS))
# Streamlit leaves the last page's sidebar standing, empty, until the next redraw. On a phone it holds the menu.
NO_SIDEBAR = '<style>@media (min-width: 769px) { [data-testid="stSidebar"] { display: none; } }</style>'


def show(part: str | None = None) -> None:
    """Draw the page. `part` is the lesson to open at, for a visitor who came by that lesson's own address."""
    name = _open_lesson(part or FIRST)
    lesson = LESSONS[name]
    st.html(NO_SIDEBAR)
    left, right = st.columns([4, 5], gap="large")
    with left:
        _steps(name)
        st.title(lesson.title, anchor=False)
        st.markdown(lesson.question)
        prediction = st.radio("Your prediction", lesson.predictions, None, key=f"{name}-prediction", horizontal=True)

    if prediction is None:
        with right:
            opening = results.remember((name, "opening"), lambda: charts.opening(lesson))
            output.chart(opening, f"{name}-opening", own=False)
        return

    revealed = st.session_state.get(f"{name}-shown", False)
    with left:
        run = _chosen_run(name)
        if revealed:
            _answer(name, prediction)
        else:
            _invitation(name)
    with right:
        _experiment(name, run, revealed)


def _open_lesson(by_address: str) -> str:
    """The lesson that the link names, or else the address's own.

    A visitor who comes back to the page from another one carries on at the lesson that they left.
    """
    name = PREFIX + session.current().settings.get(STEP, "")
    if name not in LESSONS:
        name = st.session_state.get("last-lesson", FIRST) if by_address == FIRST else by_address
        if name != by_address:
            _turn_to(name)
    st.session_state["last-lesson"] = name
    return name


def _turn_to(name: str) -> None:
    session.current().set_setting(STEP, name.removeprefix(PREFIX))


def _steps(name: str) -> None:
    """A button for each lesson, with the open one marked."""
    bound(
        st.segmented_control,
        "Lesson",
        STEP,
        name,
        _turn_to,
        options=list(LESSONS),
        format_func=lambda each: LESSONS[each].title,
        required=True,
        wrap=True,
        label_visibility="collapsed",
    )


def _chosen_run(name: str) -> str:
    """Which of the lesson's curves the network shows. The visitor is asked only if it has several."""
    runs = list(LESSONS[name].runs)
    if len(runs) == 1:
        return runs[0]
    return linked.choice("On the network, show", "lesson.run", runs, st.radio, horizontal=True)


def _invitation(name: str) -> None:
    st.markdown(f"Now test it: drag the handle under the curve to {LESSONS[name].end:g}, and watch the riders move.")
    st.button("Show the answer", type="primary", on_click=st.session_state.update, kwargs={f"{name}-shown": True})


def _answer(name: str, prediction: str) -> None:
    """The verdict on the prediction, the explanation, and the ways onward."""
    lesson = LESSONS[name]
    verdict = "As you predicted" if prediction == lesson.answer else "Not what you predicted"
    explanation = results.remember(name, lambda: lesson.explanation)
    st.markdown(f"**{verdict}: {lesson.answer.lower()}.** {explanation}")

    names = list(LESSONS)
    later = names[names.index(name) + 1 :]
    with st.container(horizontal=True, vertical_alignment="center"):
        if later:
            st.button("Next lesson", type="primary", icon=":material/arrow_forward:", on_click=_turn_to, args=later[:1])
        st.page_link(
            navigation.page("explore"),
            label="Open this in Explore",
            icon=":material/tune:",
            query_params=lesson.link(lesson.end),
        )


def _experiment(name: str, run: str, revealed: bool) -> None:
    """The network over its curve. The handle starts where the question does, or once revealed where it ends."""
    lesson = LESSONS[name]
    at = lesson.end if revealed else lesson.start
    drawn = results.remember((name, at, run), lambda: charts.scrubber(lesson, at, run))
    stage = "answered" if revealed else "scrubber"
    run_number = list(lesson.runs).index(run) + 1
    output.chart(drawn, f"{name}-{stage}-{run_number}", own=False)
    if revealed and lesson is BRAESS:
        output.chart(charts.braess_by_demand(), f"{name}-by-demand", own=False)
