"""Frozen, typed data with no I/O."""
