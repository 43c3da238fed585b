"""Benchmarks of the field theory."""
