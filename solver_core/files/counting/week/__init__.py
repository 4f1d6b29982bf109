"""One file of counts for all of a project's periods.

`parts` cuts a file into its days, periods or spans of the clock, and `matching` says which of the project's periods
each is for. `filling` reads each part as a file of one period is read, and shares its riders among those periods.
"""
