"""Data: projects, the feed, counts, demand and costs."""
