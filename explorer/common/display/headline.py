"""The figures at the top of a page, against the baseline."""

from collections.abc import Iterable
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from explorer.common.charts import diagram
from explorer.common.controls import costs
from explorer.common.controls.bound import guarded
from explorer.common.display.work import progress, stoppable
from explorer.common.words import DOES_NOT_FIT, cost_unit, plain, yearly_label
from explorer.state import results
from explorer.state.session import Session, current
from solver_core import ESTIMATED, SUGGEST_SENSIBLE, SYNTHETIC, Comparison, Equilibrium, each, listing, operations

BADGED = (SYNTHETIC, ESTIMATED)  # every page has a badge for these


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
        if not (served := results.equilibrium(session.scenario, progress=report).served):
            st.info("No trip has a path. Reopen a line, or press Reset.")
    return served > 0


def changes(session: Session) -> None:
    """What differs from the baseline, and the buttons that take back one change or all."""
    made = session.described(session.alternative)
    assumed = session.assumptions
    parts = {"Changed from the baseline": made, "Settings changed": assumed}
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
    st.button(
        "Reset",
        on_click=guarded(session.reset),
        help=None if session.on_sample else "Go back to the baseline. The alternative stays in the project.",
        disabled=not session.changes,
        icon=":material/restart_alt:",
        type="tertiary",
    )


def warnings(result: Equilibrium) -> None:
    """One element whatever there is to say, so that the charts below keep their place."""
    notes = [warning for warning in result.warnings if warning not in BADGED]
    if result.overloaded and not result.converged:  # the cause says more than the symptom
        notes = notes[1:]
    switchable = any(SUGGEST_SENSIBLE in note for note in notes)
    notes = [plain(note.replace(SUGGEST_SENSIBLE, "Some step off a line only to board it again.")) for note in notes]
    if not notes:
        st.empty()
    elif result.overloaded or not result.converged:
        st.error("  \n".join(notes))
    else:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(_small_print(notes), width="stretch")
            if switchable:
                st.button(
                    "Use sensible paths", on_click=guarded(current().set_parameter), args=("choice_set", "sensible")
                )


def cautions(notes: Iterable[str]) -> None:
    """Plain texts as small warnings, in one element."""
    if shown := [plain(note) for note in notes if note not in BADGED]:
        st.markdown(_small_print(shown))
    else:
        st.empty()


def _small_print(notes: Iterable[str]) -> str:
    return "  \n".join(f":small[:orange[:material/warning:] {note}]" for note in notes)


def figures(result: Equilibrium, baseline: Equilibrium) -> None:
    """The paper's figures on a network that fits the diagram, and else a planner's, with the paper's folded away."""
    with st.container():
        if st.session_state.pop("wants-throughput", False):
            with stoppable("Filling the network…") as report:
                for solution, part in each([baseline, result], report):
                    results.capacity(solution, part)
    comparable = Comparison(baseline, result).comparable
    with st.container(horizontal=True, gap="medium", key="figures"):
        if diagram.fits(current().baseline.network):
            _model_figures(result, baseline, comparable)
            figure("Vehicles in service", result.scenario.fleet, baseline.scenario.fleet, 1, "off")
            figure("Boardings a trip", result.boardings_per_trip, baseline.boardings_per_trip, 2, "off")
        else:
            _riders(result, baseline, "inverse" if comparable else "off")
            _operations(result, baseline)
            with st.container(horizontal=True, width="content"):
                costs.settings(current())
                with st.popover("More figures", type="tertiary", key="more-figures"):
                    _model_figures(result, baseline, comparable)
                    figure("Boardings a trip", result.boardings_per_trip, baseline.boardings_per_trip, 2, "off")
    place = st.empty()
    if not comparable:
        place.caption("The share of trips served differs from the baseline's, so the totals are not comparable.")


def _riders(result: Equilibrium, baseline: Equilibrium, colour: str) -> None:
    elasticity = current().project.costs.elasticity
    gained = 0
    if result is not baseline and not (result.overloaded or baseline.overloaded):
        gained = round(Comparison(baseline, result).new_trips(elasticity))
    st.metric(
        "Trips an hour",
        f"{result.served:,.0f}",
        f"{gained:+,} estimated, at elasticity {elasticity:g}" if gained else None,
        width="content",
        help="Trips that have a path. Those that a change would win or lose are an estimate, and are not added in.",
    )
    if result.overloaded:
        st.metric("Clock min a trip", DOES_NOT_FIT, width="content")
        return
    before = result if baseline.overloaded else baseline
    figure("Clock min a trip", result.clock_minutes_per_trip, before.clock_minutes_per_trip, 1, colour)
    figure("Riders' hours/h", result.rider_hours, before.rider_hours, 0, colour)


def _operations(result: Equilibrium, baseline: Equilibrium) -> None:
    given = current().project.costs
    now, before = (operations(solution.scenario, given) for solution in (result, baseline))
    figure("Vehicles", now.vehicles.sum(), before.vehicles.sum(), 0, "off")
    figure("Vehicle-hours/h", now.vehicle_hours.sum(), before.vehicle_hours.sum(), 1, "off")
    if given.a_year(1) is not None:
        label = plain(yearly_label(given, result.scenario))
        figure(label, now.cost_a_year.sum(), before.cost_a_year.sum(), 0, "inverse")


def _model_figures(result: Equilibrium, baseline: Equilibrium, comparable: bool) -> None:
    now = results.known_throughput(result)
    before = results.known_throughput(baseline)
    segment, ratio = result.fullest_segment
    _costs(result, baseline, "inverse" if comparable else "off")
    meaning = f"Line {plain(segment)}: riders over places"
    figure("Fullest segment", 100 * ratio, 100 * baseline.fullest_segment[1], 0, "inverse", "%", help=meaning)
    if now and before:
        limits = plain(listing(now.bottlenecks, 6) or "no segment")
        meaning = f"The most trips that the network carries when all its bottlenecks are just full: {limits}."
        figure("Throughput, trips/h", now.riders, before.riders, 0, "normal" if comparable else "off", help=meaning)
    else:
        st.button("Find throughput", on_click=st.session_state.update, kwargs={"wants-throughput": True})


def _costs(result: Equilibrium, baseline: Equilibrium, colour: str) -> None:
    unit = cost_unit(result.scenario)
    label = f"Total cost, {'weighted minutes' if unit == 'minutes' else plain(unit)}/h"
    if result.overloaded:
        st.metric(label, DOES_NOT_FIT, width="content")
        return
    before = result if baseline.overloaded else baseline
    digits = 2 if result.total_cost < results.SHOWN_IN_CENTS else 0
    meaning = "What all served trips cost in riding, waiting and crowding. Changes are from the baseline."
    figure(label, result.total_cost, before.total_cost, digits, colour, help=meaning)
    figure("Weighted min a trip", result.minutes_per_trip, before.minutes_per_trip, 1, colour)


def figure(label: str, value: float, before: float, digits: int, colour: Any, unit: str = "", **more: Any) -> None:
    change = round(value, digits) - round(before, digits)
    points = " point" if abs(change) == 1 else " points"
    delta = f"{change:+,.{digits}f}{points if unit == '%' else unit}" if abs(change) > 10**-digits / 2 else None
    st.metric(label, f"{value:,.{digits}f}{unit}", delta, colour, width="content", **more)
