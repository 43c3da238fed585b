"""The compiled loops of the field theory."""
