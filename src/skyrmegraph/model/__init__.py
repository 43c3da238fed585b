"""Configurations, their energy and their symmetries."""
