"""GTFS feeds, as agencies publish them (docs/your-network.md)."""
