"""Demand from long tables, matrices and OMX files.

`reading.read_demand` hands an OMX file to `omx`. Of any other, `layout` decides what it is: a *long table*, with a row
for each pair of stops, which `long` reads; or a *matrix*, with stops along the top and down the side, which `matrix`
reads. Where no header says, `shape` recognises the first by its columns, and `labels` the second by its margins.
"""
