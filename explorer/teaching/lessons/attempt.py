"""How far one student has got with one lesson."""

from dataclasses import dataclass

from explorer.teaching.lessons.form import Lesson


@dataclass
class Attempt:
    """A prediction, which stands once it is made, and the settings that have been tried since.

    Attributes:
        at: The setting that the handle is at.
        low: The lowest that it has been at. The curve is drawn from here…
        high: …to here, the highest.
        prediction: One of the lesson's, or None until it is made.
        revealed: Whether the answer has been shown.
    """

    at: float
    low: float
    high: float
    prediction: str | None = None
    revealed: bool = False

    @classmethod
    def at_the_start(cls, lesson: Lesson) -> "Attempt":
        return cls(lesson.start, lesson.start, lesson.start)

    def predict(self, prediction: str) -> None:
        self.prediction = self.prediction or prediction

    def move(self, setting: float) -> None:
        self.at = setting
        self.low = min(self.low, setting)
        self.high = max(self.high, setting)

    def reveal(self, lesson: Lesson) -> None:
        """Uncover the whole curve, and put the handle where the answer is."""
        self.revealed = True
        for setting in (lesson.settings[0], lesson.settings[-1], lesson.decisive):
            self.move(setting)

    def uncovered(self, lesson: Lesson) -> list[float]:
        """The settings on the curve so far, in order."""
        passed = [setting for setting in lesson.settings if self.low <= setting <= self.high]
        return sorted({*passed, self.low, self.at, self.high})
