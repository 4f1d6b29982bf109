"""Uploaded files: remembering what was read from them, and a picker for each question that they raise."""

from collections.abc import Callable, Collection, Hashable
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from explorer.common.words import plain
from solver_core import EVERY, Choice, ChoiceNeeded, InputError, listing

TABLE_TYPES = ["csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods"]
MOST_OPTIONS = 2000
ALL_FILES = ""  # in place of a file's id, for a step that concerns them all

Reading = TypeVar("Reading")
Answers = tuple[tuple[Choice, str], ...]
"""The questions that were answered so far, in order, each with its answer."""


def uploader_key(name: str, project_key: str) -> str:
    """The key for an uploader, which is empty again in another project and after `empty`."""
    times_emptied = st.session_state.get(f"{name}-emptied", 0)
    return f"{name}-{project_key}-{times_emptied}"


def empty(name: str) -> None:
    """Take the files out of an uploader once they are used, so that the page does not offer them again."""
    st.session_state[f"{name}-emptied"] = st.session_state.get(f"{name}-emptied", 0) + 1


def label_of(choice: Choice) -> str:
    """The label of the field that asks a file's question: its name, with a capital."""
    return plain(choice.name[:1].upper() + choice.name[1:])


@dataclass
class _Upload(Generic[Reading]):
    """What reading the files in hand gave, so that a redraw reads nothing again."""

    key: Hashable
    reader: Callable[..., Reading]
    outcomes: dict[Answers, Reading | Choice | str] = field(default_factory=dict)

    def read(self, answers: Answers) -> Reading | Choice | str:
        """The reading, or the next question that the files raise, or why they were refused."""
        if answers in self.outcomes:
            return self.outcomes[answers]

        for earlier in list(self.outcomes):  # readings are large: keep only those on the way to this one
            if earlier != answers[: len(earlier)]:
                del self.outcomes[earlier]

        options: dict[str, Any] = {choice.option: value for choice, value in answers}
        options["where"] = {choice.name: value for choice, value in answers if choice.option == "where"}
        try:
            with st.spinner("Reading…"):
                self.outcomes[answers] = self.reader(**options)
        except ChoiceNeeded as question:
            self.outcomes[answers] = question.choice
        except InputError as error:
            self.outcomes[answers] = str(error)
        return self.outcomes[answers]


def ask(
    name: str, files: str, settings: Hashable, reader: Callable[..., Reading], place: DeltaGenerator
) -> Reading | None:
    """Draw a picker in `place` for each question that the files raise. The reading, once all are answered.

    `reader` is given the answers as keywords. It runs again when `files`, their ids, or the `settings` change; the
    answers outlast a change of settings. A reading's `added`, if it has one, lists what it summed over unasked.
    """
    slot = f"{name}-upload"
    key = (files, settings)
    if slot not in st.session_state or st.session_state[slot].key != key:
        st.session_state[slot] = _Upload(key, reader)
    upload: _Upload[Reading] = st.session_state[slot]

    answers: Answers = ()
    while True:
        outcome = upload.read(answers)
        if isinstance(outcome, str):
            st.error(plain(outcome))
            return None
        if isinstance(outcome, Choice):
            reading = None
            choice = outcome
        else:
            reading = outcome
            added = getattr(reading, "added", ())
            if not added:
                return reading
            choice = added[0]

        value = _picker(place, choice, f"{name}-{files}-{len(answers)}", needed=reading is None)
        if value is None:
            if reading is None:
                values = listing(choice.values)
                st.info(plain(f"This file has more than one {choice.name}: {values}. Choose one above."))
            return reading
        answers = (*answers, (choice, value))


def _picker(place: DeltaGenerator, choice: Choice, key: str, needed: bool) -> str | None:
    """The answer to one question, or None while there is none. Rows, unlike sheets, may be added up."""
    options = list(choice.values[:MOST_OPTIONS])
    if choice.option == "where":
        options.append(EVERY)
    return place.selectbox(
        label_of(choice),
        options,
        index=None,
        format_func=lambda value: "All, added up" if value == EVERY else value,
        key=f"{key}-{choice.option}-{choice.name}",
        placeholder="Choose one" if needed else "All, added up",
        width=170,
    )


def forget(name: str) -> None:
    """Free the readings of files that were taken away."""
    st.session_state.pop(f"{name}-upload", None)


@dataclass
class Memory:
    """The latest outcome of each step of reading some files, so that a redraw repeats none."""

    basis: object  # what they were read against, such as the baseline
    outcomes: dict[tuple[str, str], tuple[object, Any]] = field(default_factory=dict)
    """By file and step: the settings that it was last done with, and what came of it."""

    def recall(self, file_id: str, step: str, settings: object, work: Callable[[], Reading]) -> Reading:
        """What `work` returns, or the InputError that it raises. It runs again only when its `settings` change."""
        slot = (file_id, step)
        if slot not in self.outcomes or self.outcomes[slot][0] != settings:
            try:
                with st.spinner("Reading…"):
                    self.outcomes[slot] = (settings, work())
            except InputError as error:
                self.outcomes[slot] = (settings, error)
        outcome: Reading | InputError = self.outcomes[slot][1]
        if isinstance(outcome, InputError):
            raise outcome.with_traceback(None)
        return outcome


def memory(name: str, basis: object, file_ids: Collection[str]) -> Memory:
    """The visitor's memory for one uploader, without the files that were taken away."""
    slot = f"{name}-memory"
    if slot not in st.session_state or st.session_state[slot].basis is not basis or not file_ids:
        st.session_state[slot] = Memory(basis)
    kept: Memory = st.session_state[slot]
    kept.outcomes = {key: outcome for key, outcome in kept.outcomes.items() if key[0] in (ALL_FILES, *file_ids)}
    return kept
