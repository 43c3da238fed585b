"""Finding minima, saddles and the paths between them."""
