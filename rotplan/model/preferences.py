"""Choices that a plan should keep to where that is cheap."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Preferences:
    """Wished formations and turns, by run index, and the price of departing from one.

    ``formations`` maps a run to a formation's name. ``turns`` maps a run and the run that should follow
    it to the types of the units that should go from one to the other. The prices steer the search and
    are no part of a plan's cost, so the LP of a network built with them proves no bound. A wish that
    names an unknown formation or unit type, or that the rules do not allow, changes nothing.
    """

    formations: dict[int, str] = field(default_factory=dict)
    turns: dict[tuple[int, int], tuple[str, ...]] = field(default_factory=dict)
    formation_price: float = 0
    turn_price: float = 0
