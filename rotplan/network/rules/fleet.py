"""No more units of a type are used than are available: those that are paid for."""

from collections.abc import Iterator

import numpy as np

from rotplan.network.arrays import floats, ints
from rotplan.network.limits import Limits, Usage, Uses
from rotplan.network.rule import Rule


class Fleet(Rule):
    def limits(self, usage: Usage) -> Iterator[tuple[Limits, Uses]]:
        types, crossings = usage.tables.problem.unit_types, usage.crossings
        limited = ints(index for index, each in enumerate(types) if each.available is not None)
        size = floats(types[index].available for index in limited)
        of_type = np.zeros((len(usage.tables.parts.keys), len(limited)), np.int64)
        for at, index in enumerate(limited):
            of_type[:, at] = usage.tables.parts.of_type(types[index].name)
        units = of_type[crossings.group] * crossings.count[:, None]
        row, limit = np.nonzero(units)
        yield (
            Limits.of("fleet", limited, 0, size, 1.0, 0.0),
            Uses(limit, crossings.column[row], units[row, limit]),
        )
