"""Files in, rows of cells out: text with separators, xlsx, xls and ods."""
