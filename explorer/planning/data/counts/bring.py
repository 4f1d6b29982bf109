"""Files of counts are read and shown first, and join the baseline only when the visitor says so.

Each file has one form: what its columns were taken to be, the rows to keep, and the time that they cover. A
project with periods has its form in `bring_week`.
"""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from explorer.common.controls.bound import attempt
from explorer.common.display import headline
from explorer.common.words import plain
from explorer.planning.data import uploads
from explorer.planning.data.counts import bring_week, columns, fields
from explorer.planning.data.counts.fields import UPLOADER, without_flags
from explorer.planning.data.uploads import ALL_FILES
from explorer.state.session import Session
from solver_core import CountsReading, InputError, Notice, Scenario, listing
from solver_core.estimation.counts import match_counts
from solver_core.estimation.room import OVERFULL
from solver_core.files.counting.columns.roles import ROLES
from solver_core.files.counting.duration import Cover
from solver_core.files.counting.file import CountFile
from solver_core.files.counting.table import CountTable, read_draft
from solver_core.files.counts import combined
from solver_core.files.tables.form import Answers, Form
from solver_core.hints import without_hints
from solver_core.notices import without_kinds


def show(state: Session) -> bool:
    """The uploader, its button, and a form for each file. Returns whether there are any files."""
    left, right = st.columns([3, 1], vertical_alignment="bottom")
    with left:
        files = st.file_uploader(
            "Counts of boardings, alightings, loads or gate entries, by route, by stop or both",
            type=uploads.TABLE_TYPES,
            accept_multiple_files=True,
            key=uploads.uploader_key(UPLOADER, state.key),
        )
    if state.project.week:
        bring_week.show(state, state.project.week, files, right)
        return bool(files)

    verdict = st.container()
    memory = uploads.memory("counts", state.baseline, [file.file_id for file in files])
    tables = []
    for file in files:
        with st.container(border=len(files) > 1):
            table = _file_form(file, state.baseline, memory)
        if table:
            tables.append(table)

    with verdict:
        all_read = bool(files) and len(tables) == len(files)
        reading = _checked(tables, state.baseline, memory) if all_read else None
        pressed = right.button("Use these counts", type="primary", disabled=not reading)
        if reading and pressed:
            with attempt("Adding the counts…"):
                state.rebase(reading.scenario, "new counts")
                uploads.empty(UPLOADER)
        if reading:
            headline.cautions(_cautions(reading))
    return bool(files)


def _cautions(reading: CountsReading) -> list[str]:
    """The reading's warnings, but for the one that `_checked` shows as an error."""
    return [without_hints(warning) for warning in without_kinds(reading.warnings, OVERFULL)]


def _file_form(upload: UploadedFile, baseline: Scenario, memory: uploads.Memory) -> CountTable | None:
    """Draw one file's form. Returns its counts, once nothing is left to ask."""
    name = f"counts-{upload.file_id}"
    try:
        file = memory.recall(upload.file_id, "file", None, lambda: CountFile(upload.name, upload.getvalue(), baseline))
        sheet = fields.ask_for_sheet(name, file)
        name = f"{name}-{sheet}"
        cover = fields.cover(name)
        answers = Answers(sheet, columns.corrections(name))
        form = memory.recall(upload.file_id, "form", (answers, cover), lambda: file.draft(answers, cover).form)
    except InputError as error:
        fields.refuse(name, error)
        return None

    verdict = st.container()
    with st.container(horizontal=True):
        columns.offer_correction(name, form, ROLES)
        about_rows = [question for question in form.questions if question.choice.option == "where"]
        where = columns.ask(name, about_rows)
        fields.ask_for_time(name)
    st.markdown(f"**{plain(upload.name)}**: its first rows, under what each column was taken to be.")
    columns.show_first_rows(form, ROLES)

    with verdict:
        return _answered(upload, file, replace(answers, where=where), cover, memory)


def _answered(
    upload: UploadedFile, file: CountFile, answers: Answers, cover: Cover, memory: uploads.Memory
) -> CountTable | None:
    """Read the file as its form stands, and say what it gave or what is still to be answered."""
    try:
        outcome = memory.recall(upload.file_id, "table", (answers, cover), lambda: _read(file, answers, cover))
    except InputError as error:
        st.error(without_flags(error))
        return None
    if isinstance(outcome, Form):
        st.info(fields.what_is_open(outcome))
        return None
    return _shown(outcome)


def _read(file: CountFile, answers: Answers, cover: Cover) -> CountTable | Form:
    """The file's counts, or its form if something is still open."""
    draft = file.draft(answers, cover)
    return read_draft(draft) if draft.form.is_complete else draft.form


def _shown(table: CountTable) -> CountTable | None:
    """Say how a file was read. Figures that seem to be for longer than was taken wait until their time is given."""
    if table.time_doubt:
        st.warning(without_flags(table.time_doubt))
        return None
    st.markdown(plain(table.sentence))
    return table


def _checked(tables: Sequence[CountTable], baseline: Scenario, memory: uploads.Memory) -> CountsReading | None:
    """The files' counts together, set against the network and its service. None if none of them matches it."""
    reading = memory.recall(ALL_FILES, "reading", tables, lambda: combined(baseline, tables))
    try:
        unmatched = memory.recall(ALL_FILES, "unmatched", tables, lambda: match_counts(reading.scenario).unmatched)
    except InputError as error:
        st.error(without_flags(error))
        return None

    if reading.overfull:
        st.error(without_flags(reading.overfull))
    if unmatched.empty:
        return reading
    causes = listing(unmatched.reason.unique(), 2)
    text = f"Rows with a count that matches nothing in the network: {len(unmatched):,} ({causes})."
    note = Notice(text, "unmatched_counts", rows=len(unmatched))
    return replace(reading, warnings=(*reading.warnings, note))
