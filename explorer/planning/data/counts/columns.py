"""The form that shows what each column of an uploaded table was taken to be, and asks which rows to keep.

It draws a `Form` of any kind of table. `name` starts the keys of its widgets, and so must change with the file.
"""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from explorer.planning.data.uploads import MOST_OPTIONS, label_of
from solver_core.files.tables.form import UNUSED, Form, Question, Role
from solver_core.files.tables.selection import EVERY

MOST_COLUMNS = 100  # that are shown of the first rows


def corrections(name: str) -> dict[str, str]:
    """The roles that the visitor has given to columns, by header."""
    return dict(st.session_state.get(f"{name}-roles", {}))


def forget_corrections(name: str) -> None:
    """Go back to the roles that were guessed."""
    st.session_state.pop(f"{name}-roles", None)


def show_first_rows(form: Form, roles: Sequence[Role]) -> None:
    """The first rows, with each column's role over its header. Columns stand in the order of `roles`."""
    labels = {role.name: role.label for role in roles}
    order = list(labels)
    headers = sorted(form.roles, key=lambda header: order.index(form.roles[header]))
    shown = headers[:MOST_COLUMNS]
    titles = pd.MultiIndex.from_tuples([(labels[form.roles[header]], header) for header in shown])
    st.dataframe(form.first_rows[shown].set_axis(titles, axis=1), hide_index=True, row_height=26)


def offer_correction(name: str, form: Form, roles: Sequence[Role]) -> None:
    """A picker of columns, and once one is picked a picker of its role."""
    labels = {role.name: role.label for role in roles}
    header = st.selectbox(
        "Correct a column",
        list(form.roles),
        index=None,
        placeholder="Choose its header",
        key=f"{name}-column",
        width=230,
    )
    if header is None:
        return
    key = f"{name}-role-{header}"
    st.session_state[key] = form.roles[header]  # so that the picker shows the role in force, guessed or corrected

    def correct() -> None:
        picked_role = st.session_state[key]
        st.session_state[f"{name}-roles"] = corrections(name) | {header: picked_role}

    unused_first = sorted(labels, key=lambda role: role != UNUSED.name)
    st.selectbox("It holds", unused_first, format_func=labels.__getitem__, key=key, on_change=correct, width=210)


def ask(name: str, questions: Sequence[Question]) -> dict[str, list[str]]:
    """A field for each question about rows or columns, filled with what is suggested.

    Returns the values to keep, by the name of each question's choice. One with nothing picked is left out.
    """
    answers = {}
    for question in questions:
        choice = question.choice
        key = f"{name}-keep-{choice.name}"
        values = _ask_for_values(question, key) if choice.values else _ask_for_span(question, key)
        if values:
            answers[choice.name] = values
    return answers


def _ask_for_values(question: Question, key: str) -> list[str]:
    """A picker of the values to keep, with EVERY for all of them."""
    offered = question.choice.values[:MOST_OPTIONS]
    return st.multiselect(
        label_of(question.choice),
        [*offered, EVERY],
        default=[value for value in question.suggested if value in offered],
        format_func=lambda value: "All of them" if value == EVERY else value,
        placeholder="Choose rows to keep" if question.needed else "Those that fit, or all",
        key=key,
        width=210,
    )


def _ask_for_span(question: Question, key: str) -> list[str]:
    """A field for a column of times of day, which has no values to list. The answer is one span, or EVERY."""
    meaning = "Only rows in this span of the clock are kept. Leave it empty to keep them all."
    suggested_span = "".join(question.suggested)  # there is one, or none
    span = st.text_input(label_of(question.choice), suggested_span, key=key, help=meaning, width=210)
    return [span.strip() or EVERY]
