"""The People tab: `bring` has the form for files of places, and `standing` what the network does for them."""
