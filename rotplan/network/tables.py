"""A Problem's tables as arrays. Stations, runs and empty runs keep their indices.

They start as a railway without rules: any formation works any run, turns take no time, and nothing couples.
Each rule then writes its own terms into the arrays.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rotplan.model.problem import Problem, RunKey
from rotplan.network.arrays import NOTHING, Flags, Floats, Ints, floats, ints
from rotplan.network.parts import Parts
from rotplan.network.timelines.grid import Grid

Pair = tuple[int, int]

LENGTH_TOLERANCE = 1e-6

# No unit works more runs in a day.
MOST_RUNS_A_DAY = 48

# The lines of ``Tables.stabling``: every minute at which the sidings' limits hold; the first and the last of
# each window; and those with a sample of the minutes in between. Without windows all three are the same.
EVERY_MINUTE, EDGES, SAMPLE = range(3)
UNLIMITED = -1


@dataclass(frozen=True)
class Stations:
    """``limited`` is where standing at a stabling time uses a limit.

    ``moments`` is the line of ``Tables.stabling`` that times the empty runs to and from other such stations.
    """

    index: dict[str, int]
    coupling: Flags
    coupling_minutes: Ints
    limited: Flags
    moments: Ints

    def __len__(self) -> int:
        return len(self.index)


@dataclass(frozen=True)
class Runs:
    """``trip`` is the row of the timetable, ``ready`` the end of the turn, ``penalty`` the cost if uncovered.

    ``formation``, ``cost_per_km`` and ``surcharge`` are runs by listed parts: the formation's index, or -1
    where the part may not work the run, and what it costs there for each km and once.
    """

    trip: Ints
    origin: Ints
    destination: Ints
    start: Ints
    end: Ints
    ready: Ints
    km: Floats
    penalty: Floats
    formation: Ints
    cost_per_km: Floats
    surcharge: Floats

    def __len__(self) -> int:
        return len(self.start)


@dataclass(frozen=True)
class Empties:
    """``takes`` is empty runs by groups of units: whether the group may make the run.

    One ``mirrors`` if it turns a train round, and some train could tell.
    """

    origin: Ints
    destination: Ints
    minutes: Ints
    km: Floats
    takes: Flags
    mirrors: Flags


class Stopover(NamedTuple):
    """A station that may be visited between two trips, for at least ``stay`` minutes, by these parts.

    One that is ``bound_only`` keeps the LP a relaxation, and no rounded flow goes there.
    """

    station: int
    bound_only: bool
    stay: int
    takes: Flags


class Detail(NamedTuple):
    """How far the orders of units are told apart.

    With ``every_lineup`` they are even where no rule seems to see them. If they would make very many
    hyperarcs, a network that ``may_outline`` tells none apart. One with ``only`` has just these of the
    outline's hyperarcs, and so proves no bound.
    """

    every_lineup: bool = False
    may_outline: bool = False
    only: Flags | None = None


class Tables:
    """All that the builder reads. ``stabling`` has the stabling times, and ``stopovers`` is by station.

    In an outline, ``copies`` says how many hyperarcs each of those that move units stands for. It
    ``hides_lineups`` if some part has one timeline for several lineups.
    """

    def __init__(self, problem: Problem, detail: Detail) -> None:
        self.problem, self.detail, self.copies = problem, detail, NOTHING
        self.hides_lineups = False
        self.period = problem.minutes
        self.parts = Parts(problem)
        self.stations = _stations(problem)
        self.runs = _runs(problem, self.parts, self.stations)
        self.empties = _empty_runs(problem, self.parts, self.stations)
        self.stabling = Grid(self.period, NOTHING, NOTHING)
        self.stopovers: dict[int, Stopover] = {}

    def empty_cost(self, empty: Ints | int, part: Ints | int) -> Floats:
        return self.empties.km[empty] * (self.parts.cost_per_km[part] + self.problem.costs.empty_train_km)

    def fits(self, empty: Ints | int, part: Ints | int) -> Flags:
        return self.empties.takes[empty, part]

    def stabling_times(self, line: int = EVERY_MINUTE) -> Ints:
        return self.stabling.time[self.stabling.line == line]

    @cached_property
    def run_index(self) -> dict[RunKey, int]:
        return {run.key: index for index, run in enumerate(self.problem.runs)}

    @cached_property
    def has_lineups(self) -> bool:
        """Whether the order of units is planned, and some group can stand in more than one way."""
        mixed = any(len(set(key)) > 1 for key in self.parts.keys)
        return self.problem.order and (mixed or bool(self.problem.tracked_types))

    @property
    def end(self) -> int:
        """With dates, a minute at which all is over."""
        return self.period - 1

    def rule_price(self) -> float:
        """The price of breaking a rule that may be impossible to keep: more than a unit could earn."""
        problem = self.problem
        dearest = max(
            [
                problem.costs.uncovered_trip,
                problem.costs.missing_unit,
                *map(problem.uncovered_cost, problem.trips),
            ]
        )
        unit = problem.days * float(self.parts.total("cost_per_day").max(initial=0))
        return (min(len(self.runs), MOST_RUNS_A_DAY * problem.days) + 2) * max(dearest, unit, 1.0)

    def follows(self, before: int, after: int) -> bool:
        """Whether the second run ever leaves once the first has arrived."""
        return not self.problem.dated or self.runs.end[before] <= self.runs.start[after]

    def gap(self, before: int, after: int) -> int:
        """The minutes from one run's arrival to the other's next departure."""
        runs = self.problem.runs
        return (runs[after].start - runs[before].end) % self.period


def _stations(problem: Problem) -> Stations:
    count = len(problem.stations)
    index = {each.name: number for number, each in enumerate(problem.stations)}
    coupling, limited = np.zeros((2, count), bool)
    return Stations(index, coupling, np.zeros(count, np.int64), limited, np.full(count, UNLIMITED))


def _runs(problem: Problem, parts: Parts, stations: Stations) -> Runs:
    trips = problem.trips
    trip = np.repeat(
        np.arange(len(trips)), ints(1 if problem.period == "day" else len(each.days) for each in trips)
    )
    end = ints(run.end for run in problem.runs)
    first_named = np.unique(parts.of_formation, return_index=True)[1]
    return Runs(
        trip=trip,
        origin=ints(stations.index[each.origin] for each in trips)[trip],
        destination=ints(stations.index[each.destination] for each in trips)[trip],
        start=ints(run.start for run in problem.runs),
        end=end,
        ready=end.copy(),
        km=floats(each.km for each in trips)[trip],
        penalty=floats(map(problem.uncovered_cost, trips))[trip],
        formation=np.tile(first_named, (len(trip), 1)),
        cost_per_km=np.tile(parts.cost_per_km[: parts.listed], (len(trip), 1)),
        surcharge=np.zeros((len(trip), parts.listed)),
    )


def _empty_runs(problem: Problem, parts: Parts, stations: Stations) -> Empties:
    empties = problem.empty_runs
    return Empties(
        origin=ints(stations.index[each.origin] for each in empties),
        destination=ints(stations.index[each.destination] for each in empties),
        minutes=ints(each.minutes for each in empties),
        km=floats(each.km for each in empties),
        takes=np.ones((len(empties), len(parts.keys)), bool),
        mirrors=np.zeros(len(empties), bool),
    )
