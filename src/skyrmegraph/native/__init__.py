"""Compiling, its cache, and vector lanes. There is no physics here."""
