"""Diagrams that follow one another, and the rotations that they make."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from rotplan.model.diagrams import Diagram, Entry
from rotplan.model.plan import Leg, Rotation
from rotplan.model.problem import DAY, Problem, Run, RunKey, formation_key
from rotplan.verify import Parts


@dataclass(eq=False)
class Chain:
    """One unit's diagrams, each with its day, counted from the period of the first.

    A cycle begins again after ``lap`` days. Otherwise it is ``open`` if more work may follow.
    """

    days: list[tuple[int, Diagram]] = field(default_factory=list)
    lap: int | None = None
    open: bool = False
    vehicle: str | None = None

    @property
    def unit_type(self) -> str:
        return self.days[0][1].unit_type

    def work(self) -> list[tuple[int, int, Diagram, Entry]]:
        """Its entries in order of departure, each with that time, its day and its diagram."""
        entries = (
            (day * DAY + entry.run.trip.departure, day, diagram, entry)
            for day, diagram in self.days
            for entry in diagram.entries
        )
        return sorted(entries, key=lambda each: each[0])

    def extend(self, other: "Chain", days: int) -> None:
        """Go on with another chain, so many days later than it stands."""
        self.days += [(day + days, diagram) for day, diagram in other.days]
        self.open = other.open


def chains_of(problem: Problem, diagrams: Sequence[Diagram]) -> list[Chain]:
    """Follow each ``next``. Chains without a trip need no unit, and are left out."""
    index = {(diagram.name, diagram.day): at for at, diagram in enumerate(diagrams)}
    following = [index.get((each.next or "", each.next_day(problem))) for each in diagrams]
    reached = set(following)
    chains, seen = [], set()
    for first in sorted(range(len(diagrams)), key=lambda at: (at in reached, diagrams[at].day or 0)):
        chain, day = Chain(), diagrams[first].day or 0
        at: int | None = first
        while at is not None and at not in seen:
            seen.add(at)
            chain.days.append((day, diagrams[at]))
            day, at = day + diagrams[at].days_later, following[at]
        named = (each.vehicle or each.name for _, each in chain.days)
        chain.vehicle = next((name for name in named if name in problem.vehicle), None)
        if any(diagram.entries or (diagram.visits and chain.vehicle) for _, diagram in chain.days):
            chain.lap = day - chain.days[0][0] if at == first else None
            chain.open = chain.days[-1][1].next is None
            chains.append(chain)
    return chains


def rotations_of_chains(problem: Problem, chains: Sequence[Chain]) -> list[Rotation]:
    """Rotations of trips and visits alone. A day that is in no diagram has an empty name."""
    units: dict[RunKey, list[str]] = defaultdict(list)
    for chain in chains:
        for _, diagram in chain.days:
            for entry in diagram.entries:
                units[entry.run.key].append(diagram.unit_type)
    names = _FormationNames(problem)
    formations = {run.key: names.of(run, units[run.key]) for run in problem.runs if run.key in units}
    return [_rotation(problem, chain, formations) for chain in chains]


class _FormationNames:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._parts = problem, Parts(problem)
        self._listed = {formation.key for formation in problem.formations}

    def of(self, run: Run, units: list[str]) -> str | None:
        """Of two names for the same units, the one that the trip allows."""
        key = formation_key(units)
        allowed = (name for name in run.trip.formations if self._problem.formation[name].key == key)
        return next(allowed, self._parts.name(key) if key in self._listed else None)


def _rotation(problem: Problem, chain: Chain, formations: dict[RunKey, str | None]) -> Rotation:
    legs = sorted(_legs(chain, formations), key=lambda leg: leg.start)
    if chain.lap is None:
        names = [""] * problem.days
        for day, diagram in reversed(chain.days):
            names[day] = diagram.name
        return Rotation(chain.unit_type, 1, tuple(legs), tuple(names), chain.vehicle)
    lap = chain.lap * DAY
    # A rotation begins with a trip that its unit is in time for, so that it takes no more units than typed.
    legs.sort(key=lambda leg: leg.start % lap)
    trips = [leg for leg in legs if leg.kind == "trip"]
    pairs = zip([trips[-1], *trips], trips, strict=False)
    waits = [
        (after.start - before.start - 1) % lap + 1 - (before.end - before.start) for before, after in pairs
    ]
    first = trips[0 if waits[0] >= DAY // 8 else waits.index(max(waits))]
    start = first.start % problem.minutes
    moved = [_moved(leg, start + (leg.start - first.start) % lap) for leg in legs]
    names = [""] * chain.lap
    for day, diagram in reversed(chain.days):
        names[(day + (start - first.start) // DAY) % chain.lap] = diagram.name
    moved.sort(key=lambda leg: leg.start)
    return Rotation(chain.unit_type, chain.lap // problem.days, tuple(moved), tuple(names))


def _moved(leg: Leg, start: int) -> Leg:
    return leg if start == leg.start else replace(leg, start=start, end=start + leg.end - leg.start)


def _legs(chain: Chain, formations: dict[RunKey, str | None]) -> Iterator[Leg]:
    for start, _, diagram, entry in chain.work():
        run, trip = entry.run, entry.run.trip
        yield Leg(
            "trip",
            run.train,
            trip.origin,
            trip.destination,
            start,
            start + run.end - run.start,
            trip.km,
            formations[run.key],
            trip.id,
            run.day,
            diagram.name,
            entry.position,
            entry.leading_end,
        )
    for day, diagram in chain.days:
        for visit in diagram.visits:
            station = visit.station
            yield Leg("maintenance", "", station, station, day * DAY + visit.start, day * DAY + visit.end)
