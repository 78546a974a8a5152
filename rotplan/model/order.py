"""What only a problem with the order of units has."""

from dataclasses import dataclass
from typing import Literal

Side = Literal["a", "b"]


@dataclass(frozen=True, slots=True)
class Course:
    """The side by which a train leaves, that by which it comes in, and how often it reverses between."""

    from_side: Side = "a"
    to_side: Side = "a"
    reversals: int = 0


@dataclass(frozen=True, slots=True)
class Place:
    """One item of a pattern. No ``unit_type`` is ``*``, and no ``leading_end`` allows both."""

    unit_type: str | None = None
    leading_end: int | None = None

    def __str__(self) -> str:
        return (self.unit_type or "*") + (f":{self.leading_end}" if self.leading_end else "")


Pattern = tuple[Place, ...]
"""How a train may stand at departure, from front to rear."""
