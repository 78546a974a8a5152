"""What the input alone leaves open to any plan."""

from rotplan.verify.possibilities.patterns import Unit, fits, mirrors, order_name
from rotplan.verify.possibilities.possibilities import Possibilities
from rotplan.verify.possibilities.reach import Reach
from rotplan.verify.possibilities.turning import Turning

__all__ = ["Possibilities", "Reach", "Turning", "Unit", "fits", "mirrors", "order_name"]
