"""What a visitor can open, and what each thing is called: the samples, a file given at the start, and projects."""

from collections.abc import Collection, Mapping

import sample_networks
from explorer import launch
from explorer.state.history import OWN, History
from explorer.state.store import Store
from sample_networks.people import first_policy
from solver_core import InputError, Project, Scenario, unknown

GIVEN = "given"  # the key of a project file given on the command line


def sample_keys() -> list[str]:
    """Those of the samples. A scenario given on the command line counts as one, and comes first."""
    if launch.opening.scenario:
        return [launch.OPENED, *sample_networks.NAMES]
    return list(sample_networks.NAMES)


def sample(key: str) -> Scenario:
    """A sample as it came. Raises InputError for a key that is no sample's."""
    if key == launch.OPENED and launch.opening.scenario:
        return launch.opening.scenario
    if key.startswith(OWN):
        raise InputError("A link cannot carry an uploaded network. Open its scenario zip under Data.")
    if key not in sample_keys():
        raise unknown("network", key, sample_keys())
    return sample_networks.load(key)


def history_of(key: str, store: Store, *, visitor: str) -> History:
    """Open a sample, the given file or a stored project. Raises InputError if there is none with this key."""
    if key == GIVEN and launch.opening.project:
        return History(store, launch.opening.project, visitor=visitor, given=key)
    if key in sample_keys() or key.startswith(OWN):
        return History(store, project_on(sample(key)), visitor=visitor, given=key)
    return History(store, store.open(key), visitor=visitor)


def project_on(baseline: Scenario) -> Project:
    """A project with no alternatives, named after its baseline."""
    return Project(baseline.name[:100].strip() or "Mine", baseline, policy=first_policy(baseline))


def given_names() -> dict[str, str]:
    """By key, the names of what came with the app or its command line."""
    names = {}
    if launch.opening.project:
        names[GIVEN] = f"{launch.opening.project.name} (file)"
    if launch.opening.scenario:
        names[launch.OPENED] = f"{launch.opening.scenario.name} (opened)"
    for key in sample_networks.NAMES:
        names[key] = sample_networks.TITLES[key]
    return names


def project_names(store: Store, met: Mapping[str, str], held: Collection[History], *, visitor: str) -> dict[str, str]:
    """By key, a different name for each project that a visitor may know of, the last changed first.

    Those are the visitor's own, and the ones that the tab has `met` (names by id) or has `held` in memory.
    """
    names = {entry.id: entry.name for entry in store.listing(visitor)}
    for id, name in met.items():
        if id not in names and store.revision(id):
            names[id] = name
    for history in held:
        if not history.given:
            names[history.key] = listed_name(history)

    taken = set(given_names().values())
    for key, name in names.items():
        names[key] = unused(name, taken)
        taken.add(names[key])
    return names


def listed_name(history: History) -> str:
    """A project's name in a list, where somebody else's is marked."""
    return f"{history.project.name} (view)" if history.viewing else history.project.name


def unused(name: str, taken: Collection[str]) -> str:
    """`name`, with a number after it if it is taken."""
    candidate = name
    number = 1
    while candidate in taken:
        number += 1
        candidate = f"{name[:110]} {number}"
    return candidate
