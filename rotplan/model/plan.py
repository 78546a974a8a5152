"""A finished plan, with all that the reports need."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

from rotplan.model.order import Course, Side
from rotplan.model.problem import Problem, RunKey

CostKind = Literal[
    "units",
    "service_km",
    "empty_km",
    "empty_train_km",
    "coupling",
    "uncoupling",
    "seat_shortage",
    "uncovered",
    "end_stock",
]


@dataclass(frozen=True, slots=True)
class Leg:
    """One piece of a unit's work. Units that run together share one ``train``.

    ``start`` and ``end`` are minutes from the start of the rotation's first period. ``trip`` and ``day``
    name the run of a leg of kind "trip". ``formation`` is the whole train's; for a single unit that is
    no listed formation it is the unit type's name. ``diagram`` names the diagram in which a trip stands.

    With the order of units, every train's leg has its ``position`` at departure, 1 at the front, and for a
    tracked type its ``leading_end``. An empty one also has the ``course`` of its row of the empty runs.
    """

    kind: Literal["trip", "empty", "maintenance"]
    train: str
    origin: str
    destination: str
    start: int
    end: int
    km: float = 0
    formation: str | None = None
    trip: str | None = None
    day: int | None = None
    diagram: str | None = None
    position: int | None = None
    leading_end: int | None = None
    course: Course | None = None


@dataclass(frozen=True, slots=True)
class Rotation:
    """A closed chain of work that takes ``units`` periods, and so needs that many units.

    The first leg starts within the first period and times rise from there. After the last leg the first
    follows again, ``units`` periods after its start. ``diagrams`` has a name for each of its days, idle ones
    too, or is empty.

    With dates it is one unit's work, and nothing follows the last leg. A vehicle with no leg has no rotation.
    """

    unit_type: str
    units: int
    legs: tuple[Leg, ...]
    diagrams: tuple[str, ...] = ()
    vehicle: str | None = None


def units_by_type(rotations: Iterable[Rotation]) -> Counter[str]:
    used: Counter[str] = Counter()
    for rotation in rotations:
        used[rotation.unit_type] += rotation.units
    return used


@dataclass(frozen=True, slots=True)
class Uncovered:
    """A run that no formation works, why, and what would cover it."""

    trip: str
    day: int | None
    reason: str = ""
    remedy: str = ""


@dataclass(frozen=True, slots=True)
class Coupling:
    """``train`` is split into ``parts`` after it arrives, or joined from them before it leaves.

    ``time`` is when the work begins, within the period. Vehicles that stand coupled when the horizon begins
    are the ``train`` of the first one's name.

    With the order of units, a train's ``parts`` are listed from front to rear, as it arrives or as it leaves.
    ``end`` is where units are detached or attached, and ``side`` is the station's side at that end.
    """

    kind: Literal["split", "join"]
    station: str
    time: int
    train: str
    formation: str
    parts: tuple[str, ...]
    end: Literal["front", "rear", "both"] | None = None
    side: Side | None = None


@dataclass(frozen=True, slots=True)
class Shortage:
    """Seats that a run lacks, where that is allowed at a price."""

    trip: str
    day: int | None
    seats: float
    seats_first: float


@dataclass(frozen=True, slots=True)
class CostItem:
    """One cell of the cost by kind, unit type and line. None is "belongs to no single one"."""

    kind: CostKind
    unit_type: str | None
    line: str | None
    amount: float


@dataclass(frozen=True, slots=True)
class Violation:
    """A rule that a plan breaks. ``runs`` are those at which it does, if any; they are not stored."""

    rule: str
    message: str
    runs: tuple[RunKey, ...] = field(default=(), compare=False)


@dataclass(frozen=True, slots=True)
class MissingStock:
    """Units that a row of the end stock lacks."""

    station: str
    unit_type: str | None
    units: int


@dataclass(frozen=True, slots=True)
class Step:
    """A few changes that belong together, how many they are, and the plan's cost and units after them."""

    text: str
    changes: int
    cost: float
    units: int


@dataclass(frozen=True, slots=True)
class LpSummary:
    """How the LP relaxation ended. ``objective`` is None unless ``status`` is "optimal"."""

    status: str
    objective: float | None
    solver: str
    pivots: int
    seconds: float


@dataclass(frozen=True, slots=True)
class RunValue:
    """What the LP knows of a run: its dual value, and its share of each formation by name."""

    trip: str
    day: int | None
    dual: float
    formations: dict[str, float]


@dataclass(frozen=True, slots=True)
class LimitValue:
    """The LP's estimate of what one more unit of a type, or one more siding metre at a station, saves."""

    kind: Literal["fleet", "stabling"]
    name: str
    value: float


@dataclass(frozen=True, slots=True)
class Regularity:
    """The shares of runs, 0 to 1, that agree with their trip's commonest choice."""

    formation: float
    next_trip: float


@dataclass(frozen=True, slots=True)
class Provenance:
    """What a plan was made from: input files by table, all settings, and each default that was used."""

    version: str = ""
    config: str = ""
    inputs: dict[str, str] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    defaults: tuple[str, ...] = ()


@dataclass(frozen=True)
class Plan:
    """Rotations for a problem, what they cost, and a proved bound on the cheapest plan.

    With ``relaxed`` only the LP was solved, and there are no rotations. ``maintenance_cost`` is what the
    plan costs above the one without maintenance, where a unit type has an interval, and ``order_cost``
    what it costs above one without the order of units. ``steps`` lead here from a planner's own plan, whose
    cost and units are in ``before_steps``.
    """

    problem: Problem
    lp: LpSummary
    lower_bound: float
    rotations: tuple[Rotation, ...] = ()
    uncovered: tuple[Uncovered, ...] = ()
    couplings: tuple[Coupling, ...] = ()
    shortages: tuple[Shortage, ...] = ()
    costs: tuple[CostItem, ...] = ()
    regularity: Regularity | None = None
    maintenance_cost: float | None = None
    run_values: tuple[RunValue, ...] = ()
    limit_values: tuple[LimitValue, ...] = ()
    violations: tuple[Violation, ...] = ()
    warnings: tuple[str, ...] = ()
    provenance: Provenance = field(default_factory=Provenance)
    relaxed: bool = False
    missing_stock: tuple[MissingStock, ...] = ()
    order_cost: float | None = None
    steps: tuple[Step, ...] = ()
    before_steps: Step | None = None

    @property
    def cost(self) -> float:
        return sum(item.amount for item in self.costs)

    @property
    def gap(self) -> float:
        """How far the cost is above the lower bound, as a share of the bound."""
        excess = max(self.cost - self.lower_bound, 0.0)
        return excess / self.lower_bound if self.lower_bound > 0 else float(excess > 0)

    @property
    def fleet(self) -> dict[str, int]:
        """Units used, for every unit type."""
        used = units_by_type(self.rotations)
        return {unit_type.name: used[unit_type.name] for unit_type in self.problem.unit_types}

    @property
    def complete(self) -> bool:
        """Whether every run is covered and every rule kept."""
        return not self.uncovered and not self.violations
