"""Planning again: close to an earlier plan, on other dates, or from a moment on."""

from rotplan.whatif.again.closeness import close_rotations
from rotplan.whatif.again.earlier import Earlier
from rotplan.whatif.again.replanning import NOT_SOLVED, replan, with_current_km

__all__ = ["NOT_SOLVED", "Earlier", "close_rotations", "replan", "with_current_km"]
