"""Convergence: how quickly each method finds the equilibrium."""
