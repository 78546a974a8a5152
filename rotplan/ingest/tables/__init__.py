"""Rows of cells in, records of typed values out."""
