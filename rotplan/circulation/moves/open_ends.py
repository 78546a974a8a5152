"""The jobs at which the units of a dated plan begin and end."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from rotplan.circulation.moves.graph import ANYWHERE, Job, Link, Slot
from rotplan.model.plan import Rotation
from rotplan.model.problem import FormationKey, Problem


class OpenEnds:
    """Vehicles that stand coupled start on one job. Without vehicles, all units start on one, anywhere.

    All end on one job too, but for those that the end stock needs, which end on one for their station.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.starts: list[Slot] = []
        self._anywhere = Job("start", ANYWHERE, ANYWHERE, 0, 0)
        self._groups: dict[str, Job] = {}
        self._ends: dict[str, Job] = {}

    def start(self, unit_type: str, name: str | None) -> Slot:
        job, vehicle = self._anywhere, self._problem.vehicle.get(name or "")
        if vehicle:
            alone = Job("start", vehicle.station, vehicle.station, vehicle.ready, 0)
            job = self._groups.setdefault(vehicle.coupled_to or vehicle.name, alone)
        slot = Slot(job, self._problem.unit_type[unit_type])
        slot.vehicle = vehicle
        self.starts.append(slot)
        return slot

    def end(self, station: str) -> Job:
        if station not in self._ends:
            job = self._ends[station] = Job("end", station, station, self._problem.minutes - 1, 0)
            job.awaited = bool(self._problem.vehicles)
        return self._ends[station]

    def with_idle(self, rotations: Sequence[Rotation]) -> list[Rotation]:
        """These rotations, and one without legs for each vehicle that has none."""
        working = {rotation.vehicle for rotation in rotations}
        idle = (vehicle for vehicle in self._problem.vehicles if vehicle.name not in working)
        return [*rotations, *(Rotation(each.unit_type, 1, (), vehicle=each.name) for each in idle)]

    def last_stations(self, rotations: Sequence[Rotation]) -> list[str]:
        """Where each unit has to end. Units that end together do so, or not, as one."""
        problem = self._problem
        groups: dict[tuple[str, str], list[int]] = defaultdict(list)
        for number, rotation in enumerate(rotations if problem.end_stock else ()):
            trains = [leg for leg in rotation.legs if leg.kind == "trip"] or rotation.legs
            if vehicle := problem.vehicle.get(rotation.vehicle or ""):
                place = vehicle.station, vehicle.coupled_to or vehicle.name
            if trains:
                place = rotation.legs[-1].destination, trains[-1].train
            if trains or vehicle:
                groups[place].append(number)
        stations = [ANYWHERE] * len(rotations)
        held: Counter[tuple[str, str | None]] = Counter()
        for row in sorted(problem.end_stock, key=lambda row: row.unit_type is None):
            for (station, _), members in groups.items():
                types = [rotations[number].unit_type for number in members]
                fits = station == row.station and row.unit_type in (None, *types)
                if fits and held[station, row.unit_type] < row.units and stations[members[0]] == ANYWHERE:
                    held.update((station, name) for unit_type in types for name in (unit_type, None))
                    for number in members:
                        stations[number] = station
        return stations

    def reserves(self) -> list[Link]:
        """Without vehicles: a new idle part of each kind that has none, for a move to put to work."""
        problem = self._problem
        if problem.vehicles or not problem.dated:
            return []
        there = {link.key for link in self._anywhere.links_out if link.idle}
        keys = [
            *(formation.key for formation in problem.formations),
            *((name,) for name in problem.unit_type),
        ]
        return [self._reserve(key) for key in dict.fromkeys(keys) if key not in there]

    def _reserve(self, key: FormationKey) -> Link:
        end, tails = self.end(ANYWHERE), tuple(self.start(name, None) for name in key)
        return Link(tails, tuple(Slot(end, slot.unit) for slot in tails), key, end.start, (), 0)
