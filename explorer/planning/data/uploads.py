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

Reading = TypeVar("Reading")
Answers = tuple[tuple[Choice, str], ...]


@dataclass
class _Upload(Generic[Reading]):
    """What reading the files in hand gave, so that a redraw reads nothing again."""

    key: Hashable
    reader: Callable[..., Reading]
    outcomes: dict[Answers, Reading | Choice | str] = field(default_factory=dict)

    def read(self, answers: Answers) -> Reading | Choice | str:
        """The reading, or the next question that the files raise, or why they were refused."""
        if answers not in self.outcomes:
            self.outcomes = {  # readings are large: keep only those on the way to this one
                earlier: outcome for earlier, outcome in self.outcomes.items() if earlier == answers[: len(earlier)]
            }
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
        reading = None if isinstance(outcome, Choice) else outcome
        questions = [outcome] if isinstance(outcome, Choice) else getattr(outcome, "added", ())
        if not questions:
            return reading

        choice = questions[0]
        value = place.selectbox(
            plain(choice.name[:1].upper() + choice.name[1:]),
            [*choice.values[:MOST_OPTIONS], *([EVERY] if choice.option == "where" else [])],
            index=None,
            format_func=lambda value: "All, added up" if value == EVERY else value,
            key=f"{name}-{files}-{len(answers)}-{choice.option}-{choice.name}",
            placeholder="All, added up" if reading else "Choose one",
            width=170,
        )
        if value is None:
            if not reading:
                st.info(
                    plain(f"This file has more than one {choice.name}: {listing(choice.values)}. Choose one above.")
                )
            return reading
        answers = (*answers, (choice, value))


def forget(name: str) -> None:
    """Free the readings of files that were taken away."""
    st.session_state.pop(f"{name}-upload", None)


@dataclass
class Memory:
    """The latest outcome of each step of reading some files, so that a redraw repeats none."""

    basis: object  # what they were read against, such as the baseline
    outcomes: dict[tuple[str, str], tuple[object, Any]] = field(default_factory=dict)

    def recall(self, file_id: str, step: str, settings: object, work: Callable[[], Reading]) -> Reading:
        """What `work` returns, or the InputError that it raises. It runs again only when its `settings` change."""
        slot = file_id, step
        if slot not in self.outcomes or self.outcomes[slot][0] != settings:
            try:
                with st.spinner("Reading…"):
                    self.outcomes[slot] = settings, work()
            except InputError as error:
                self.outcomes[slot] = settings, error
        outcome: Reading | InputError = self.outcomes[slot][1]
        if isinstance(outcome, InputError):
            raise outcome.with_traceback(None)
        return outcome


def memory(name: str, basis: object, file_ids: Collection[str]) -> Memory:
    """The visitor's memory for one uploader, without the files that were taken away. The id "" is for them all."""
    slot = f"{name}-memory"
    if slot not in st.session_state or st.session_state[slot].basis is not basis or not file_ids:
        st.session_state[slot] = Memory(basis)
    kept: Memory = st.session_state[slot]
    kept.outcomes = {key: outcome for key, outcome in kept.outcomes.items() if key[0] in ("", *file_ids)}
    return kept
