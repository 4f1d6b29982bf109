"""The top of a page: its title, what was changed, the figures against the baseline, and the warnings."""

from collections.abc import Iterable
from functools import partial
from typing import Any, Literal

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from explorer.common import figures as figure_text
from explorer.common import numbers
from explorer.common.charts import diagram
from explorer.common.controls.bound import guarded
from explorer.common.display import year
from explorer.common.display.work import progress, stoppable
from explorer.common.words import plain
from explorer.state import results
from explorer.state.session import Session, current
from solver_core import BASELINE, ComparisonTable, Equilibrium, Notice, YearTable, each, listing
from solver_core.analysis.comparison.figures import FIGURES
from solver_core.analysis.comparison.yearly.figures import YEAR_FIGURES
from solver_core.notices import kind_of, without_kinds

BADGED = ("synthetic_demand", "estimated_demand")  # kinds of warning for which every page has a badge
IN_HAND = "In hand"  # the name of the alternative in the headline's table
DELTA_COLOURS: dict[int, Literal["normal", "off", "inverse"]] = {1: "normal", 0: "off", -1: "inverse"}


def solved(session: Session) -> tuple[Equilibrium, Equilibrium]:
    """The equilibrium of the alternative in hand, and the baseline's."""
    with progress("Finding the equilibrium…") as report:
        baseline = results.equilibrium(session.baseline, progress=report)
        return results.equilibrium(session.scenario, session.options, report, baseline), baseline


def title(words: str) -> DeltaGenerator:
    """A page's title, in a row that can take a link or a button too."""
    row = st.container(horizontal=True, vertical_alignment="center")
    row.title(words, anchor=False, width="stretch")
    return row


def anyone_travels(session: Session) -> bool:
    """If not, say so: a study of an empty network would draw conclusions from nothing."""
    with st.container(), progress("Finding the equilibrium…") as report:
        served = results.equilibrium(session.scenario, progress=report).served
        if not served:
            st.info("No trip has a path. Reopen a line, or press Reset.")
    return served > 0


# What was changed


def changes(session: Session) -> None:
    """What differs from the baseline, and the buttons that take back one change or all."""
    made = session.described(session.alternative)
    parts = {"Changed from the baseline": made, "Settings changed": session.assumptions}
    words = " · ".join(f"**{name}:** {plain(listing(part, 6))}" for name, part in parts.items() if part)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(words or plain(session.baseline.description), width="stretch")
        if made:
            _remover(session, made)
        reset(session)


def _remover(session: Session, made: list[str]) -> None:
    fold = st.popover("Remove one", type="tertiary", key="remove-change", on_change="rerun")
    if fold.open:
        for place, words in enumerate(made):
            fold.button(
                plain(words),
                key=f"remove-{session.revision}-{place}",
                on_click=guarded(session.remove_change),
                args=[place],
                icon=":material/close:",
                type="tertiary",
            )


def reset(session: Session) -> None:
    """The button that goes back to the baseline."""
    st.button(
        "Reset",
        on_click=guarded(session.reset),
        help=None if session.on_sample else "Go back to the baseline. The alternative stays in the project.",
        disabled=not session.changes,
        icon=":material/restart_alt:",
        type="tertiary",
    )


# Warnings


def warnings(result: Equilibrium) -> None:
    """A result's warnings. They take one element whatever there is to say, so that the charts below stay in place."""
    notes = without_kinds(result.warnings, *BADGED)
    if result.overloaded:  # the cause says more than the symptom
        notes = without_kinds(notes, "not_converged")
    texts = [plain(_for_a_page(note)) for note in notes]
    if not notes:
        st.empty()
    elif result.overloaded or not result.converged:
        st.error("  \n".join(texts))
    else:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(_small_print(texts), width="stretch")
            if any(_sensible_paths_would_help(note) for note in notes):
                switch = guarded(current().set_parameter)
                st.button("Use sensible paths", on_click=switch, args=("choice_set", "sensible"))


def _sensible_paths_would_help(note: str) -> bool:
    return isinstance(note, Notice) and note.kind == "inflated_transfers" and note.data["choice_set"] != "sensible"


def _for_a_page(note: str) -> str:
    """The library's remedy for inflated transfers names a parameter. A page has a button for it instead."""
    if not (isinstance(note, Notice) and _sensible_paths_would_help(note)):
        return note
    boardings = numbers.hundredths(note.data["boardings_per_trip"])
    needed = numbers.hundredths(note.data["least_cost_boardings_per_trip"])
    return (
        f"Transfers look inflated: {boardings} boardings a rider, against {needed} on least-cost paths. "
        "Some step off a line only to board it again."
    )


def cautions(notes: Iterable[str]) -> None:
    """Plain texts as small warnings, in one element."""
    texts = [plain(note) for note in notes if kind_of(note) not in BADGED]
    if texts:
        st.markdown(_small_print(texts))
    else:
        st.empty()


def _small_print(texts: Iterable[str]) -> str:
    return "  \n".join(f":small[:orange[:material/warning:] {text}]" for text in texts)


# Figures


def figures(result: Equilibrium, baseline: Equilibrium) -> None:
    """The paper's figures on a network that fits the diagram, and else a planner's, with the paper's folded away."""
    with st.container():
        if st.session_state.pop("wants-throughput", False):
            with stoppable("Filling the network…") as report:
                for solution, part in each([baseline, result], report):
                    results.capacity(solution, part)

    table = _table(result, baseline)
    name = table.names[-1]
    with st.container(horizontal=True, gap="medium", key="figures"):
        if current().project.week:
            _weeks_figures(table, name)
        elif diagram.fits(current().baseline.network):
            _papers_figures(table, name)
            _revenue(table, name)
        else:
            _planners_figures(table, name)

    # The result's own overload or lack of convergence is among its `warnings`.
    caveats = table.comparison(name).caveats if table.alternatives else ()
    reasons = [caveat for caveat in caveats if caveat.data.get("side") != "after"]
    place = st.empty()
    if reasons:
        place.caption(plain(" ".join(reasons)))


def _table(result: Equilibrium, baseline: Equilibrium) -> ComparisonTable:
    """The result against the baseline, or alone if it is the baseline."""
    both = {BASELINE: baseline} if result is baseline else {BASELINE: baseline, IN_HAND: result}
    throughputs = {name: results.known_throughput(solution) for name, solution in both.items()}
    known = {name: capacity for name, capacity in throughputs.items() if capacity}
    return ComparisonTable(both, current().project.costs, known)


def _papers_figures(table: ComparisonTable, name: str) -> None:
    meaning = "What all served trips cost in riding, waiting and crowding. Changes are from the baseline."
    total = table.cell("total_cost", name)
    if table.baseline.scenario.large and total.value is not None and not total.meaningless:
        meaning += f" In full: {numbers.hundredths(total.value)}."  # to check against a script's result
    metric(table, "total_cost", name, f"{figure_text.label(table, 'total_cost')}/h", help=meaning)
    if not table.cell("minutes_per_trip", name).meaningless:
        metric(table, "minutes_per_trip", name, "Weighted min a trip")
    fullest, _ = table.results[name].fullest_segment
    metric(table, "peak_load_ratio", name, help=f"Line {plain(fullest)}: riders over places")
    _throughput(table, name)
    metric(table, "fleet", name)
    metric(table, "boardings_per_trip", name, "Boardings a trip")


def _revenue(table: ComparisonTable, name: str) -> None:
    """What riders pay, if any do."""
    meaning = "Fares and crowding charges. Riders feel them, but they only change hands: total cost leaves them out."
    metric(table, "revenue", name, help=meaning)


def _throughput(table: ComparisonTable, name: str) -> None:
    """The figure, or on a large network the button that finds it."""
    capacity = results.known_throughput(table.results[name])
    if capacity and results.known_throughput(table.baseline):
        limits = plain(listing(capacity.bottlenecks, 6) or "no segment")
        meaning = f"The most trips that the network carries when all its bottlenecks are just full: {limits}."
        metric(table, "throughput", name, "Throughput, trips/h", help=meaning)
    else:
        st.button("Find throughput", on_click=st.session_state.update, kwargs={"wants-throughput": True})


def _planners_figures(table: ComparisonTable, name: str) -> None:
    _riders(table, name)
    metric(table, "felt_minutes_per_trip", name, "Felt min a rider", help=plain(figure_text.felt_meaning(table)))
    if not table.cell("clock_minutes_per_trip", name).meaningless:
        metric(table, "clock_minutes_per_trip", name, "By the clock", help="A rider's riding, waiting and walking.")
    metric(table, "vehicles", name)
    metric(table, "vehicle_hours", name, help="In one hour, with the layover.")
    metric(table, "cost_a_year", name)
    _revenue(table, name)
    with st.popover("More figures", type="tertiary", key="more-figures"):
        if not table.cell("rider_hours", name).meaningless:
            metric(table, "rider_hours", name, help="What all of one hour's riders spend on their way, by the clock.")
        _papers_figures(table, name)


def _weeks_figures(table: ComparisonTable, name: str) -> None:
    """The year's service, and then the riders of the period in view."""
    year.figures(current())
    _riders(table, name)
    metric(table, "felt_minutes_per_trip", name, "Felt min", help=plain(figure_text.felt_meaning(table)))
    with st.popover("More", type="tertiary", key="more-figures"):
        st.caption(f"In {plain(current().project.period)}")
        if not table.cell("clock_minutes_per_trip", name).meaningless:
            metric(table, "clock_minutes_per_trip", name, "Min a rider by the clock")
        metric(table, "vehicles", name)
        metric(table, "vehicle_hours", name, help="In one hour, with the layover.")
        _revenue(table, name)
        _papers_figures(table, name)


def _riders(table: ComparisonTable, name: str) -> None:
    """The riders who have a path, over the estimate of those that the change would win or lose."""
    estimate = table.cell("new_trips", name)
    won = ""
    if estimate.value is not None and not estimate.caveats:
        won = numbers.signed(estimate.value, figure_text.form(table, "new_trips"))
    st.metric(
        figure_text.label(table, "served"),
        figure_text.shown(table, "served", name).value,
        numbers.with_hyphens(f"{won} estimated") if won else None,
        width="content",
        help="Riders who have a path. Those that a change would win or lose are an estimate, at an elasticity of "
        f"{numbers.brief(table.costs.elasticity)}, and are not added in.",
    )


def metric(table: figure_text.Table, key: str, name: str, label: str = "", **more: Any) -> None:
    """One cell of a comparison table as a large figure, over its change. Nothing is drawn if it is not known.

    Args:
        table: The comparison.
        key: The figure, such as "vehicle_hours".
        name: The result.
        label: What to call the figure, if not by its own name.
        more: For `st.metric`.
    """
    cell = table.cell(key, name)
    if cell.value is None or not table.knows(key):
        return
    value, change = figure_text.shown(table, key, name)
    figure = YEAR_FIGURES[key] if isinstance(table, YearTable) else FIGURES[key]

    def escaped(text: str) -> str:
        """A currency is the user's own text, and `st.metric` reads Markdown."""
        is_money = figure.unit == "money"
        currency = figure_text.currency(table) if is_money else figure_text.fare_currency(table)
        return text.replace(currency, plain(currency))

    st.metric(
        escaped(label or figure_text.label(table, key)),
        escaped(value),
        numbers.with_hyphens(escaped(change)) or None,
        "off" if cell.caveats or figure.unit == "estimate" else DELTA_COLOURS[figure.better],
        delta_arrow="off" if cell.caveats or figure.unit == "estimate" else "auto",
        width="content",
        **more,
    )


def figure(label: str, value: float, before: float, digits: int, colour: Any, unit: str = "", **more: Any) -> None:
    """A large figure that no comparison table holds, such as a fitted parameter, over its change from `before`."""
    form = partial(numbers.fixed, decimals=digits)
    change = numbers.signed(value - before, form)
    delta = numbers.with_hyphens(change + unit) if change else None
    st.metric(label, form(value) + unit, delta, colour, width="content", **more)
