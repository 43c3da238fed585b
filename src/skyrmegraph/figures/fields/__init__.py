"""Figures of the field theory alone."""
