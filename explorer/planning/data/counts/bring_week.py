"""Files of counts for a project with periods. Each file's form also matches its days and times to those."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator
from streamlit.runtime.uploaded_file_manager import UploadedFile

from explorer.common.controls.bound import attempt
from explorer.common.display import headline
from explorer.common.words import plain
from explorer.planning.data import uploads
from explorer.planning.data.counts import columns, fields, match
from explorer.planning.data.counts.fields import UPLOADER, without_flags
from explorer.planning.data.uploads import ALL_FILES
from explorer.state.session import Session
from solver_core import InputError, Notice, Week, listing
from solver_core.estimation.counts import match_counts
from solver_core.estimation.room import OVERFULL
from solver_core.files.counting.columns.roles import ROLES
from solver_core.files.counting.file import CountFile
from solver_core.files.counting.week.filling import Filled, WeekFile
from solver_core.files.tables.form import Answers
from solver_core.files.week_counts import WeekCounts, combined_week, sheets_of_periods
from solver_core.hints import hinted, without_hints
from solver_core.notices import kind_of, without_kinds


def show(state: Session, week: Week, files: Sequence[UploadedFile], button_place: DeltaGenerator) -> None:
    """A form for each file, what they give together, and the button that adopts it."""
    verdict = st.container()
    memory = uploads.memory("counts", week, [file.file_id for file in files])
    outcomes: list[Filled | None] = []
    for file in files:
        with st.container(border=len(files) > 1):
            outcomes += _file_forms(file, week, memory)
    filled = [outcome for outcome in outcomes if outcome]

    with verdict:
        reading = _checked(filled, week, memory) if files and len(filled) == len(outcomes) else None
        pressed = button_place.button("Use these counts", type="primary", disabled=not reading)
        if reading and pressed:
            with attempt("Adding the counts…"):
                state.rebase_periods(reading.baselines, "new counts")
                uploads.empty(UPLOADER)
        if reading:
            headline.cautions(without_hints(warning) for warning in without_kinds(reading.warnings, OVERFULL))


def _file_forms(upload: UploadedFile, week: Week, memory: uploads.Memory) -> list[Filled | None]:
    """The form of the sheet that is picked, or of every sheet if they are named after days or periods."""
    name = f"counts-{upload.file_id}"

    def opened() -> WeekFile:
        return WeekFile(CountFile(upload.name, upload.getvalue(), week.baselines[week.names[0]]), week)

    try:
        file = memory.recall(upload.file_id, "file", None, opened)
    except InputError as error:
        fields.refuse(name, error)
        return [None]
    sheets: Sequence[str | None] = sheets_of_periods(file.file, week)
    return [_form(upload, file, sheet, memory) for sheet in sheets or [fields.ask_for_sheet(name, file.file)]]


def _form(upload: UploadedFile, file: WeekFile, sheet: str | None, memory: uploads.Memory) -> Filled | None:
    """Draw one table's form. Returns its counts, once nothing is left to ask."""
    name = f"counts-{upload.file_id}-{sheet}"
    cover = fields.cover(name)
    asked = Answers(sheet, columns.corrections(name))
    try:
        form = memory.recall(upload.file_id, f"form {sheet}", (asked, cover), lambda: file.parts(asked, cover).form)
    except InputError as error:
        fields.refuse(name, error)
        return None

    verdict = st.container()
    matching = st.container()
    with st.container(horizontal=True):
        columns.offer_correction(name, form, ROLES)
        about_rows = [question for question in form.questions if question.choice.option == "where"]
        answers = replace(asked, where=columns.ask(name, about_rows))
        time_place = st.container(horizontal=True, width="content")
    st.markdown(f"**{plain(form.source)}**: its first rows, under what each column was taken to be.")
    columns.show_first_rows(form, ROLES)

    try:
        found = memory.recall(upload.file_id, f"parts {sheet}", (answers, cover), lambda: file.parts(answers, cover))
        with matching:
            parts = match.ask(name, found.parts, file.week) if not found.form.lacking else []
        periods = {period for part in parts for period in part.hours}
        with time_place:
            fields.ask_for_time(name, with_hours=len(periods) == 1 or cover.hours is not None)
        if not found.form.is_complete or not periods:
            verdict.info(fields.what_is_open(found.form) or "Say which periods, or which whole day, the file is for.")
            return None
        settings = (answers, cover, parts)
        filled = memory.recall(upload.file_id, f"table {sheet}", settings, lambda: file.fill(parts, answers, cover))
    except InputError as error:
        verdict.error(without_flags(error))
        return None

    if filled.time_doubt:
        verdict.warning(without_flags(filled.time_doubt))
        return None
    verdict.markdown(plain(filled.sentence))
    return filled


def _checked(files: Sequence[Filled], week: Week, memory: uploads.Memory) -> WeekCounts | None:
    """The files' counts together, set against the network and its service. None if a period's match nothing."""
    try:
        reading = memory.recall(ALL_FILES, "reading", files, lambda: _with_unmatched(combined_week(week, files)))
    except InputError as error:
        st.error(without_flags(error))
        return None
    too_many = [warning for warning in reading.warnings if kind_of(warning) == OVERFULL]
    if too_many:
        st.error(without_flags(too_many[0]))
    return reading


def _with_unmatched(reading: WeekCounts) -> WeekCounts:
    """The reading, with a warning about any rows that match nothing. Raises InputError if all of a period's do."""
    reasons: list[str] = []
    for name, scenario in reading.baselines.items():
        try:
            reasons += list(match_counts(scenario).unmatched.reason)
        except InputError as error:
            raise InputError(hinted(f"{name}: ", error.args[0])) from error
    if not reasons:
        return reading
    causes = listing(dict.fromkeys(reasons), 2)
    text = f"Counts that match nothing in the network, over all periods: {len(reasons):,} ({causes})."
    return replace(reading, warnings=(*reading.warnings, Notice(text, "unmatched_counts", rows=len(reasons))))
