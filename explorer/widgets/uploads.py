"""Files that may raise questions, such as which period to read, with a picker for each."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from explorer.words import plain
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
    slot, key = f"{name}-upload", (files, settings)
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
