"""Files of places, as census offices and GIS programs give them.

`file` opens one as a `sheet` of text, by the table reader or by `gis`. `roles` says which column is which. `locating`
finds each place's point, `joining` finds its row in other tables, and `amounts` reads its numbers. `reading` runs them.
"""
