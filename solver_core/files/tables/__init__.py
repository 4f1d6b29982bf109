"""The one tolerant table reader: from bytes to cells, and from cells to the columns of any schema.

A file passes through `text` (bytes to text), `grid` or `workbook` (text to cells) and `table` (cells to named columns).
The other modules each understand one thing that a cell or a header may hold: `numbers`, `units`, `ids`, `clock` times
and `periods`. `selection` and `form` deal with files that hold more than one answer.

Whatever is guessed, skipped or converted on the way is added to a list called `notes`, as a Notice. Messages name the
file by its `source`, which a table carries in `attrs["source"]`, and a row by the number that a spreadsheet shows.
"""
