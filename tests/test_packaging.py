"""What is stated in two places agrees."""

import re
import tomllib
from importlib.metadata import version
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.version import Version

import solver_core

ROOT = Path(__file__).parents[1]
PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
DEPENDENCIES = PYPROJECT["project"]["dependencies"]


def test_hosts_get_the_same_dependencies():
    lines = (ROOT / "requirements.txt").read_text("utf-8").splitlines()
    assert [line for line in lines if not line.startswith("#")] == DEPENDENCIES


def test_the_package_and_the_citation_have_the_librarys_version():
    assert "version" not in PYPROJECT["project"]
    assert ROOT / PYPROJECT["tool"]["hatch"]["version"]["path"] == Path(solver_core.__file__)
    citation = (ROOT / "CITATION.cff").read_text("utf-8")
    assert re.findall(r"^version: (.*)", citation, re.MULTILINE) == [solver_core.__version__]


@pytest.mark.parametrize("library", ["streamlit", "plotly"])
def test_a_library_whose_internals_we_use_stops_at_the_version_under_test(library):
    allowed = next(each.specifier for each in map(Requirement, DEPENDENCIES) if each.name == library)
    tested = Version(version(library))
    assert tested in allowed
    assert Version(f"{tested.major}.{tested.minor + 1}") not in allowed
