"""The largest input accepted. Each limit is checked before the memory it guards is allocated."""

from solver_core.errors import LimitError

STOPS = 60_000  # the kernels number stops in 16 bits
STOPS_ON_A_LINE = 1_000
SECTIONS = 10_000_000
SECTIONS_FROM_A_STOP = 65_000  # the kernels number a stop's sections in 16 bits
PAIRS = 5_000_000  # rows of demand
SECTIONS_TIMES_DESTINATIONS = 8_000_000_000  # efficient sets take about a byte for each
UNPACKED_BYTES = 2_000_000_000  # of a compressed file
CELLS = 300_000_000
WORKBOOK_CELLS = 10_000_000
PLACES = 50_000
PERIODS = 24  # in a project
WALKS = 3_000_000
NUMBER = 1e9  # the largest value of any figure


def check(what: str, count: float, limit: float, remedy: str) -> None:
    """Raise LimitError when the `count` of `what` (a plural, such as "stops") is past `limit`."""
    if count > limit:
        raise LimitError(f"Too many {what}: {count:,.0f}, and the limit is {limit:,.0f}. {remedy}")
