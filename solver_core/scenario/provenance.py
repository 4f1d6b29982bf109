"""What was assumed or guessed in making one period's counts and demand, and how well an estimate stood its test."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any

from solver_core.errors import InputError, check_known
from solver_core.notices import Notice

SPREAD_COUNTS = Notice(
    "The counts are totals for a day or for several periods. How they divide among the periods is an assumption: by "
    "departures, and by how full one usually is at that time of day.",
    "spread_counts",
)
FIT_MEASURES = ("count", "rmse_percent", "r2", "ratio")


@dataclass(frozen=True)
class Provenance:
    """The marks that are saved with a scenario. Those on its demand last as long as that demand does.

    Attributes:
        spread_counts: Whether its counts are an assumed share of totals for a longer time.
        from_spread_counts: Whether its demand was estimated from such counts.
        borrowed_from: The period whose estimate it took its demand from, having no counts of its own.
        scaled_from: The period or day whose matrix was scaled to give its demand.
        held_out: By kind of count, its estimate's fit to counts that it had not seen. Each has the FIT_MEASURES that
            have a meaning. `estimation.week.held_out_fit` gives them as `Fit`s.
    """

    spread_counts: bool = False
    from_spread_counts: bool = False
    borrowed_from: str = ""
    scaled_from: str = ""
    held_out: Mapping[str, Mapping[str, float]] = field(default_factory=dict, hash=False)

    @classmethod
    def from_settings(cls, settings: Mapping[str, Any]) -> "Provenance":
        """The inverse of `settings`. Raises InputError for an unknown key, or a value of the wrong type."""
        check_known("key of [provenance]", settings, [mark.name for mark in fields(cls)])
        for name, value in settings.items():
            wanted = type(getattr(cls(), name))
            if not isinstance(value, wanted):
                words = {bool: "true or false", str: "a name in quotes", dict: "a section"}[wanted]
                raise InputError(f"{name} must be {words}.")

        for kind, fit in settings.get("held_out", {}).items():
            are_numbers = isinstance(fit, dict) and all(isinstance(value, int | float) for value in fit.values())
            if not are_numbers or "count" not in fit:
                raise InputError(f"held_out.{kind} must be a section of numbers, with a count. Mend or remove it.")
            check_known("measure of fit", fit, FIT_MEASURES)
        return cls(**settings)

    @property
    def settings(self) -> dict[str, Any]:
        """The marks that are set, as TOML and JSON can hold them."""
        return {name: value for name, value in asdict(self).items() if value}

    @property
    def warnings(self) -> list[Notice]:
        """A notice for each assumption and guess."""
        notices = []
        if self.spread_counts or self.from_spread_counts:
            notices.append(SPREAD_COUNTS)
        if self.borrowed_from:
            text = (
                f"Nothing was counted at this time, so the riders are a guess: the pattern of {self.borrowed_from}, "
                "scaled by departures and by how full one usually is."
            )
            notices.append(Notice(text, "borrowed_demand", period=self.borrowed_from))
        if self.scaled_from:
            text = (
                f"The demand is the matrix for {self.scaled_from}, scaled by departures and by how full one usually "
                "is. That is an assumption, and it keeps the matrix's directions of travel."
            )
            notices.append(Notice(text, "scaled_demand", source=self.scaled_from))
        return notices

    def for_other_demand(self) -> "Provenance":
        """What still holds when the demand is replaced."""
        return Provenance(spread_counts=self.spread_counts)

    def for_other_counts(self) -> "Provenance":
        """What still holds when the counts are replaced."""
        return replace(self, spread_counts=False)
