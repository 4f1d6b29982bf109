"""The game with no Streamlit.

A `Game` in `records` is immutable, and each function in `moves` makes the next one. `costs` asks the model for paths
and minutes, `simulated` supplies logit riders, and `results` sums a game up. `store` keeps games on disk, and
`guesses` limits tries at their codes.
"""
