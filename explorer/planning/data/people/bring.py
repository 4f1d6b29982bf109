"""Files of places are read and shown first, and join the project only when the visitor says so.

Each file has the form that a file of counts has. One says where the places are, and any others are joined to it by id.
"""

from collections.abc import Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator
from streamlit.runtime.uploaded_file_manager import UploadedFile

from explorer.common.controls.bound import attempt
from explorer.common.display import headline
from explorer.common.words import plain
from explorer.planning.data import uploads
from explorer.planning.data.counts import columns, fields
from explorer.planning.data.uploads import ALL_FILES
from explorer.state.session import Session
from solver_core import InputError, PlacesReading, Scenario
from solver_core.files.places.draft import Draft, draft_of
from solver_core.files.places.file import PlacesFile
from solver_core.files.places.locating import FAR
from solver_core.files.places.reading import FAR_PLACES, read_draft
from solver_core.files.places.roles import GROUPS, ROLES, plain_name
from solver_core.files.places.sheet import Sheet
from solver_core.hints import without_hints

UPLOADER = "place-files"
TYPES = [*uploads.TABLE_TYPES, "geojson", "json", "zip", "gpkg"]
MOST_RENAMED = 12  # groups


def show(state: Session) -> bool:
    """The uploader, its button, and a form for each file. Returns whether there are any files."""
    left, right = st.columns([3, 1], vertical_alignment="bottom")
    files = left.file_uploader(
        "Places with residents and jobs, and any census tables to join to them by id",
        type=TYPES,
        accept_multiple_files=True,
        key=uploads.uploader_key(UPLOADER, state.key),
    )
    memory = uploads.memory("places", state.baseline, [file.file_id for file in files])
    reading = _form(files, state.baseline, memory) if files else None
    if right.button("Use these places", type="primary", disabled=not reading) and reading:
        with attempt("Adding the places…"):
            state.commit(reading.added_to(state.project), "new places", keep=True)
            uploads.empty(UPLOADER)
    return bool(files)


def _form(files: Sequence[UploadedFile], baseline: Scenario, memory: uploads.Memory) -> PlacesReading | None:
    """Draw every file's form, under what they give together. Returns that, once nothing is left to ask."""
    verdict = st.container()
    settings = st.container(horizontal=True, vertical_alignment="bottom")
    boxes = [st.container(border=len(files) > 1) for _ in files]
    try:
        opened = [_sheet(file, box, memory) for file, box in zip(files, boxes, strict=True)]
        names = [name for name, _ in opened]
        sheets = [sheet for _, sheet in opened]
        corrections = [columns.corrections(name) for name in names]
        basis = (names, corrections)
        geographic = baseline.network.geographic
        draft = memory.recall(ALL_FILES, "draft", basis, lambda: draft_of(sheets, geographic, corrections))
    except InputError as error:
        verdict.error(fields.without_flags(error))
        return None

    forms = draft.forms
    for number, (name, form, box) in enumerate(zip(names, forms, boxes, strict=True)):
        with box:
            joined = "" if number == draft.main else ", joined by id"
            st.markdown(f"**{plain(form.source)}**{joined}: its first rows, under what each column was taken to be.")
            columns.show_first_rows(form, ROLES)
            with st.container(horizontal=True):
                columns.offer_correction(name, form, ROLES)

    lacking = [fields.without_flags(sentence) for form in forms for sentence in form.lacking]
    if lacking:
        verdict.info(" ".join(lacking))
        return None
    with settings:
        return _answered(draft, names[draft.main], baseline, memory, verdict)


def _sheet(upload: UploadedFile, box: DeltaGenerator, memory: uploads.Memory) -> tuple[str, Sheet]:
    """What starts the keys of a file's widgets, and its sheet or layer, for which it asks if there are several."""
    name = f"places-{upload.file_id}"
    file = memory.recall(upload.file_id, "file", None, lambda: PlacesFile(upload.name, upload.getvalue()))
    layer = memory.recall(upload.file_id, "layer", None, file.likeliest_layer)
    if len(file.layers) > 1:
        layer = box.selectbox("Sheet or layer", file.layers, file.layers.index(layer), key=f"{name}-layer", width=280)
    return f"{name}-{layer}", memory.recall(upload.file_id, "sheet", layer, lambda: file.sheet(layer))


def _answered(
    draft: Draft, name: str, baseline: Scenario, memory: uploads.Memory, verdict: DeltaGenerator
) -> PlacesReading | None:
    """Draw the fields that concern all files, read them as those stand, and say in `verdict` what they gave."""
    group_names = _ask_for_names(draft, name)
    projection = _ask_for_projection(draft, name) if baseline.network.geographic else None
    only_near = st.session_state.get(f"{name}-near", False)

    def read() -> PlacesReading:
        return read_draft(baseline, draft, projection=projection, only_near=only_near, names=group_names)

    try:
        reading = memory.recall(ALL_FILES, "reading", (draft, projection, only_near, group_names), read)
    except InputError as error:
        verdict.error(fields.without_flags(error))
        return None

    if any(warning.kind == FAR_PLACES for warning in reading.warnings):
        st.checkbox(f"Leave out places over {FAR / 1000:g} km from any stop", key=f"{name}-near")
    with verdict:
        st.markdown(plain(reading.summary))
        headline.cautions(without_hints(warning) for warning in reading.warnings)
    return reading


def _ask_for_names(draft: Draft, name: str) -> dict[str, str]:
    """A field for what each group is called in tables and in the report. Returns the names by header."""
    suggested = {
        header: plain_name(sheet, header)
        for sheet, roles in zip(draft.sheets, draft.roles, strict=True)
        for header, role in roles.items()
        if role in GROUPS
    }
    names = {}
    for header in list(suggested)[:MOST_RENAMED]:
        label = f"Name for {plain(header)}"
        names[header] = st.text_input(label, suggested[header], 60, f"{name}-name-{header}", width=190).strip()
    return names


def _ask_for_projection(draft: Draft, name: str) -> str | None:
    meaning = "For coordinates that are not degrees, if the file does not say what they are: a code such as EPSG:2237."
    usual = "From the file" if draft.sheets[draft.main].projection else "Degrees"
    given = st.text_input("Projection", placeholder=usual, help=meaning, key=f"{name}-projection", width=150)
    return given.strip() or None
