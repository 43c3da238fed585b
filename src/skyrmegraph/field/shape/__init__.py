"""What a field looks like: its density, its particles, its symmetries and their signs."""
