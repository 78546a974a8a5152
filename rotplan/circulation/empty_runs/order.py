"""What the stated positions and leading ends ask of a way."""

from collections.abc import Sequence
from typing import NamedTuple

from rotplan.model.order import Course
from rotplan.model.plan import Leg
from rotplan.network import mirrors


class Stance(NamedTuple):
    """How a unit stands at a station: its place, rising from side a, and the end that faces that side."""

    place: int | None = None
    facing: int | None = None

    def mirrored(self) -> "Stance":
        return Stance(self.place and -self.place, self.facing and 3 - self.facing)


def leaving(leg: Leg, course: Course) -> Stance:
    stance = Stance(leg.position, leg.leading_end)
    return stance if course.from_side == "a" else stance.mirrored()


def arriving(leg: Leg, course: Course) -> Stance:
    return leaving(leg, course).mirrored() if mirrors(course) else leaving(leg, course)


def are_neighbours(stances: Sequence[Stance]) -> bool:
    """As far as their places are known."""
    places = [each.place for each in stances if each.place]
    return not places or max(places) - min(places) < len(stances)


def stay_as_they_are(units: Sequence[tuple[Stance, Stance]], courses: Sequence[Course]) -> bool:
    """Whether a part whose units come and go with these stances can take these courses in between."""
    if sum(map(mirrors, courses)) % 2:
        units = [(came.mirrored(), goes) for came, goes in units]
    shifts = {goes.place - came.place for came, goes in units if came.place and goes.place}
    return len(shifts) < 2 and all({came.facing, goes.facing} != {1, 2} for came, goes in units)
