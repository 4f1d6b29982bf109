import json
import os
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import pytest

from explorer.cli import main
from solver_core import import_gtfs, import_week


@pytest.fixture(scope="session")
def data():
    """The folder of public feeds and networks (docs/reference/architecture.md)."""
    if not os.environ.get("TRANSIT_EXPLORER_DATA"):
        pytest.skip("TRANSIT_EXPLORER_DATA does not name a folder of public data")
    return Path(os.environ["TRANSIT_EXPLORER_DATA"])


@pytest.fixture
def command(capsys):
    """Run the command in this process. Anything but a clean exit fails the test."""

    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        parsed = json.loads(out) if "--json" in arguments and out else None
        return SimpleNamespace(status=ended.value.code or 0, out=out, err=err, json=parsed)

    return run


@pytest.fixture(scope="session")
def real_feed(data):
    """Import a public feed, such as "gtfs/bart.zip", once for all the tests that ask for it with the same options."""

    @cache
    def imported(name, **options):
        return import_gtfs(data / name, **options)

    return imported


@pytest.fixture(scope="session")
def tampa_week(data):
    """Tampa's week of September 2018, as a project with synthetic demand."""
    return import_week(data / "gtfs" / "hart.zip", date="2018-09-12").project
