"""What an import did to a feed, sorted by whether anyone has to act on it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, SupportsInt

from solver_core.errors import listing
from solver_core.notices import Notice

NAMES_SHOWN = 3  # in a warning's text
NAMES_KEPT = 100  # in its data, since a fault may touch every row of a large file


@dataclass
class Findings:
    """The log that each step of an import writes to.

    Every method takes the `kind` of the Notice that results, and `what` it says. Further keywords join its data.

    Attributes:
        warnings: What needs a look.
        tidying: How often each routine repair was made.
        unused: How much the feed has of each thing that the model has no place for.
    """

    warnings: list[Notice] = field(default_factory=list)
    tidying: Counter[Notice] = field(default_factory=Counter)
    unused: Counter[Notice] = field(default_factory=Counter)

    def warn(self, kind: str, what: str, names: Iterable[object], remedy: str, **data: Any) -> None:
        """Warn that `what` holds for `names`, such as some trips' ids. With no names, nothing is said."""
        distinct = [str(name) for name in dict.fromkeys(names)]
        self._warn(kind, what, distinct, remedy, names=distinct[:NAMES_KEPT], **data)

    def warn_of_rows(self, kind: str, what: str, rows: Iterable[SupportsInt], remedy: str, *, file: str) -> None:
        """As `warn`, for the numbers of some rows of a file."""
        distinct = [int(row) for row in dict.fromkeys(rows)]
        self._warn(kind, what, [f"row {row}" for row in distinct], remedy, file=file, rows=distinct[:NAMES_KEPT])

    def tidy(self, kind: str, what: str, count: SupportsInt, **data: Any) -> None:
        """Count a routine repair."""
        self.tidying[Notice(what, kind, **data)] += int(count)

    def leave(self, kind: str, what: str, count: SupportsInt, **data: Any) -> None:
        """Count something in the feed that is left unused."""
        self.unused[Notice(what, kind, **data)] += int(count)

    def add(self, other: "Findings", source: str = "") -> None:
        """Take in another's findings. Its warnings start with `source`, if that is given."""
        prefix = f"{source}: " if source else ""
        self.warnings += [warning.prefixed(prefix) for warning in other.warnings]
        self.tidying.update(other.tidying)
        self.unused.update(other.unused)

    def _warn(self, kind: str, what: str, examples: Sequence[str], remedy: str, **data: Any) -> None:
        if examples:
            text = f"{what}: {len(examples):,} ({listing(examples, NAMES_SHOWN)}). {remedy}"
            self.warnings.append(Notice(text, kind, count=len(examples), **data))


def counted(tally: Counter[Notice]) -> tuple[Notice, ...]:
    """A sentence for each thing in `tidying` or `unused` whose count is not 0."""
    return tuple(
        Notice(f"{what}: {count:,}.", what.kind, count=count, **what.data) for what, count in tally.items() if count
    )
