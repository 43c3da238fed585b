"""A point model, derived from the field theory whose Skyrmions it stands for."""
