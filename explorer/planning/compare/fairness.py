"""Who gains and who loses among residents, by each alternative and group. None of it waits for a solve."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial

import pandas as pd
import streamlit as st

from explorer import navigation
from explorer.common import numbers
from explorer.common.controls import linked
from explorer.common.controls.bound import bound
from explorer.common.display import headline, output, work
from explorer.common.figures import Row, Shown
from explorer.common.words import plain, route_label
from explorer.planning.compare import report
from explorer.planning.compare.report.options import Options
from explorer.state.people import remembered_access
from explorer.state.session import Session
from solver_core import BASELINE, Fairness, Project, each, fairness, listing
from solver_core.analysis.people.coverage import FREQUENT, NEAR
from solver_core.analysis.people.fairness import counted_column, left_without_service, major_changes, policy_period
from solver_core.scenario.places import POPULATION
from solver_core.scenario.projects.policy import MOST_MINUTES

NO_FINDING = "These figures are evidence for your agency's own policy, and no legal finding."
MOST_ROUTES = 8  # named for one alternative

Figures = Mapping[str, float]
"""`Fairness.everyone`, or a row of `Fairness.groups`."""


def show(state: Session) -> None:
    """The sentence, the table, the routes with a major change, and the fold with the policy."""
    project = state.project
    st.subheader("Who gains and who loses", anchor=False)
    if project.baseline.has_places:
        _residents(project)
    else:
        query = state.query() | {"data.tab": "People"}
        label = "To see this for residents, add places on Data"
        st.page_link(navigation.page("data"), label=label, icon=":material/groups:", query_params=query)
    _major_changes(project)
    linked.fold("What counts as a loss", "compare.policy", partial(_policy, state))


def _residents(project: Project) -> None:
    found = {}
    with st.container(), work.progress("Finding what residents can reach…") as progress:
        for name, part in each(project.names, progress):
            found[name] = fairness(project, name, find=partial(remembered_access, progress=part))
    stranded = {name: _residents_left(project, name) for name in found}

    st.markdown(f"**{plain(lead(project, found, stranded))}**  \n:small[{NO_FINDING}]")
    st.html(report.options_html(table(project, found, stranded)))
    headline.cautions(found[project.names[0]].before.warnings)


def _residents_left(project: Project, name: str) -> float:
    return float(left_without_service(project, name).drop_duplicates("place_id").population.sum())


def lead(project: Project, found: Mapping[str, Fairness], stranded: Mapping[str, float]) -> str:
    """One sentence: the group on which an alternative falls hardest, or else how many lose.

    `stranded` has, by alternative, the residents who are no longer near service in some period. The sentence names the
    most of them if the period that is measured does not show them all.
    """
    sentence = _in_the_period(project, found)
    most = max(stranded, key=lambda name: stranded[name])
    its = found[most]
    shown = its.before.places.population[its.before.near_service & ~its.after.near_service].sum()
    if stranded[most] > shown + 0.5:
        sentence += f"; over the week, '{most}' leaves {numbers.many(stranded[most])} with no service nearby at times"
    return f"{sentence}."


def _in_the_period(project: Project, found: Mapping[str, Fairness]) -> str:
    groups = pd.concat([its.groups.assign(option=name) for name, its in found.items()], ignore_index=True)
    when = f" ({policy_period(project)})" if project.week else ""
    for flag, share, words in (("burdened", "share_of_losers", "lose"), ("left_out", "share_of_gainers", "gain")):
        flagged = groups[groups[flag].astype(bool)]
        if len(flagged):
            worst = flagged.loc[(flagged[share] - flagged.share_of_residents).abs().astype(float).idxmax()]
            verb = "falls hardest on" if flag == "burdened" else "passes over"
            return (
                f"'{worst.option}' {verb} '{worst.group}': they are {numbers.percent(worst[share])} of those who "
                f"{words}{when}, and {numbers.percent(worst.share_of_residents)} of all residents"
            )

    most = max(found, key=lambda name: found[name].everyone["lose"])
    if found[most].everyone["lose"]:
        opening = f"'{most}' has the most residents who lose" if len(found) > 1 else f"Residents who lose by '{most}'"
        sentence = f"{opening}{when}: {numbers.many(found[most].everyone['lose'])}"
        if groups.empty:
            return sentence
        margin = numbers.points(project.policy.difference)
        return f"{sentence}, and no group bears {margin} more than its share"

    gain = max(its.everyone["gain"] for its in found.values())
    gains = f"{'up to ' if len(found) > 1 else ''}{numbers.many(gain)} gain" if gain else "none gains"
    return f"No resident loses{when}, and {gains}"


def table(project: Project, found: Mapping[str, Fairness], stranded: Mapping[str, float]) -> Options:
    """A column for the baseline and each alternative, and rows for all residents and then for each group."""
    everyone = [its.everyone for its in found.values()]
    counted = counted_column(project)
    reach = f"{'residents' if counted == POPULATION else counted} within {numbers.brief(project.policy.minutes)} min"

    def counts(label: str, residents: list[float]) -> Row:
        return Row(label, [Shown(""), *(Shown(numbers.many(count)) for count in residents)])

    rows = [
        *_access_rows("Everyone", reach, everyone),
        counts("Residents who lose", [its["lose"] for its in everyone]),
        counts("Residents who gain", [its["gain"] for its in everyone]),
    ]
    if project.week:
        rows.append(counts("Lose nearby service in any period", list(stranded.values())))

    by_option = [its.groups.to_dict("records") for its in found.values()]
    for own in zip(*by_option, strict=True):
        group = own[0]["group"]
        rows += _access_rows(group, reach, own)
        rows.append(_share_row(f"{group}: share of those who lose", own, "share_of_losers", "burdened"))
        rows.append(_share_row(f"{group}: share of those who gain", own, "share_of_gainers", "left_out"))
    return Options([BASELINE, *found], rows, _meaning(project), [])


def _access_rows(who: str, reach: str, options: Sequence[Figures]) -> list[Row]:
    def row(label: str, key: str, change: Callable[[Figures], str]) -> Row:
        cells = [Shown(numbers.many(its[f"{key}_after"]), change(its)) for its in options]
        return Row(f"{who}: {label}", [Shown(numbers.many(options[0][f"{key}_before"])), *cells])

    def residents(key: str, its: Figures) -> str:
        return numbers.signed(its[f"{key}_after"] - its[f"{key}_before"], numbers.many)

    return [
        row(reach, "reach", lambda its: numbers.signed(its["reach_change"], partial(numbers.percent, decimals=1))),
        row("near service", "near_service", partial(residents, "near_service")),
        row("near frequent service", "near_frequent_service", partial(residents, "near_frequent_service")),
    ]


def _share_row(label: str, options: Sequence[Figures], share: str, flag: str) -> Row:
    """The baseline's cell has the group's share of residents, and each other the points by which it differs."""
    of_residents = options[0]["share_of_residents"]
    cells = [Shown(f"{numbers.percent(of_residents)} of residents")]
    for its in options:
        difference = "" if math.isnan(its[share]) else numbers.signed(its[share] - of_residents, numbers.points)
        cells.append(Shown(f"{'⚠ ' if its[flag] else ''}{numbers.percent(its[share])}", difference))
    return Row(label, cells)


def _meaning(project: Project) -> str:
    policy = project.policy
    when = f"Unless marked, figures are for one period, {policy_period(project)}. " if project.week else ""
    return (
        f"{when}Reach is the mean resident's. Near is within {NEAR:.0f} m of a stop, and frequent is {FREQUENT:.0f} an "
        f"hour on one route. Residents lose if their reach falls by {_percent(policy.loss)} or more, or they are no "
        f"longer near service, and gain likewise. ⚠ marks a share that is {numbers.points(policy.difference)} or more "
        "to a group's disadvantage."
    )


def _major_changes(project: Project) -> None:
    """A line for each alternative, and a file with all the routes if a line cannot name them."""
    changes = {name: major_changes(project, name) for name in project.names}
    lines = [f"**Routes with a major change**, of {_percent(project.policy.major_change)} or more of their hours:"]
    for name, own in changes.items():
        scenario = project.scenario(name)
        routes = []
        for row in own.itertuples():
            known = scenario if row.route in scenario.network.route_lines else project.baseline
            routes.append(f"{route_label(known, row.route)} ({_how_much(row.change)})")
        lines.append(f"- {plain(name)}: {plain(listing(routes, MOST_ROUTES) or 'none')}")
    st.markdown("\n".join(lines))

    def all_of_them() -> pd.DataFrame:
        return pd.concat(changes, names=["alternative"]).reset_index("alternative")

    with st.container():
        if max(map(len, changes.values())) > MOST_ROUTES:
            output.download("All major changes (CSV)", "major-changes", all_of_them, own=False, type="tertiary")


def _how_much(change: float) -> str:
    if math.isinf(change):
        return "new"
    return "closed" if change == -1 else numbers.signed(change, numbers.percent)


def _percent(share: float) -> str:
    return f"{numbers.brief(100 * share)}%"


def _policy(state: Session) -> None:
    """The controls of the project's policy. Without places, only that of a major change matters."""
    project = state.project
    policy = project.policy

    def ask(widget: Callable[..., object], label: str, setting: str, value: object, **look: object) -> None:
        bound(widget, label, f"policy-{setting}", value, lambda new: state.set_policy(**{setting: new}), **look)

    def ask_share(label: str, setting: str, least: float, most: float) -> None:
        value = round(100.0 * getattr(policy, setting), 6)
        look = {"min_value": min(least, value), "max_value": max(most, value), "step": 1.0, "format": "%g"}

        def store(percent: float) -> None:
            state.set_policy(**{setting: percent / 100})

        bound(st.number_input, label, f"policy-{setting}", value, store, width=220, **look)

    if project.baseline.has_places:
        columns = list(project.baseline.places.numbers)
        groups = [column for column in columns if column != POPULATION]
        with st.container(horizontal=True):
            ask(st.selectbox, "Reach counts", "count", counted_column(project), options=columns, width=220)
            look = {"min_value": min(1.0, policy.minutes), "max_value": float(MOST_MINUTES), "step": 5.0}
            ask(st.number_input, "Within, minutes", "minutes", policy.minutes, format="%g", width=220, **look)
            if project.week:
                names = [period.name for period in project.periods]
                ask(st.selectbox, "In the period", "period", policy_period(project), options=names, width=220)
            chosen = [group for group in policy.groups if group in groups]
            ask(st.multiselect, "Groups", "groups", chosen, options=groups, placeholder="None", width=300)
    with st.container(horizontal=True):
        if project.baseline.has_places:
            ask_share("A loss, % of reach", "loss", 0.1, 100.0)
            ask_share("A difference that matters, points", "difference", 0.0, 100.0)
        ask_share("A major change, % of hours", "major_change", 0.1, 1000.0)
    st.caption("These are saved with the project. Its report and its plans use them too.")
