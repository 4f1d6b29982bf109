"""Plan: headways that fit a budget, and where the next vehicle should go."""
