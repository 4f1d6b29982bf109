"""Forms for the changes that make an alternative. They fit the route's card, which is 340 pixels wide."""
