"""Which column of a table of counts is which."""
