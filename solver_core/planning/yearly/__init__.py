"""A plan for the year: headways for every route and period together, within one budget."""
