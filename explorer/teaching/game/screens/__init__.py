"""What the teacher and the players see. `live` joins these screens to the store, and to each other."""
