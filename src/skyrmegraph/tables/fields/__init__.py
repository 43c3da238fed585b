"""Stored fields, and the tables of the field theory."""
