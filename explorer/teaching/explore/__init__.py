"""Explore: change a small network and see its new equilibrium."""
