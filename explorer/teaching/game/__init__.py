"""Game: a class plays a network on its phones, and the model is fitted to its choices."""
