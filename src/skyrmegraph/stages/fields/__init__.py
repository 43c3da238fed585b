"""The stages of the field theory."""
