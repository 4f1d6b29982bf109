"""Alternatives in words and figures, for the Compare page and for the report that a board reads."""

from explorer.planning.compare.report.document import charts, difference, options_html, report

__all__ = ["charts", "difference", "options_html", "report"]
