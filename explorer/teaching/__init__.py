"""The Learn journey: a folder for each page."""
