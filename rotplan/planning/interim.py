"""What one stage hands to the next."""

import math
from dataclasses import dataclass

from rotplan.hyperflow import Status
from rotplan.model.plan import Rotation, Violation
from rotplan.model.preferences import Preferences
from rotplan.network import Network, carry_over
from rotplan.planning.relaxation import Relaxation
from rotplan.verify import Accounts

Rotations = tuple[Rotation, ...]


@dataclass(frozen=True)
class Relaxed:
    """A network and the solution of its LP."""

    network: Network
    relaxation: Relaxation
    wishes: Preferences | None = None

    @property
    def covered(self) -> float:
        """How many runs the LP covers."""
        return float(self.relaxation.flow[self.network.model.formation >= 0].sum())

    def carried_to(self, other: Network) -> Relaxation:
        flow, potential = carry_over(self.network, self.relaxation.flow, self.relaxation.potential, other)
        return Relaxation(self.relaxation.summary, self.relaxation.bound, flow, potential)


@dataclass(frozen=True)
class Rounded:
    """Rotations, why the search for them ended, and the bound that it proved for the network ``of``."""

    rotations: Rotations
    ended: Status = Status.STALLED
    bound: float = -math.inf
    of: Relaxed | None = None

    def bound_for(self, relaxed: Relaxed) -> float:
        return self.bound if self.of is relaxed else relaxed.relaxation.bound


@dataclass(frozen=True)
class Finished:
    """A plan's last rotations, costed and checked. It lacks only what the LP tells."""

    rounded: Rounded
    accounts: Accounts
    violations: tuple[Violation, ...]
    maintenance_cost: float | None = None
