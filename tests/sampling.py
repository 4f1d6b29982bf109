"""Many cases of one test: `make test` runs a few, and `make test-all` runs them all."""

import pytest


def slow(*values):
    """One case for `parametrize` that only `make test-all` runs."""
    return pytest.param(*values, marks=pytest.mark.slow)


def sampled(cases, quick):
    """The `cases` for `parametrize`, with all but the first `quick` marked slow. A tuple is a case's several values."""
    cases = list(cases)
    later = [slow(*case) if isinstance(case, tuple) else slow(case) for case in cases[quick:]]
    return [*cases[:quick], *later]
