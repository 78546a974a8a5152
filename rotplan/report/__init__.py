"""A Plan out to files. Nothing here decides anything."""
