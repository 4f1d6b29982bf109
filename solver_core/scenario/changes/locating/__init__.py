"""Where on a route's lines the stops that a planner names are.

A change names the stops of one direction, and holds for both. The way back often calls across the road or in the
next street, and a line may pass a stop twice, so a stop's id does not say which calls are meant.
"""
