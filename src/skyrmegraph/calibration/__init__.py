"""The fit of the radial functions to published energies, and its uncertainty."""
