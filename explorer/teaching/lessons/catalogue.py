"""The lessons by address, in order. The questions are written; every answer and figure is computed."""

from explorer.teaching.lessons.balance import BALANCE
from explorer.teaching.lessons.braess import BRAESS
from explorer.teaching.lessons.cures import CURE, FARE, OTHER_CURE
from explorer.teaching.lessons.form import Lesson
from explorer.teaching.lessons.paper import PAPER_LESSONS

LESSONS: dict[str, Lesson] = {
    **PAPER_LESSONS,
    "lesson-braess": BRAESS,
    "lesson-cure": CURE,
    "lesson-fare": FARE,
    "lesson-information": OTHER_CURE,
    "lesson-balance": BALANCE,
}
