"""GTFS feeds, as agencies publish them, turned into scenarios.

`importing.import_gtfs` takes these steps:

1. `reading` loads the feed's files as tables of text.
2. `timetable` keeps what runs on one date in one window of time, and mends its times.
3. `seated` finds the vehicles that go on as another trip with riders aboard.
4. `places` merges platforms into stops, and joins the stops by walks.
5. `patterns`, `service` and `lines` group the trips into lines, each with a frequency.

`week` takes the same steps for three whole days, and makes a project with periods.

All of them use these words:

- A *trip* is a row of trips.txt. A column called `trip` holds its position there, and `trip_id` the feed's own id.
- A *call* is one trip's visit to one stop. Its `place` is its position in the trip, from 0.
- A *run* is a series of departures of one trip: a single one, or one period of frequencies.txt.
- A *pattern* is the trips with the same route, stops and boarding rules. It becomes a line.
- A *platform* is one of the feed's stop ids. A *stop* is what one or more platforms are merged into.

Times are seconds from the start of the service day, and may pass 24 hours.
"""
