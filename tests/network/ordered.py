"""Seeded small problems with the order of units."""

import random
from dataclasses import replace

from rotplan.model.order import Course, Place
from rotplan.model.problem import Connection, EmptyRun
from tests.network.pairwise import STEP


def patterns(text):
    """For example "M:1+* S+M"."""
    return tuple(
        tuple(Place(None if item == "*" else item[0], int(item[2:] or 0) or None) for item in each.split("+"))
        for each in text.split()
    )


def with_order(problem, seed):
    """Any problem of the types M and S, with sides, patterns, loops and more through trains."""
    rng = random.Random(f"order {seed}")
    asked = ("M+*", "*+M", "S+*", "*+S+*", "M+S S+M+*")
    asked += rng.choice(((), ("M:1+*", "*+M:2", "M:2+*", "*+M:1+*"), ("M:1+*", "S:2+* M:2+*", "*+S:1")))
    share = rng.choice((0, 0.2, 0.5))

    def course():
        return Course(rng.choice("ab"), rng.choice("ab"), rng.choice((0, 0, 1)))

    trips = tuple(
        replace(trip, course=course(), order=patterns(rng.choice(asked)) if rng.random() < share else ())
        for trip in problem.trips
    )
    loops = [
        EmptyRun(each.name, each.name, rng.choice((0, STEP)), rng.randint(1, 9), course=course())
        for each in problem.stations
        if rng.random() < 0.5
    ]
    named = {(each.from_trip, each.to_trip) for each in problem.connections}
    through = [
        Connection(first.id, second.id, "through")
        for first in trips
        for second in trips
        if first.destination == second.origin and (first.id, second.id) not in named and rng.random() < 0.1
    ]
    return replace(
        problem,
        order=True,
        trips=trips,
        stations=tuple(replace(each, shunt_side=rng.choice((None, "a", "b"))) for each in problem.stations),
        empty_runs=(*(replace(each, course=course()) for each in problem.empty_runs), *loops),
        connections=(*problem.connections, *through),
    )
