"""The time that is left for a search."""

import math
import time
from dataclasses import dataclass, field
from threading import Event

# How long a stage may go on after an interrupt, if the plan would otherwise be of little use.
SECONDS_AFTER_INTERRUPT = 3


@dataclass(frozen=True)
class Budget:
    """A deadline on the clock of ``time.monotonic``, and a flag that ends the search sooner."""

    deadline: float = math.inf
    interrupted: Event = field(default_factory=Event)

    @classmethod
    def of(cls, seconds: float | None) -> "Budget":
        return cls(math.inf if seconds is None else time.monotonic() + seconds)

    def remaining(self) -> float:
        return 0.0 if self.interrupted.is_set() else max(self.deadline - time.monotonic(), 0.0)

    def spent(self) -> bool:
        return self.remaining() <= 0

    def share(self, fraction: float) -> "Budget":
        """A budget for one stage: this fraction of what is left."""
        return Budget(time.monotonic() + fraction * self.remaining(), self.interrupted)
