"""A lesson: a question, a prediction, one control, and then the answer."""

import streamlit as st

from explorer import navigation
from explorer.common.controls import linked
from explorer.common.display import output
from explorer.state import results
from explorer.teaching.lessons import charts
from explorer.teaching.lessons.braess import BRAESS
from explorer.teaching.lessons.catalogue import LESSONS


def show(part: str | None = None) -> None:
    name = part or next(iter(LESSONS))
    lesson = LESSONS[name]
    left, right = st.columns([4, 5], gap="large")
    with left:
        st.title(lesson.title, anchor=False)
        st.markdown(lesson.question)
        prediction = st.radio("Your prediction", lesson.predictions, None, key=f"{name}-prediction", horizontal=True)
        run = next(iter(lesson.runs))
        if prediction:
            if len(lesson.runs) > 1:
                run = linked.choice("On the network, show", "lesson.run", list(lesson.runs), st.radio, horizontal=True)
            _answer(name, prediction)
    with right:
        if not prediction:
            output.chart(
                results.remember((name, "opening"), lambda: charts.opening(lesson)), f"{name}-opening", own=False
            )
            return
        shown = st.session_state.get(f"{name}-shown")
        at = lesson.end if shown else lesson.start
        drawn = results.remember((name, at, run), lambda: charts.scrubber(lesson, at, run))
        stage = "answered" if shown else "scrubber"
        output.chart(drawn, f"{name}-{stage}-{list(lesson.runs).index(run) + 1}", own=False)
        if shown and lesson is BRAESS:
            output.chart(charts.braess_by_demand(), f"{name}-by-demand", own=False)


def _answer(name: str, prediction: str) -> None:
    lesson = LESSONS[name]
    shown = f"{name}-shown"
    if not st.session_state.get(shown):
        st.markdown(f"Now test it: drag the handle under the curve to {lesson.end:g}, and watch the riders move.")
        st.button("Show the answer", type="primary", on_click=st.session_state.update, kwargs={shown: True})
        return
    verdict = "As you predicted" if prediction == lesson.answer else "Not what you predicted"
    st.markdown(f"**{verdict}: {lesson.answer.lower()}.** {results.remember(name, lambda: lesson.explanation)}")
    with st.container(horizontal=True):
        query = lesson.whatif(lesson.end).query()
        st.page_link(
            navigation.page("explore"), label="Open this in Explore", icon=":material/tune:", query_params=query
        )
        for following in list(LESSONS)[list(LESSONS).index(name) + 1 :][:1]:
            st.page_link(navigation.page(following), label="Next lesson", icon=":material/arrow_forward:")
