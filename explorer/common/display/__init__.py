"""Figures, charts and progress as several pages show them."""
