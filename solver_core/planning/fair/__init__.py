"""A plan's limits for residents: `steering` keeps a search to them, and `checks` tests its answer."""
