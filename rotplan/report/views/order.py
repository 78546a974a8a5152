"""A train as it stands in a station: its units in a row from side a, on the left, to side b."""

from collections.abc import Sequence
from typing import NamedTuple

from rotplan.model.order import Course
from rotplan.model.plan import Leg

LEFT, RIGHT, END_1 = "◄", "►", "●"
KEY = f"Side a is on the left, the arrow shows the way the train runs, and {END_1} marks a unit's end 1."


class Car(NamedTuple):
    """``end_1`` is the side which that end faces, if it is known. ``position`` is that at departure."""

    unit_type: str
    position: int
    end_1: str | None


class Consist(NamedTuple):
    """``heading`` is the side towards which the train moves."""

    cars: tuple[Car, ...]
    heading: str

    def drawn(self, own: int | None = None) -> str:
        """``◄[●L][S]``. Given one unit's position, the others stand in round brackets."""
        row = "".join(
            ("[{}]" if own in (None, car.position) else "({})").format(
                END_1 * (car.end_1 == "a") + car.unit_type + END_1 * (car.end_1 == "b")
            )
            for car in self.cars
        )
        return LEFT + row if self.heading == "a" else row + RIGHT

    @property
    def telling(self) -> bool:
        """Whether it could stand another way."""
        return len(self.cars) > 1 or self.cars[0].end_1 is not None


def consists(units: Sequence[tuple[str, Leg]], course: Course) -> tuple[Consist, Consist] | None:
    """A train as it leaves and as it arrives, from each unit's type and leg. None without positions."""
    if not units or any(leg.position is None for _, leg in units):
        return None
    from_the_front = sorted(units, key=lambda unit: unit[1].position or 0)

    def row(front_at: str) -> tuple[Car, ...]:
        ends = {1: front_at, 2: _other(front_at), None: None}
        cars = [Car(name, leg.position or 0, ends.get(leg.leading_end)) for name, leg in from_the_front]
        return tuple(cars if front_at == "a" else reversed(cars))

    heading = _other(course.to_side)
    return (
        Consist(row(course.from_side), course.from_side),
        Consist(row(_other(heading) if course.reversals % 2 else heading), heading),
    )


def _other(side: str) -> str:
    return "b" if side == "a" else "a"
