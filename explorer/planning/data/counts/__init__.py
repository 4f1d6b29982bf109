"""Counts: bring them, check the baseline against them, estimate its demand and calibrate it."""
