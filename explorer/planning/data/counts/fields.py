"""The fields and messages that every form for a file of counts has. `name` starts the keys of one file's widgets."""

import streamlit as st

from explorer.common.words import plain
from explorer.planning.data.counts import columns
from solver_core import InputError, listing
from solver_core.files.counting.duration import Cover
from solver_core.files.counting.file import CountFile
from solver_core.files.tables.form import Form
from solver_core.hints import without_hints

UPLOADER = "count-files"


def without_flags(message: str | InputError) -> str:
    """A message as plain text, without the command's options, for which the form has fields."""
    return plain(without_hints(message))


def ask_for_sheet(name: str, file: CountFile) -> str | None:
    """The sheet to read, if there are several. At first it is the first that has counts."""
    if len(file.sheets) <= 1:
        return None
    first = file.sheets.index(file.sheets_with_counts[0])
    return st.selectbox("Sheet", file.sheets, first, key=f"{name}-sheet", width=280)


def ask_for_time(name: str, with_hours: bool = True) -> None:
    """The fields for the time that the figures cover. `cover` reads them by their keys, before they are drawn."""
    fields = {
        "hours": ("Hours covered", "The figures are divided by this, to give riders an hour: 3 for 07:00 to 10:00."),
        "days": ("Days covered", "For figures that add up several days: 21 for a month's weekdays."),
    }
    if not with_hours:
        del fields["hours"]
    for field, (label, meaning) in fields.items():
        st.number_input(
            label,
            min_value=0.01,
            value=None,
            step=1.0,
            format="%g",
            placeholder="From the file",
            help=meaning,
            key=f"{name}-{field}",
            width=170,
        )


def what_is_open(form: Form) -> str:
    requests = [without_flags(sentence) for sentence in form.lacking]
    if form.open_choices:
        names = listing(choice.name for choice in form.open_choices)
        requests.append(plain(f"Choose the rows to keep, by {names}."))
    return " ".join([*requests, *map(without_flags, form.reminders)])


def cover(name: str) -> Cover:
    """The time that the visitor says a file covers."""
    return Cover(st.session_state.get(f"{name}-hours"), st.session_state.get(f"{name}-days"))


def refuse(name: str, error: InputError) -> None:
    """Say why a file cannot be drawn as a form, with a way back if the visitor's corrections may be the cause."""
    st.error(without_flags(error))
    if columns.corrections(name):
        st.button("Undo my corrections", key=f"{name}-undo", on_click=columns.forget_corrections, args=[name])
