"""The planner's own words in a report."""

from dataclasses import dataclass

from solver_core.errors import InputError

LONGEST = {"agency": 100, "question": 300, "recommendation": 600}  # characters, so that the first page holds them


@dataclass(frozen=True)
class Brief:
    """What the planner tells the board. Any of it may be empty.

    Attributes:
        agency: The name that heads the report.
        question: What the board is to decide.
        recommendation: What the planner advises, and why.

    Raises:
        InputError: For something that is not text, or is too long.
    """

    agency: str = ""
    question: str = ""
    recommendation: str = ""

    def __post_init__(self) -> None:
        for name, most in LONGEST.items():
            text = getattr(self, name)
            if not isinstance(text, str) or len(text.strip()) > most:
                raise InputError(f"The {name} must be a text of at most {most} characters.")
            object.__setattr__(self, name, text.strip())
