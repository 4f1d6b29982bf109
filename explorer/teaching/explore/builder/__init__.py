"""Build your own: a network typed as one table of rides and one of trips."""
