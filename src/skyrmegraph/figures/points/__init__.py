"""Figures of the point model alone."""
