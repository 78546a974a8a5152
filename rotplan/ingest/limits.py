"""The largest input that is read. docs/input.md states the same figures."""

MB = 2**20

RUNS = 500_000
STATIONS = 20_000
UNIT_TYPES = 100
FORMATIONS = 1_000
UNITS_IN_FORMATION = 12
ROWS = 500_000
CELLS = 12_000_000
NAME_CHARACTERS = 500
HOURS = 240

FILE_BYTES = 200 * MB
WORKBOOK_BYTES = 600 * MB
FEED_BYTES = 8_000 * MB
FEED_STOP_TIMES = 10_000_000

# Real tables pack to between a fifth and a hundredth of their size.
PACKING_RATIO = 250
ALWAYS_UNPACKED_BYTES = 8 * MB

YAML_BYTES = 1 * MB
YAML_VALUES = 100_000
YAML_DEPTH = 30
