"""The rule for the names that people give to projects, alternatives and periods."""

from solver_core.errors import InputError

LONGEST_NAME = 120  # characters


def checked_name(what: str, name: object) -> str:
    """A name on one line, with single spaces. Raises InputError if it is empty or too long."""
    name = " ".join(str(name).split())
    if not 0 < len(name) <= LONGEST_NAME:
        raise InputError(f"{what} needs a name of 1 to {LONGEST_NAME} characters.")
    return name
