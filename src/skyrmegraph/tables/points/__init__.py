"""The stored potential, and the tables of the point model."""
