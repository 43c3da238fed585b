"""`FieldModel`, and the fields, connections and branches that it returns."""
