"""From a workbook's bytes to the text of its cells. python-calamine reads them, and the rest makes that safe.

`survey` sizes up an xlsx file, and `mending` rewrites the cells that would be misread. `process` then runs `cells`,
which does the reading, as a program of its own.
"""
