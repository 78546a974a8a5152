"""A flow does not tell a type's units apart, so a vehicle that must be followed becomes a type by itself."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product

from rotplan.model.order import Pattern
from rotplan.model.plan import Rotation
from rotplan.model.problem import Formation, Problem, formation_key
from rotplan.verify import Traffic, check, unreachable_bookings

# No name that a table holds has this in it.
MARK = "\0"


def to_follow(problem: Problem, rotations: Sequence[Rotation]) -> set[str]:
    """The vehicles that miss a booking within reach. Or all booked ones, if one has served as a yard."""
    missed = {booking for booking, place in Traffic(problem, rotations).booked.items() if place is None}
    astray = {
        booking.vehicle for booking in missed.difference(unreachable_bookings(problem) if missed else ())
    }
    if astray or not any(each.rule in ("yard", "forbidden") for each in check(problem, rotations)):
        return astray
    return {booking.vehicle for booking in problem.bookings}


class SingledOut:
    """``problem`` has the same plans as the original, under other names of types and formations."""

    def __init__(self, original: Problem, vehicles: Iterable[str]) -> None:
        own = {name: f"{original.vehicle[name].unit_type}{MARK}{name}" for name in sorted(vehicles)}
        self._kinds = {
            name: (name, *(each for each in own.values() if _real(each) == name))
            for name in original.unit_type
        }
        self._variants = {each.name: tuple(self._formations(each)) for each in original.formations}
        types = (
            replace(original.unit_type[_real(name)], name=name, stands_for=_real(name), available=None)
            for name in own.values()
        )
        self.problem = replace(
            original,
            unit_types=(*original.unit_types, *types),
            formations=tuple(each for variants in self._variants.values() for each in variants),
            trips=tuple(
                replace(
                    trip,
                    formations=tuple(each.name for name in trip.formations for each in self._variants[name]),
                    order=tuple(each for pattern in trip.order for each in self._patterns(pattern)),
                )
                for trip in original.trips
            ),
            empty_runs=tuple(
                replace(row, unit_types=self._types(row.unit_types)) for row in original.empty_runs
            ),
            workshops=tuple(
                replace(row, unit_types=self._types(row.unit_types)) for row in original.workshops
            ),
            vehicles=tuple(
                replace(row, unit_type=own.get(row.name, row.unit_type)) for row in original.vehicles
            ),
        )

    def restored(self, rotations: Iterable[Rotation]) -> tuple[Rotation, ...]:
        """Rotations of ``problem`` as those of the original."""
        return tuple(
            replace(
                rotation,
                unit_type=_real(rotation.unit_type),
                legs=tuple(
                    replace(leg, formation=leg.formation and _real(leg.formation)) for leg in rotation.legs
                ),
            )
            for rotation in rotations
        )

    def _types(self, names: Sequence[str]) -> tuple[str, ...]:
        return tuple(each for name in names for each in self._kinds[name])

    def _formations(self, formation: Formation) -> Iterator[Formation]:
        choices = filter(_each_once, product(*(self._kinds[unit] for unit in formation.units)))
        for number, units in enumerate({formation_key(units): units for units in choices}.values()):
            yield Formation(f"{formation.name}{MARK}{number}", units) if number else formation

    def _patterns(self, pattern: Pattern) -> Iterator[Pattern]:
        return product(
            *(
                [replace(place, unit_type=kind) for kind in self._kinds[place.unit_type]]
                if place.unit_type
                else [place]
                for place in pattern
            )
        )


def _real(name: str) -> str:
    return name.partition(MARK)[0]


def _each_once(units: Sequence[str]) -> bool:
    return all(units.count(unit) == 1 for unit in units if MARK in unit)
