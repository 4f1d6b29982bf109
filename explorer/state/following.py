"""Going where a link leads: the inverse of `Session.query`."""

from collections.abc import Mapping

from explorer import launch
from explorer.state import catalogue, link_names, links
from explorer.state.history import OWN
from explorer.state.session import Session
from solver_core import BASELINE, InputError


def follow(state: Session, link: Mapping[str, str]) -> None:
    """Go where a link leads. If it is bad, the session's `problem` says why, and its `notice` names misspellings."""
    settings = {name: text for name, text in link.items() if link_names.is_setting(name)}
    line = link.get("line", "")
    state.settings = settings
    try:
        if _without_line(link) != _without_line(state.query()):
            _go_to(state, link)
        if line:
            state.scenario.network.line_number(line)  # raises for a line that is not there
    except InputError as error:
        arriving = not state.written
        if arriving and link.get("network") in catalogue.sample_keys():
            state.open(link["network"])  # the link's sample is nearer the mark than the app's first
        state.problem = f"This link was not applied. {error}"
    else:
        state.line = line
        state.settings = settings  # again, since opening something else clears them
    state.notice = f"{state.notice} {link_names.notice(link)}".strip()


def _go_to(state: Session, link: Mapping[str, str]) -> None:
    options = links.options_from(link)
    network = link.get("network", launch.opening.network)
    if "project" in link:
        _go_to_project(state, link["project"], link.get("alternative"))
    elif network.startswith(OWN):
        state.open(network)
    else:
        _go_to_sample(state, network, link)
    state.options = options
    state.mark_changed()


def _go_to_project(state: Session, key: str, alternative: str | None) -> None:
    state.open(key)
    if alternative is None:
        return
    if not state.on_sample:
        state.history.hold(alternative)
    if alternative != state.alternative:
        state.notice = f"This project has no alternative '{alternative}' now."


def _go_to_sample(state: Session, network: str, link: Mapping[str, str]) -> None:
    project = links.project_at(network, link)
    state.open(network)
    if links.query_of(network, project) != links.query_of(network, state.project):
        state.commit(project, "open the link", project.names[0] if project.names else BASELINE)


def _without_line(link: Mapping[str, str]) -> dict[str, str]:
    return {name: text for name, text in link.items() if name != "line"}
