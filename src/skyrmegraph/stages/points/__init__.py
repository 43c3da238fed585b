"""The stages of the point model."""
