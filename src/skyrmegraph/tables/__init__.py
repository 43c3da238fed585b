"""The Parquet tables: their formats, and how they are stored and read."""
