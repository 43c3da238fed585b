"""The public library: Model, FieldModel and what they return."""
