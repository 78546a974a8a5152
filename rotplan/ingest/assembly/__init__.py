"""Parsed tables in, a Problem out: names resolved, defaults filled in, rows checked against each other."""
