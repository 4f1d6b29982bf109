"""Warnings that a program can tell apart without reading them."""

from collections.abc import Iterable, Mapping
from typing import Any, Self

from solver_core.hints import Hinted, hinted


class Notice(Hinted):
    """A warning. It is its own sentence, as a string, and also has a `kind` and the `data` that it speaks of.

    The wording may change in any release. Test the kind, which does not:

    >>> notice = Notice("12 trips an hour have no path.", "unserved", trips=12)
    >>> notice.kind, notice.data["trips"], notice.upper()
    ('unserved', 12, '12 TRIPS AN HOUR HAVE NO PATH.')

    Attributes:
        kind: What it is about, in lower case with underscores.
        data: The figures and names in it, as JSON can hold them.
    """

    kind: str
    data: Mapping[str, Any]

    def __new__(cls, text: str, kind: str = "note", /, **data: Any) -> Self:
        notice = super().__new__(cls, text)
        notice.kind = kind
        notice.data = data
        return notice

    def prefixed(self, prefix: str) -> Self:
        """The same warning with `prefix` in front, such as the name of the file or alternative that it is about."""
        return type(self)(hinted(prefix, self), self.kind, **self.data)


def as_notice(warning: str) -> Notice:
    """A warning as a `Notice`, which plain text such as a script's own note is not yet."""
    return warning if isinstance(warning, Notice) else Notice(warning)


def kind_of(warning: str) -> str:
    """A warning's kind. Plain text, such as a note that a script added, is a "note"."""
    return as_notice(warning).kind


def without_kinds(warnings: Iterable[str], *kinds: str) -> list[str]:
    """The warnings that are of none of these kinds."""
    return [warning for warning in warnings if kind_of(warning) not in kinds]


def warnings_by_period(warnings: Mapping[str, Iterable[str]]) -> list[Notice]:
    """The warnings of several periods as one list. Each is said once, after its periods' names unless all have it.

    >>> warnings_by_period({"AM": ["Synthetic.", "Full."], "PM": ["Synthetic."]})
    ['Synthetic.', 'AM: Full.']
    """
    periods_of: dict[Notice, list[str]] = {}
    for period, own in warnings.items():
        for warning in dict.fromkeys(own):
            periods_of.setdefault(as_notice(warning), []).append(period)
    return [
        warning if len(periods) == len(warnings) else warning.prefixed(f"{', '.join(periods)}: ")
        for warning, periods in periods_of.items()
    ]
