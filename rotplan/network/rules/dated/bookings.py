"""All through a booking, a unit of its vehicle's type stands at its station.

A flow does not tell one unit of a type from another. So this is the whole rule only for a vehicle that is a
type by itself, and a relaxation of it otherwise.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rotplan.model.dated import Booking
from rotplan.model.problem import Problem
from rotplan.network.arrays import ints, spread
from rotplan.network.layout import Layout
from rotplan.network.limits import Limits, Usage, Uses
from rotplan.network.rule import Rule
from rotplan.network.timelines.columns import Columns, Role, Work


class Bookings(Rule):
    def beside_runs(self, layout: Layout) -> Iterator[Columns]:
        """A booking earns its price back if it is kept. Its part may come empty, and leave empty again."""
        tables, places, bookings = layout.tables, layout.places, _binding(layout.tables.problem)
        price = tables.rule_price()
        layout.offset += price * len(bookings)
        yield Columns(
            Work.new(
                np.full(len(bookings), -price), role=Role.BOOKING, subject=np.arange(len(bookings)), most=1
            )
        )
        for booking in bookings:
            station, unit_type = (
                tables.stations.index[booking.station],
                tables.problem.vehicle[booking.vehicle].unit_type,
            )
            part = np.flatnonzero(tables.parts.of_type(unit_type)[: tables.parts.count])
            yield Columns.arcs(
                Work.new(np.zeros(len(part)), start=booking.start, most=1),
                (places.line(places.needed[station], part), booking.start, booking.start),
                (places.line(places.free[station], part), booking.end, booking.start),
            )

    def limits(self, usage: Usage) -> Iterator[tuple[Limits, Uses]]:
        """The stock falls only when a train leaves, so it is counted then, and when a booking begins."""
        tables, places, problem = usage.tables, usage.places, usage.tables.problem
        if not (bookings := _binding(problem)):
            return
        work, ends = usage.columns.work, usage.columns.ends
        keeping = np.flatnonzero(work.role == Role.BOOKING)
        together: dict[tuple[str, str], list[int]] = defaultdict(list)
        for index, booking in enumerate(bookings):
            own_type = problem.unit_type[problem.vehicle[booking.vehicle].unit_type]
            for name in filter(None, (own_type.name, own_type.stands_for)):
                together[booking.station, name].append(index)
        station = places.station(places.place(ends.line))
        for (name, unit_type), own in together.items():
            units = tables.parts.of_type(unit_type)[places.group(ends.line)]
            at = np.flatnonzero((station == tables.stations.index[name]) & (units > 0))
            start, end = ints(bookings[each].start for each in own), ints(bookings[each].end for each in own)
            column, anchor = ends.column[at], ends.anchor[at]
            leaves = (ends.count[at] < 0) & ((work.serves[column] >= 0) | (work.empty[column] >= 0))
            moments = np.union1d(start, anchor[leaves])
            moments = moments[((start <= moments[:, None]) & (moments[:, None] < end)).any(axis=1)]

            since, until = np.sort([anchor, usage.reached[at]], axis=0)
            first, last = (
                np.searchsorted(moments, np.append(*times)) for times in ((start, since), (end, until))
            )
            row, rank = spread(last - first)
            steps = np.append(np.ones_like(start), -units[at] * np.abs(ends.count[at]))
            yield (
                Limits.of("booking", own[0], moments, 0.0, 1.0, 0.0),
                Uses(first[row] + rank, np.append(keeping[own], column)[row], steps[row]),
            )


def _binding(problem: Problem) -> list[Booking]:
    """The bookings, without the time before a vehicle is ready at its own station."""
    found = []
    for booking in problem.bookings:
        vehicle = problem.vehicle[booking.vehicle]
        start = max(booking.start, vehicle.ready if vehicle.station == booking.station else 0, 0)
        if start < booking.end:
            found.append(replace(booking, start=start))
    return found
