"""What the manual says, checked."""

import re
from pathlib import Path

from sample_networks import load
from solver_core import find_paradoxes, solve, throughput
from tests.builders import TIGHT

ROOT = Path(__file__).parents[1]


def test_the_answers_in_the_teachers_guide():
    def at(theta=0.1, **frequencies):
        return solve(load("paradox-2").with_parameters(theta=theta).with_frequencies(frequencies), TIGHT)

    ends = {
        each.kind: each.high
        for each in find_paradoxes(load("paradox-2"), "L5", 0, 4, measures=["total_cost"]).paradoxes
    }
    assert re.findall(
        r"^\| \d \|.*\| (\S+) \|$", (ROOT / "docs/how-to/teach-convergence.md").read_text("utf-8"), re.M
    ) == [
        f"{at(L5=0).total_cost:,.2f}",
        f"{ends['improved']:.2f}",
        f"{ends['added']:.2f}",
        f"{at(0.5).total_cost - at(0.5, L5=0).total_cost:.2f}",
        f"{throughput(at(L5=3)).riders:.0f}",
        f"{throughput(at(L5=3, L1=4, L6=4, L4=8)).riders:.0f}",
    ]


def test_links_between_pages_lead_somewhere():
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")]:
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            path = page.parent / target if target else page
            assert path.exists(), (page.name, target)
            if anchor:
                headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
                assert anchor in [re.sub("[,?:]", "", heading.lower()).replace(" ", "-") for heading in headings], (
                    page.name,
                    anchor,
                )
