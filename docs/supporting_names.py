"""A MkDocs hook that completes the API reference: every public name that is not a main one is a supporting one."""

import re
from pathlib import Path

import sample_networks
import solver_core

MAIN_PAGE = Path(__file__).parent / "reference" / "api" / "main.md"
PLACEHOLDER = "<!-- supporting names -->"


def supporting_names() -> list[str]:
    """The full names of all that is public and is not on the page of main names."""
    main = set(re.findall(r"^::: (\S+)", MAIN_PAGE.read_text("utf-8"), re.MULTILINE))
    public = [f"{package.__name__}.{name}" for package in (solver_core, sample_networks) for name in package.__all__]
    return [name for name in public if name not in main]


def on_page_markdown(markdown: str, **_: object) -> str:
    """Put an entry for each supporting name where a page has the placeholder."""
    if PLACEHOLDER not in markdown:
        return markdown
    entries = [f"::: {name}\n    options:\n      heading_level: 2\n" for name in supporting_names()]
    return markdown.replace(PLACEHOLDER, "\n".join(entries))
