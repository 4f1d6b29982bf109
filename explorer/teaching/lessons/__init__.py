"""Lessons: a question, a prediction, one control and then the answer."""
