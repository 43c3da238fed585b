"""Users' fields, as files and as arguments."""
