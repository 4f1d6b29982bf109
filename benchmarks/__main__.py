"""Print a table of every benchmark, or of those named. The exit status is 1 if a target is missed."""

import os
import sys
import tempfile

from benchmarks import classroom, estimation, game, people, reading, redraw, solver, studies, week
from benchmarks.harness import Unavailable

BENCHMARKS = (
    solver.peer,
    solver.scale,
    studies.paradoxes,
    studies.cures,
    studies.gtfs,
    studies.city_studies,
    reading.reading,
    studies.planning,
    studies.plan_for_the_year,
    estimation.estimation,
    week.week,
    people.people,
    redraw.redraw,
    classroom.classroom,
    game.game,
)
ALL = {benchmark.__name__: benchmark for benchmark in BENCHMARKS}


def run(names: list[str]) -> bool:
    """Print the rows of these benchmarks as a Markdown table. Returns whether every target was met."""
    print("| Case | Measured | Figure | Target |")
    print("|---|---|---|---|")
    all_met = True
    for name in names:
        try:
            for row in ALL[name]():
                print(row, flush=True)
                all_met = all_met and row.met
        except Unavailable as reason:
            print(f"Skipped in {name}: {reason}", file=sys.stderr)
    return all_met


def main() -> None:
    names = sys.argv[1:] or list(ALL)
    unknown = [name for name in names if name not in ALL]
    if unknown:
        sys.exit(f"No benchmark is called {', '.join(unknown)}. Choose from: {', '.join(ALL)}.")

    with tempfile.TemporaryDirectory(prefix="transit-explorer-") as home:
        os.environ["TRANSIT_EXPLORER_HOME"] = home  # the servers inherit it, and leave the user's projects alone
        all_met = run(names)
    sys.exit(0 if all_met else 1)


if __name__ == "__main__":
    main()
