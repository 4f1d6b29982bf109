"""From a scenario to its equilibrium: sections, efficient paths, loading, crowding and methods."""
