"""Lessons: one page of steps. Each is a question, a prediction, one control, and then the answer."""

import streamlit as st

from explorer import navigation
from explorer.common.controls import linked
from explorer.common.controls.bound import bound
from explorer.common.display import output
from explorer.state import results, session
from explorer.teaching.lessons import charts
from explorer.teaching.lessons.attempt import Attempt
from explorer.teaching.lessons.braess import BRAESS
from explorer.teaching.lessons.catalogue import LESSONS
from explorer.teaching.lessons.handle import handle

STEP = "lesson.step"  # the link's parameter
PREFIX = "lesson-"  # of each lesson's name. The link's parameter leaves it out
FIRST = next(iter(LESSONS))
# The page has three parts: the question, the experiment and the answer. A phone shows them in that order, and a wide
# screen puts the experiment beside the other two. There the last page's sidebar is hidden too, which Streamlit leaves
# standing, empty, until the next redraw. The chart's download goes last, so that the handle is right under the curve.
STYLE = """<style>
.st-key-experiment, .st-key-experiment [data-testid="stVerticalBlock"] { gap: 0.2rem; }
.st-key-experiment [data-testid="stElementContainer"]:has(.stDownloadButton) { order: 1; }
.st-key-lesson h1 { padding: 0; }
@media (min-width: 769px) {
  [data-testid="stSidebar"] { display: none; }
  .st-key-lesson { display: grid; grid-template: auto 1fr / minmax(0, 1fr) minmax(0, 1fr); column-gap: 2.5rem; }
  .st-key-lesson > :nth-child(2) { grid-area: 1 / 2 / 3; }
}
</style>"""


def show(part: str | None = None) -> None:
    """Draw the page. `part` is the lesson to open at, for a visitor who came by that lesson's own address."""
    name = _open_lesson(part or FIRST)
    lesson = LESSONS[name]
    attempt = _attempts().setdefault(name, Attempt.at_the_start(lesson))
    st.html(STYLE)
    with st.container(key="lesson"):
        question = st.container()
        experiment = st.container()
        answer = st.container()

    with question:
        _steps(name)
        st.title(lesson.title, anchor=False)
        st.markdown(lesson.question)

    if attempt.prediction is None:
        with experiment:
            opening = results.remember((name, "opening"), lambda: charts.opening(lesson))
            output.chart(opening, f"{name}-opening", own=False)
        with answer:
            _ask(name, attempt)
        return

    with question:
        if not attempt.revealed:
            task = lesson.task or f"Now test it: drag the handle to {lesson.end:g}, and watch the riders move."
            st.markdown(f"You predicted: **{attempt.prediction}**. {task}")
        run = _chosen_run(name)
    with experiment:
        _experiment(name, attempt, run)
        if attempt.revealed and lesson is BRAESS:
            output.chart(charts.braess_by_demand(), f"{name}-by-demand", own=False)
    with answer:
        if attempt.revealed:
            _answer(name, attempt, run)
        else:
            st.button("Show the answer", type="primary", on_click=attempt.reveal, args=[lesson])


def _attempts() -> dict[str, Attempt]:
    """By lesson. They outlast a visit to another lesson or page, as a widget's state would not."""
    attempts: dict[str, Attempt] = st.session_state.setdefault("lesson-attempts", {})
    return attempts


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
    runs = LESSONS[name].run_names
    if len(runs) == 1:
        return runs[0]
    return linked.choice("On the network, show", "lesson.run", runs, st.radio, horizontal=True)


def _ask(name: str, attempt: Attempt) -> None:
    """A button for each prediction. Radio buttons would commit a keyboard's user to the first that they came to."""
    st.markdown("Your prediction, which you cannot take back:")
    with st.container(horizontal=True):
        for prediction in LESSONS[name].predictions:
            st.button(prediction, key=f"{name}-{prediction}", on_click=attempt.predict, args=[prediction])


def _answer(name: str, attempt: Attempt, run: str) -> None:
    """The verdict on the prediction, the explanation, and the ways onward."""
    lesson = LESSONS[name]
    verdict = f"You predicted “{attempt.prediction}”, but the answer is “{lesson.answer}”."
    if attempt.prediction == lesson.answer:
        verdict = f"As you predicted: “{lesson.answer}”."
    explanation = results.remember(name, lambda: lesson.explanation)
    st.markdown(f"**{verdict}** {explanation}")

    names = list(LESSONS)
    later = names[names.index(name) + 1 :]
    with st.container(horizontal=True, vertical_alignment="center"):
        if later:
            st.button("Next lesson", type="primary", icon=":material/arrow_forward:", on_click=_turn_to, args=later[:1])
        st.page_link(
            navigation.page("explore"),
            label="Open this in Explore",
            icon=":material/tune:",
            query_params=lesson.query(lesson.decisive, run),
        )


@st.fragment
def _experiment(name: str, attempt: Attempt, run: str) -> None:
    """The network over its curve, and under them the handle and a field for typing. Only these redraw in a drag."""
    lesson = LESSONS[name]
    kind = int if lesson.whole else float
    with st.container(key="experiment"):
        output.chart(charts.experiment(lesson, attempt, run), f"{name}-experiment", own=False)
        handle(lesson, f"{name}-handle", attempt.at, attempt.move)
        with st.container(horizontal=True, horizontal_alignment="center", vertical_alignment="center"):
            st.markdown(lesson.control, width="content")
            bound(
                st.number_input,
                lesson.control,
                f"{name}-typed",
                kind(attempt.at),
                attempt.move,
                min_value=kind(lesson.settings[0]),
                max_value=kind(lesson.settings[-1]),
                format="%d" if lesson.whole else "%g",
                label_visibility="collapsed",
                width=100,
            )
