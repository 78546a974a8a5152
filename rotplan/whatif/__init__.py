"""What-if work: planning again, comparing plans, sweeping scenarios and saving a unit."""

from rotplan.whatif.again import NOT_SOLVED, replan, with_current_km
from rotplan.whatif.comparison import Comparison, compare
from rotplan.whatif.study import Sweep, sweep
from rotplan.whatif.suggestions import Advice, suggest
from rotplan.whatif.workbooks import write_advice, write_comparison

__all__ = [
    "NOT_SOLVED",
    "Advice",
    "Comparison",
    "Sweep",
    "compare",
    "replan",
    "suggest",
    "sweep",
    "with_current_km",
    "write_advice",
    "write_comparison",
]
