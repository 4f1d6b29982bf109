"""A scenario's counts, matched to its network, as a linear map from riders to what a counter would find.

Whatever can be counted is a *figure*, and a network's figures are kept in one vector: boardings, alightings and load by
call, and then entries and exits by stop. Entries at a stop are the trips that start there, or that walk to it from
their zone. Each count is a sum of figures, which `matching` finds, and each figure is a sum of flows and trips.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from solver_core.arrays import Flags, Floats
from solver_core.assignment.costs.sections import Sections
from solver_core.errors import InputError, listing
from solver_core.estimation.matching import AT_DOORS, AT_GATES, Cover, Matcher, figure_offsets
from solver_core.estimation.naming import Names, Unmatched
from solver_core.hints import hint, hinted
from solver_core.notices import Notice
from solver_core.scenario.network import Network
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.schema import COUNT_KEYS, COUNT_KINDS


class Weights(NamedTuple):
    """What one trip adds to a weighted sum of the counts: by the sections that it takes, and by its two ends."""

    section: Floats  # (sections,)
    origin: Floats  # (stops,)
    destination: Floats  # (stops,)


@dataclass(frozen=True, eq=False)
class Counts:
    """Counts that have been matched to a network.

    Attributes:
        network: The network that they were matched to.
        table: A row for each count: `kind`, its keys as the network has them, a `label`, and what was `counted`.
        matrix: A row for each count and a column for each figure, with 1 where the count includes the figure.
        unmatched: The rows of the scenario's counts that match nothing, with the `reason`.
        notes: What had to be guessed in matching.
    """

    network: Network
    table: pd.DataFrame
    matrix: csr_array
    unmatched: pd.DataFrame
    notes: tuple[Notice, ...]

    @property
    def counted(self) -> Floats:
        """What each count found, an hour."""
        return np.asarray(self.table.counted, dtype=np.float64)

    @cached_property
    def at_gates(self) -> bool:
        """Whether any count is of entries or exits."""
        return bool(self.table.kind.isin(AT_GATES).any())

    @property
    def tell_distance(self) -> bool:
        """Whether they say how far people ride: by loads, or by ons and offs that mostly keep directions apart."""
        if (self.table.kind == "load").any():
            return True

        # One entry for each call that each count of ons or offs includes. Both kinds have a figure for every call.
        network = self.network
        at_doors = self.at_doors()
        count, figure = at_doors.matrix.nonzero()
        line = network.call_line[figure % len(network.call_stop)]

        by_count_and_route = pd.Series(network.directions[line]).groupby([count, network.routes[line]])
        mixes_directions = by_count_and_route.transform("nunique") > 1
        riders_in_mixed_counts = at_doors.counted[np.unique(count[mixes_directions])].sum()
        return bool(riders_in_mixed_counts < at_doors.counted.sum() / 2)

    def only(self, kept: Flags) -> "Counts":
        """Those of the counts that are flagged in `kept`."""
        table = self.table[kept].reset_index(drop=True)
        return replace(self, table=table, matrix=self.matrix[np.flatnonzero(kept)])

    def at_doors(self) -> "Counts":
        """The counts of boardings and alightings."""
        return self.only(self.table.kind.isin(AT_DOORS).to_numpy())

    def by_kind(self, figures: Floats) -> dict[str, Floats]:
        """A vector of figures split into its five parts, which are views of it."""
        parts = np.split(figures, figure_offsets(self.network)[1:-1])
        return dict(zip(COUNT_KINDS, parts, strict=True))

    def modelled(self, sections: Sections, flow: Floats, starting: Floats, ending: Floats) -> Floats:
        """What each count would find.

        Args:
            sections: The network's sections.
            flow: The riders on each.
            starting: By stop, the served trips that start there.
            ending: By stop, those that end there.
        """
        network = self.network
        options = sections.options
        workings = sections.workings

        # First at the calls of the workings, where a through run has its own, and then at those of the network.
        riders = sections.option_riders(flow)
        getting_on = np.bincount(options.board, riders, workings.start[-1])
        getting_off = np.bincount(options.alight, riders, workings.start[-1])
        on_board = np.cumsum(getting_on - getting_off).astype(np.float64)
        loads = workings.on_segments(on_board)
        boardings = np.bincount(workings.reported_on, getting_on, len(loads))
        alightings = np.bincount(workings.reported_off, getting_off, len(loads))

        walkers = flow * ~sections.ride
        from_zones = np.bincount(sections.head, walkers * network.zone[sections.tail], len(network.stop_ids))
        to_zones = np.bincount(sections.tail, walkers * network.zone[sections.head], len(network.stop_ids))
        entries = starting + from_zones
        exits = ending + to_zones

        figures = np.concatenate([boardings, alightings, loads, entries, exits])
        return np.asarray(self.matrix @ figures)

    def weights(self, sections: Sections, by_count: Floats) -> Weights:
        """The transpose of `modelled`: given a weight for each count, what one rider adds to their weighted sum."""
        network = self.network
        options = sections.options
        workings = sections.workings
        by_figure = self.by_kind(self.matrix.T @ by_count)

        # A ride adds one boarding, one alighting, and one to the load of each segment between the two.
        boarding = by_figure["boardings"][workings.reported_on]
        alighting = by_figure["alightings"][workings.reported_off]
        loads_so_far = np.concatenate([[0.0], np.cumsum(workings.from_segments(by_figure["load"]))])
        at_doors = boarding[options.board] + alighting[options.alight]
        by_option = at_doors + loads_so_far[options.alight] - loads_so_far[options.board]
        of_rides = np.bincount(options.section, options.share * by_option, len(sections))

        # A walk from a zone adds an entry, and a walk to one an exit.
        entering = network.zone[sections.tail] * by_figure["entries"][sections.head]
        leaving = network.zone[sections.head] * by_figure["exits"][sections.tail]
        of_walks = (entering + leaving) * ~sections.ride

        return Weights(of_rides + of_walks, origin=by_figure["entries"], destination=by_figure["exits"])


def match_counts(scenario: Scenario) -> Counts:
    """Match every row of the scenario's counts. Rows that come to the same thing, such as merged platforms, add up.

    Raises:
        InputError: If it has no counts, or none that matches.
    """
    given = scenario.table("counts")
    if not given[list(COUNT_KINDS)].notna().any(axis=None):
        raise InputError(hinted("The scenario has no counts. Add a file of them", hint("--counts"), "."))

    names = Names(scenario)
    matcher = Matcher(scenario.network, names)
    counted, unmatched = _match_rows(given, matcher)
    if not counted:
        causes = listing(unmatched.reason.unique(), 3) or "they are all zeros for what it lacks"
        raise InputError(f"None of the counts matches the network: {causes}. Use the network's ids or names.")

    notes = []
    if names.guessed_directions:
        guesses = sorted(names.guessed_directions)
        text = f"Directions were read as GTFS usually numbers them: {listing(guesses)}. Check that this holds."
        notes.append(Notice(text, "directions_guessed", guesses=guesses))

    table = pd.DataFrame([matcher.described(cover) for cover in counted])
    table["counted"] = list(counted.values())
    matrix = _matrix(list(counted), scenario.network)
    return Counts(scenario.network, table, matrix, unmatched, tuple(notes))


def _match_rows(given: pd.DataFrame, matcher: Matcher) -> tuple[dict[Cover, float], pd.DataFrame]:
    """What was counted of each thing in the network, and the table of the rows that match nothing."""
    by_platform: dict[Cover, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    reasons: dict[int, str] = {}  # by unmatched row, the first that was found
    unmatched_rows: dict[str, list[int]] = {kind: [] for kind in COUNT_KINDS}

    for row in given[[*COUNT_KEYS, *COUNT_KINDS]].itertuples():
        for kind in COUNT_KINDS:
            riders = getattr(row, kind)
            if np.isnan(riders):
                continue
            try:
                cover = matcher.cover(kind, row.route, row.line_id, row.direction, row.stop_id, row.to_stop)
            except Unmatched as reason:
                if riders:  # a zero for what does not exist is true, and no fault
                    reasons.setdefault(row.Index, str(reason))
                    unmatched_rows[kind].append(row.Index)
                continue
            by_platform[cover][row.stop_id] += riders

    counted = {}
    for cover, platforms in by_platform.items():
        # The load that leaves two platforms in a row is the same riders, and not twice as many.
        counted[cover] = max(platforms.values()) if cover.one_way_load else sum(platforms.values())

    unmatched = given.loc[list(reasons), list(COUNT_KEYS)].assign(reason=list(reasons.values()))
    for kind, rows in unmatched_rows.items():
        unmatched[kind] = given[kind][rows]  # NaN in the other rows
    return counted, unmatched.reset_index(drop=True)


def _matrix(covers: list[Cover], network: Network) -> csr_array:
    """The sparse matrix with a row for each cover, and a 1 for each of its figures."""
    columns = np.concatenate([cover.figures for cover in covers])
    row_starts = np.cumsum([0, *(len(cover.figures) for cover in covers)])
    shape = (len(covers), figure_offsets(network)[-1])
    return csr_array((np.ones(len(columns)), columns, row_starts), shape)
