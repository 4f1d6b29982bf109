"""Where the visitor is: the project and the alternative in hand, their history, and whether they are saved."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial

import streamlit as st

from explorer import launch, navigation
from explorer.common.controls.bound import bound, guarded
from explorer.common.words import plain
from explorer.state import catalogue
from explorer.state.edits import PERIOD
from explorer.state.session import Session
from solver_core import BASELINE, InputError, project_zip

OFFER_PAGE = "offer-page"  # in st.session_state: the page that offers the last project, for as long as one does


def for_learning(state: Session) -> None:
    """The top of the learner's sidebar: the network, Undo and Redo.

    At this machine projects show only while one is in hand. On a shared server a student's own follow the samples.
    """
    names = catalogue.given_names()
    if not state.history.given:
        names = _projects(state) | names
    elif state.shared:
        names |= _projects(state)
    _what_is_open("Network", names, state)
    if not state.on_sample:
        _alternative(state)
    _period(state)
    with st.container(horizontal=True):
        _undo_and_redo(state)


def for_city(state: Session) -> None:
    """The top of the planner's sidebar: the project, the alternative, the period, New alternative, Undo and Redo."""
    _what_is_open("Project", _projects(state) | catalogue.given_names(), state)
    if not state.on_sample:
        _alternative(state)
    _period(state)
    with st.container(horizontal=True, gap="xsmall", horizontal_alignment="distribute"):
        _action("New alternative", state.new_alternative, "Start another from the baseline, and keep this one")
        _undo_and_redo(state)


def messages(state: Session) -> None:
    """What was refused, what another tab did, whose project this is, and what is not saved."""
    unsaved = state.history.unsaved
    if state.problem:
        st.error(plain(state.problem))
    if state.notice and state.notice != unsaved:
        st.info(plain(state.notice), icon=":material/info:")
    if state.history.viewing:
        viewing = f"You are viewing somebody else's project, **{plain(state.project.name)}**."
        st.markdown(f":material/visibility: {viewing} Your first change makes your own copy.")

    if unsaved:
        remedy = "Your work is still in this tab: download it before you close or reload the tab."
        st.warning(f"**Not saved.** {plain(unsaved)} {remedy}")
        with st.container(horizontal=True):
            st.button("Try to save it again", on_click=guarded(state.save_again))
            _download(state)
    elif state.store.problem and not state.on_sample:
        st.warning(f"**The app is not saving.** {plain(state.store.problem)}")
        _download(state)
    elif state.drafts.problem:
        st.warning(f"**Work in progress will not outlast a reload.** {plain(state.drafts.problem)}")


def offer_last_project(state: Session, page: str) -> None:
    """A button back to the project that was changed last, for someone who arrives with no link.

    It stays until they change anything or leave the page.
    """
    asked_for_something = st.query_params or launch.opening.scenario
    if st.session_state.arriving and not asked_for_something:
        st.session_state[OFFER_PAGE] = page
    if st.session_state.get(OFFER_PAGE) != page or state.revision > 0:
        st.session_state.pop(OFFER_PAGE, None)
        return

    projects = _projects(state)
    if not projects:
        return
    key, name = next(iter(projects.items()))
    if st.button(f"Continue {plain(name)}", key="continue", icon=":material/history:"):
        guarded(state.open)(key)
        is_student = state.shared and navigation.is_learning()  # Explore shows the map itself, if need be
        st.switch_page(navigation.page("map" if state.key == key and not is_student else page))


def _projects(state: Session) -> dict[str, str]:
    """The names by key of the visitor's projects, or of the one in hand alone while the store cannot be read."""
    with suppress(InputError):
        return state.projects()
    return {} if state.history.given else {state.key: state.project.name}


def _what_is_open(label: str, names: Mapping[str, str], state: Session) -> None:
    bound(st.selectbox, label, f"open-{label}", state.key, state.open, options=list(names), format_func=names.get)


def _alternative(state: Session) -> None:
    names = [BASELINE, *state.project.names]
    bound(st.selectbox, "Alternative", f"alternative-{state.key}", state.alternative, state.choose, options=names)


def _period(state: Session) -> None:
    """The one control that picks the period in view. A project of one period has none."""
    project = state.project
    if len(project.periods) > 1:
        labels = {period.name: f"{period.name} · {period.start}–{period.end}" for period in project.periods}
        choose = partial(state.set_setting, PERIOD)
        key = f"period-{state.key}"
        bound(st.selectbox, "Period", key, project.period, choose, options=list(labels), format_func=labels.get)


def _undo_and_redo(state: Session) -> None:
    undo = state.history.undo_label
    redo = state.history.redo_label
    _action("Undo", state.undo, f"Undo: {undo}" if undo else None)
    _action("Redo", state.redo, f"Redo: {redo}" if redo else None)


def _action(name: str, action: Callable[[], None], meaning: str | None) -> None:
    """A button that looks like a link. `meaning` is its tooltip, and without one it is disabled."""
    st.button(
        f":blue[{name}]" if meaning else name,
        key=f"place-{name}",
        on_click=guarded(action),
        help=plain(meaning) if meaning else None,
        disabled=not meaning,
        type="tertiary",
    )


def _download(state: Session) -> None:
    st.download_button(
        "Download the project",
        partial(project_zip, state.project),
        "project.zip",
        key="place-download",
        on_click="ignore",
        icon=":material/download:",
    )
