"""Questions asked of equilibria."""
