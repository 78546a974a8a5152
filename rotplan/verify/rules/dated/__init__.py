"""The rules that only a plan for real dates has."""
