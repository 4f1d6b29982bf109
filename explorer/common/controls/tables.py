"""A scenario's tables as grids to type in. What is typed is kept as a draft until it is applied or discarded."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from secrets import token_hex

import pandas as pd
import streamlit as st

from explorer.common.controls import typed
from explorer.common.controls.bound import attempt
from explorer.common.display.headline import cautions
from explorer.state import session
from explorer.state.session import Session
from solver_core import listing
from solver_core.scenario.changes.tables import title

MOST_ROWS = 50_000
GUIDE = {
    "lines": "A line runs one way. Its frequency is in vehicles an hour.",
    "line_stops": "Each line's stops in order, with the minutes from the previous stop. Sequence may stay empty.",
    "demand": "The column trips holds riders an hour.",
    "stops": "Optional: names, and where to draw each stop.",
    "walks": "Optional: one direction a row.",
    "sections": "Optional: settings for single rides.",
    "through": (
        "Optional: the lines that one vehicle works in turn, with riders aboard. Share is the part of a line's "
        "departures, from 0 to 1, and minutes count from the end of the line before. Sequence may stay empty."
    ),
}
NUMBERED_WITHIN = {"line_stops": "line_id", "through": "run_id"}  # the column within which each sequence counts

Tables = dict[str, pd.DataFrame]


@dataclass(frozen=True)
class _Grid:
    """A grid on the page. Streamlit holds its edits against the table that it started from, so that must not change."""

    subject: tuple[str, str]  # the editor's key and the draft's name
    widget_key: str
    start: pd.DataFrame


def editor(
    key: str,
    tables: Mapping[str, pd.DataFrame],
    action: str,
    apply: Callable[[Tables], None],
    warnings: Callable[[Tables], list[str]] | None = None,
) -> None:
    """A grid for one table at a time, and a button that passes all those that were changed to `apply`.

    What was typed survives a refusal by `apply`, leaving the page and a reload, for as long as the table that it was
    typed into stays the same.

    Args:
        key: Tells this editor's widgets from another's.
        tables: The tables as they stand, by their names in GUIDE.
        action: The button's label.
        apply: May raise InputError, which is shown.
        warnings: What to say of the changed tables, above the button.
    """
    state = session.current()
    drafts = {}  # by table, the name of its draft
    for name, table in tables.items():
        if len(table) <= MOST_ROWS:
            drafts[name] = f"table-{name}-{typed.digest(table)}"

    shown = _ask_which(list(tables), action)
    if shown in drafts:
        st.caption(GUIDE[shown])
        _grid(state, key, shown, tables[shown], drafts[shown])
    else:
        rows = len(tables[shown])
        st.caption(f"With {rows:,} rows, this table is better edited in a spreadsheet: download it under Compare.")

    changed = {}
    for name, draft in drafts.items():
        patch = state.draft(draft)
        if patch:
            changed[name] = _completed(name, typed.patched(tables[name], patch))
    if warnings:
        cautions(warnings(changed) if changed else [])

    kept = [drafts[name] for name in changed]
    with st.container(horizontal=True, vertical_alignment="center"):
        pressed = st.button(action, type="primary", key=f"{key}-apply", disabled=not changed)
        if changed:
            st.button("Discard", key=f"{key}-discard", on_click=_discard, args=(state, kept), type="tertiary")
            st.caption(f"Typed, and not in use yet: {listing(map(title, changed))}.")
    if pressed:
        with attempt("Checking…"):
            _hand_over(state, kept, lambda: apply(changed))


def _ask_which(names: list[str], action: str) -> str:
    """The name of the table to show."""
    if len(names) == 1:
        return names[0]
    return st.radio(
        "Table",
        names,
        format_func=lambda name: title(name).capitalize(),
        key=f"which-table-{action}",
        horizontal=True,
        label_visibility="collapsed",
        persist_state="session",
    )


def _grid(state: Session, key: str, name: str, table: pd.DataFrame, draft: str) -> None:
    """Draw a table with what was typed into it before, and keep what it holds now as the draft called `draft`."""
    grids: dict[str, _Grid] = st.session_state.setdefault("grids", {})
    grid = grids.get(name)
    subject = (f"{state.key}-{key}", draft)
    # Streamlit forgets a widget that was not drawn, but the browser may not. So each new start takes a new key.
    if grid is None or grid.subject != subject or grid.widget_key not in st.session_state:
        start = typed.patched(table, state.draft(draft) or [])
        grid = _Grid(subject, f"grid-{name}-{token_hex(4)}", start)
        grids[name] = grid

    edited = st.data_editor(
        grid.start, num_rows="dynamic", key=grid.widget_key, hide_index=True, height=280, placeholder=""
    )
    patch = typed.patch_between(table, edited)
    if patch:
        state.keep_draft(draft, patch)
    elif state.draft(draft):
        state.drop_draft(draft)


def _discard(state: Session, drafts: list[str]) -> None:
    for draft in drafts:
        state.drop_draft(draft)
    st.session_state.pop("grids", None)


def _hand_over(state: Session, drafts: list[str], apply: Callable[[], None]) -> None:
    """Call `apply`, and keep the drafts only if it fails. They go first, since it may take another project in hand."""
    patches = {draft: state.draft(draft) for draft in drafts}
    for draft in drafts:
        state.drop_draft(draft)
    try:
        apply()
    except Exception:
        for draft, patch in patches.items():
            state.keep_draft(draft, patch)
        raise
    st.session_state.pop("grids", None)


def _completed(name: str, table: pd.DataFrame) -> pd.DataFrame:
    """A grid without its empty rows, numbered as the user sees them, so that an error can name the row."""
    filled = table.notna() & (table != "")
    table = table[filled.any(axis=1)].reset_index(drop=True)
    table.index = pd.RangeIndex(1, len(table) + 1, name="row")
    table.attrs = {"source": f"The table of {title(name)}"}
    if name in NUMBERED_WITHIN:
        table["sequence"] = _counted_on(table.sequence.astype(float), table[NUMBERED_WITHIN[name]])
    return table


def _counted_on(given: pd.Series, owner: pd.Series) -> pd.Series:
    """Sequence numbers in which an empty one counts on from the last one given for its line or run, or from 1."""
    last_given = given.groupby(owner).ffill().fillna(1)
    stretch = given.notna().groupby(owner).cumsum()  # a number that is given starts another stretch
    rows_since = given.groupby([owner, stretch]).cumcount()
    return last_given + rows_since
