"""Minima, saddles and paths of fields, and the strategies that find them."""
