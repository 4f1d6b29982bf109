"""Counts of riders, from an agency's own files to figures an hour.

`file.CountFile` opens a file and makes a *draft* of it: `columns` guesses what each column is, `tidying` drops totals
and remarks, `times` reads dates and times of day, and `rows` and `figures` keep what was asked for. Once the draft has
no open question, `table.read_draft` adds its rows up. It divides them by the time that they cover, which `duration`
decides from what `evidence` has gathered.
"""
