"""Map: the network, and the card in which a route is changed."""
