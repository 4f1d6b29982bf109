"""Paradoxes: where a better line makes things worse, and why."""
