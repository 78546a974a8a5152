"""Each vehicle rests at its station, unpaid, until it is put to work. Coupled ones may be split first."""

from collections.abc import Iterator

import numpy as np

from rotplan.model.problem import formation_key
from rotplan.network.arrays import ints, spread
from rotplan.network.hyperarcs.splits import Kind, Mode, Options
from rotplan.network.layout import Layout
from rotplan.network.rule import Rule
from rotplan.network.timelines import vertices
from rotplan.network.timelines.columns import Columns, Ends, Role, Work


class Vehicles(Rule):
    def beside_runs(self, layout: Layout) -> Iterator[Columns]:
        tables, places, trains = layout.tables, layout.places, layout.tables.problem.standing_trains
        if not trains:
            return
        stations, column = tables.stations, np.arange(len(trains))
        station = ints(stations.index[train[0].station] for train in trains)
        ready = ints(max(train[0].ready, 0) for train in trains)
        group = ints(tables.parts.index[formation_key(each.unit_type for each in train)] for train in trains)
        own = places.line(places.add(station), group)
        places.standing = places.place(own).tolist()
        resting = places.add(np.arange(len(stations)))
        layout.resting.append(resting)

        # Where it would take up a siding, a vehicle must still be there: unless no plan has room for it.
        earns = np.where(stations.limited[station], tables.rule_price(), 0.0)
        layout.offset += float(earns.sum())
        yield Columns.open(Work.new(-earns, role=Role.VEHICLE, subject=column, most=1), own, 1, ready, ready)

        kinds = [Kind(Mode.NEVER), Kind(Mode.ANY)]
        options = Options.of(tables.parts, kinds, stations.coupling[station].astype(np.int64), group)
        train, rank = spread(options.count)
        option = options.first[train] + rank
        cuts, since = options.cuts[option], ready[train]
        free = since + stations.coupling_minutes[station[train]] * (cuts > 0)
        owner, _, part, count = options.shares_of(option)
        parts = Ends(
            owner, places.line(resting[station[train[owner]]], part), count, free[owner], since[owner]
        )
        whole = Ends.of(np.arange(len(train)), own[train], -1, since, since)
        yield Columns(
            Work.new(cuts * float(tables.problem.costs.uncoupling), start=since), Ends.join([whole, parts])
        )

        idle = vertices.heads(tables.period, parts)
        working = places.line(places.free[places.station(places.place(idle.line))], places.group(idle.line))
        work = Work.new(np.zeros(len(idle)), role=Role.BEGIN, start=idle.time)
        yield Columns.arcs(work, (idle.line, idle.time, idle.time), (working, idle.time, idle.time))
