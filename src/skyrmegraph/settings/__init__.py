"""One typed tree of settings. Each setting's type, default, limits and meaning stand here, once."""
