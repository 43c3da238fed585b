"""The pages of the field theory: that of a model, and that of a study that varies it."""
