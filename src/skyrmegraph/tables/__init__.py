"""The Parquet tables: their formats, and their contents from the library's objects."""
