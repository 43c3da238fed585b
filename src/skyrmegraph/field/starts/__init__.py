"""Fields to start a search from."""
