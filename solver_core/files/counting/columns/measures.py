"""Which columns hold riders, what each of them measures, and which to read where several measure the same.

Headers tell most of it. What they leave open is tested by arithmetic: whether one column's sum is another's times the
departures or the days, and whether a load follows the ons and offs.
"""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from solver_core.files.counting.columns.headers import Heading, describe
from solver_core.files.counting.columns.roles import Layout, Measure
from solver_core.files.tables.clock import days_spanned
from solver_core.files.tables.form import UNUSED
from solver_core.files.tables.periods import kinds_of_day
from solver_core.files.tables.table import header_key

_SEVERAL_VEHICLES = 1.8  # ons less offs that are this many times the change in load are of about two vehicles, or more


def named_measures(roles: Mapping[str, str], headings: Mapping[str, Heading], numeric: list[str]) -> dict[str, Measure]:
    """What each column that has no role yet measures, if its header names riders.

    Unless the header leaves no doubt, the column must be among the `numeric` ones.
    """
    measures = {}
    for label, heading in headings.items():
        says = describe(heading.name)
        is_beyond_doubt = says.sure and not heading.group
        if says.kind and roles[label] == UNUSED.name and (label in numeric or is_beyond_doubt):
            # GTFS-ride's load_count is the load on arriving, unless a row's load_type says otherwise.
            in_gtfs_ride = header_key(label) == "loadcount" and "trip" in roles.values()
            may_arrive = says.arriving or in_gtfs_ride or "load_type" in roles.values()
            measures[label] = Measure(says.kind, says.per_departure, may_arrive and says.kind == "load")
    return measures


class MeasuredColumns:
    """A table's columns of riders, to be set against one another.

    Attributes:
        texts: The table's cells.
        layout: The roles of its other columns.
        measures: What each column of riders measures, by its label.
        doubts: Why some of those are worth a look, by label.
    """

    def __init__(self, texts: pd.DataFrame, layout: Layout, measures: Mapping[str, Measure]) -> None:
        self.texts = texts
        self.layout = layout
        self.measures = dict(measures)
        unsure = [label for label in measures if not describe(layout.headings[label].name).sure]
        self.doubts = dict.fromkeys(unsure, "its header has words that are not known")

    def settle_means(self) -> None:
        """Mark as `per_departure` the columns such as "Avg Load" that prove to be means over vehicles, and not days."""
        if self.layout.has_events:  # each row is one vehicle's already
            return
        undecided = [label for label, measure in self.measures.items() if not measure.per_departure]
        means = [label for label in undecided if _is_bare_mean(self.layout.headings[label])]
        totals = [label for label in undecided if label not in means]
        departures = self.layout.column("departures")
        pair = self._first_pair_of_one_kind(means, totals)

        if not departures:
            per_departure = [label for label in means if self._is_load_of_one_vehicle(label)]
        elif pair:
            mean, total = pair
            multiplied = self._numbers(mean) * self._numbers(departures)
            gives_the_total = np.isclose(multiplied.sum(), self._numbers(total).sum(), rtol=0.1)
            per_departure = means if gives_the_total else []
        else:  # there is no total to check them by
            per_departure = means
            self.doubts |= dict.fromkeys(means, f"it is a mean, and '{departures}' counts departures")

        for label in per_departure:
            self.measures[label] = self.measures[label]._replace(per_departure=True)

    def preferred(self, days_given: bool) -> list[str]:
        """For each kind of figure, the columns that give it most directly. Those that tie are all given."""
        drawbacks = {label: self._drawbacks(label, days_given) for label in self.measures}
        preferred = []
        for label, measure in self.measures.items():
            least = min(drawbacks[rival] for rival in self._of_kind(measure.kind))
            if drawbacks[label] == least:
                preferred.append(label)
        return preferred

    def _of_kind(self, kind: str) -> list[str]:
        return [label for label, measure in self.measures.items() if measure.kind == kind]

    def _first_pair_of_one_kind(self, means: list[str], totals: list[str]) -> tuple[str, str] | None:
        """A mean and a total that are both of boardings, say, if there are any."""
        for mean in means:
            for total in totals:
                if self.measures[mean].kind == self.measures[total].kind:
                    return mean, total
        return None

    def _is_load_of_one_vehicle(self, label: str) -> bool:
        """Whether a load moves from stop to stop much less than the ons and offs, which are then of many vehicles."""
        ons = self._of_kind("boardings")
        offs = self._of_kind("alightings")
        if self.measures[label].kind != "load" or not ons or not offs:
            return False

        change_in_load = self._change_from_stop_to_stop(label)
        gained = self._numbers(ons[0]) - self._numbers(offs[0])
        moved_by_load = change_in_load.abs().sum()
        moved_by_ons_and_offs = gained[change_in_load.index].abs().sum()
        return bool(moved_by_load > 0 and moved_by_ons_and_offs > _SEVERAL_VEHICLES * moved_by_load)

    def _change_from_stop_to_stop(self, label: str) -> pd.Series:
        """Each row's figure less that of the stop before, on the same route at the same time. First stops have none."""
        figures = self._numbers(label)
        sequence = self.layout.column("sequence")
        if sequence:
            in_order = self._numbers(sequence).sort_values(kind="stable").index
            figures = figures.loc[in_order]

        run_labels = self.layout.columns("route", "line_id", "direction", "period", "date")
        if not run_labels:
            return figures.diff().dropna()
        runs = [self.texts[run_label] for run_label in run_labels]
        return figures.groupby(runs).diff().dropna()

    def _drawbacks(self, label: str, days_given: bool) -> tuple[bool, ...]:
        """What speaks against reading a column, with the gravest first, so that the least tuple is the best."""
        measure = self.measures[label]
        says = describe(self.layout.headings[label].name)
        is_empty = bool((self.texts[label] == "").all())
        return (
            is_empty,
            not says.sure,
            measure.arriving,
            measure.per_departure,
            says.door,
            self._is_less_handy_twin(label, days_given),
        )

    def _is_less_handy_twin(self, label: str, days_given: bool) -> bool:
        """Whether a column is the less handy of two that give the same riders: a total over days, and a day's mean.

        The total is handier if the days are known, from a column or from the user, since it will be divided by them.
        Otherwise the mean is.
        """
        heading = self.layout.headings[label]
        is_mean = describe(heading.name).mean
        if self.layout.columns("start_date", "days"):
            return is_mean

        is_handier_form = not is_mean if days_given else is_mean
        days = days_spanned(f"{heading.group} {heading.remark}")
        if is_handier_form or not days:
            return False

        for other, measure in self.measures.items():
            in_same_group = self.layout.headings[other].group == heading.group
            if other != label and in_same_group and measure == self.measures[label]:
                mean, total = (label, other) if is_mean else (other, label)
                if np.isclose(self._numbers(mean).sum() * days, self._numbers(total).sum(), rtol=0.02):
                    return True
        return False

    def _numbers(self, label: str) -> pd.Series:
        """A rough reading of a column, good enough to compare it with another."""
        without_thousands = self.texts[label].str.replace(r",(?=[0-9]{3}\b)", "", regex=True)
        with_decimal_points = without_thousands.str.replace(",", ".")
        return pd.to_numeric(with_decimal_points, errors="coerce").astype(float)


def _is_bare_mean(heading: Heading) -> bool:
    """Whether a header says that it is a mean, but not over what: "Avg Load", and not "Avg Weekday Load"."""
    says = describe(heading.name)
    says_over_what = re.search(r"(?i)tot|sum|daily|day|hour|period|cumul|week|month|year", says.part)
    return says.mean and not says_over_what and not kinds_of_day(says.part)
