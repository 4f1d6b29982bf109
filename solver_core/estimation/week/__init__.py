"""Counts and demand for all of a project's periods.

`scaling` carries one period's demand to another, `estimating` estimates the periods that have counts and lets the rest
borrow, and `checking` sets every period against its counts.
"""
