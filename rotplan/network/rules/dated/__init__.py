"""The rules that only a problem with dates has."""
