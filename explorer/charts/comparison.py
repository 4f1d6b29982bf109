"""What changed between two equilibria."""

from explorer.charts.style import Chart, signed_bars
from explorer.words import cost_unit
from solver_core import Comparison

NOT_COMPARABLE = "They serve different trips, so the totals are not comparable."


def cost_split(comparison: Comparison) -> Chart:
    parts, unit = comparison.cost_parts.query("before > 0 or after > 0"), cost_unit(comparison.after.scenario)
    total = comparison.after.total_cost - comparison.before.total_cost
    digits = 2 if max([0, *parts.change.abs()]) < 10_000 else 0
    sentence = "Total cost does not change."
    if round(total, digits):
        main = parts.loc[(parts.change * total).idxmax()]
        sentence = (
            f"Total cost {'rises' if total > 0 else 'falls'} by {abs(total):,.{digits}f} {unit} an hour, led by "
            f"{main.part}."
        )
    drawn = signed_bars(
        [*parts.part.str.capitalize(), "Total"],
        [*parts.change, total],
        f"Change in cost, {unit} an hour",
        digits=digits,
    )
    return Chart(
        drawn, sentence if comparison.comparable else f"{sentence} {NOT_COMPARABLE}", lambda: comparison.cost_parts
    )
