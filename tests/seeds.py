"""How many random cases the longest tests try."""

import os


def seeds(thorough):
    """All of them under `make thorough`, and otherwise the first third."""
    return range(thorough if os.environ.get("ROTPLAN_THOROUGH") else thorough // 3)
