"""The catalogue of minima and saddles, and routes through it."""
