"""Made-up vehicles, which take over at the end of a stretch the work of those that are still out of service.

With too few units some tail would have none. A *stand-in* appears wherever one is missed least, and the next
stretch, which begins before that, shares out its work.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from rotplan.model.dated import Vehicle
from rotplan.model.problem import EmptyRun, Problem, Station
from rotplan.whatif.again.lead_ins import MARK

ANYWHERE = f"{MARK}anywhere"


def with_stand_ins(
    stretch: Problem, unit_types: Sequence[str], stations: Iterable[str], until: int
) -> Problem:
    """One of each type, in time to join a train that leaves one of the stations at ``until``."""
    if not unit_types:
        return stretch
    ready = until - 1 - 2 * max(each.coupling_minutes for each in stretch.stations)
    vehicles = (Vehicle(f"{ANYWHERE}{at}", kind, ANYWHERE, ready) for at, kind in enumerate(unit_types))
    more = Counter(unit_types)
    return replace(
        stretch,
        unit_types=tuple(
            each if each.available is None else replace(each, available=each.available + more[each.name])
            for each in stretch.unit_types
        ),
        stations=(*stretch.stations, Station(ANYWHERE)),
        empty_runs=(*stretch.empty_runs, *(EmptyRun(ANYWHERE, name, 1) for name in dict.fromkeys(stations))),
        vehicles=(*stretch.vehicles, *vehicles),
    )
