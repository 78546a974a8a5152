"""Reading single values: names, numbers, times and days. Each parser raises ValueError with advice."""
