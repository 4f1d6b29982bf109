"""A scenario's service as a GTFS feed.

`workings`, `spacing` and `trips` turn one window's frequencies into a timetable. `feed` writes that out, with the help
of `agency` and `routes`.
"""
