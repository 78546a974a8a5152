"""One way in which some units get from one train to the next."""

from collections.abc import Sequence
from dataclasses import dataclass

from rotplan.circulation.empty_runs.order import are_neighbours, stay_as_they_are
from rotplan.circulation.empty_runs.routes import Route
from rotplan.circulation.empty_runs.turns import Bundle, Stay, Turn
from rotplan.model.problem import FormationKey, formation_key

Group = tuple[Turn, ...]


@dataclass(frozen=True, slots=True)
class Way:
    """What some units of a bundle do together, until they stand at ``destination``.

    ``starts`` are the minutes after the arrival at which the empty runs of ``route`` leave. ``first`` and
    ``last`` are all the units in its first and last train: others too, if it is split or joined in a yard.
    ``cost`` leaves out the km of such shared trains. ``faults`` counts the rules that the way breaks, and
    ``kept`` are the stays that it makes.
    """

    bundle: Bundle
    turns: Group
    first: Group
    last: Group
    route: Route
    destination: str
    starts: tuple[int, ...] = ()
    kept: tuple[Stay, ...] = ()
    cost: float = 0
    faults: float = 0

    @property
    def stays_missed(self) -> int:
        return sum(stay not in self.kept for turn in self.turns for stay in turn.stays)

    @property
    def keeps_order(self) -> bool:
        """Whether its units can stand as stated on both trips."""
        return (
            stay_as_they_are(
                [(turn.came, turn.goes) for turn in self.turns], [row.course for row in self.route]
            )
            and all(are_neighbours([turn.came for turn in group]) for group in (self.first, self.turns))
            and all(are_neighbours([turn.goes for turn in group]) for group in (self.last, self.turns))
        )

    def km_between(self, since: float, until: float) -> float:
        """Of the empty runs that leave in that time after the arrival."""
        return sum(
            row.km for row, start in zip(self.route, self.starts, strict=True) if since <= start < until
        )

    def train_units(self, hop: int) -> Group:
        return self.first if hop == 0 else self.last if hop == len(self.route) - 1 else self.turns

    def train(self, hop: int) -> tuple[object, Group]:
        """What tells an empty train from all others, and its units."""
        bundle, start, row, units = self.bundle, self.starts[hop], self.route[hop], self.train_units(hop)
        if len(units) == len(self.turns):
            return (self.turns, hop), units
        if hop == 0:
            return (bundle.before, units, row, start), units
        return (bundle.after, units, row, start - bundle.wait), units


def types_of(turns: Sequence[Turn]) -> FormationKey:
    return formation_key(turn.unit_type for turn in turns)
