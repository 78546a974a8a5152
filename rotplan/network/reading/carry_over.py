"""Carries a solution over to the network of a slightly different problem, as a place to start from."""

import numpy as np

from rotplan.network.arrays import Floats, Ints, hashed, ints, lookup, starts
from rotplan.network.flow_model import FlowModel
from rotplan.network.network import Network
from rotplan.network.timelines.grid import Grid
from rotplan.network.timelines.vertices import with_waits

MOST_STEPS = 3


def carry_over(old: Network, flow: Floats, potential: Floats, new: Network) -> tuple[Floats, Floats]:
    """Estimate the flow and potentials of ``new`` from those of ``old``. Neither need be feasible.

    The two problems must list the same runs, stations and formations. Times and preferences may differ.
    """
    shapes = [
        (len(each.tables.runs), each.tables.stations.index, each.tables.parts.keys) for each in (old, new)
    ]
    if shapes[0] != shapes[1]:
        raise ValueError(
            "a solution carries over only to a problem with the same runs, stations and formations"
        )
    return _flow(old, flow, new), _potential(old, potential, new)


def _flow(old: Network, flow: Floats, new: Network) -> Floats:
    """A column's flow goes to those of its kind that are nearest in time. Waits and slacks follow."""
    period, model = new.tables.period, new.model
    kinds, column = _kinds(old, new)
    names, kind = np.unique(kinds, return_inverse=True)
    grid = Grid(period, kind, new.work.start[column])
    taker, own_point = column, grid.find(kind, new.work.start[column], True)[0]

    kinds, column = _kinds(old, old)
    kind = lookup(names, kinds)
    known = (kind >= 0) & (flow[column] != 0)
    point, _ = grid.nearest(kind[known], old.work.start[column[known]])
    carried = np.zeros(len(model.cost))
    carried[taker] = (np.bincount(point, flow[column[known]], len(grid)) / np.bincount(own_point))[own_point]

    vertices = new.vertices
    excess = model.graph.incidence @ carried - model.demand
    if len(vertices):
        stock = np.cumsum(excess[: len(vertices)])
        stock -= np.repeat(np.minimum.reduceat(stock, starts(vertices.sizes)), vertices.sizes)
        carried[new.waits] = stock[with_waits(vertices, new.problem.dated)]
    carried[new.slacks] = np.maximum(-excess[model.limit_vertices], 0)
    return np.minimum(carried, model.capacity)


def _kinds(old: Network, network: Network) -> tuple[Ints, Ints]:
    """A hash of all but the time of each column that is no wait or slack, and that column."""
    work, ends = network.work, network.ends
    kinds = hashed(np.maximum(work.run, work.serves), work.bound_only)
    np.add.at(
        kinds,
        ends.column,
        hashed(_lasting(network, ends.line), _loads_in(old, network, ends.line), ends.count > 0) * ends.count,
    )
    described = work.run >= 0
    described[ends.column] = True
    return kinds[described], np.flatnonzero(described)


def _lasting(network: Network, line: Ints) -> Ints:
    """Number places alike in both networks: by station, with one place for all but its own two."""
    places, own = network.places, 2 * len(network.tables.stations)
    place = places.place(line)
    return np.where(place < own, place, own + places.station(place))


def _loads_in(old: Network, network: Network, line: Ints) -> Ints:
    """The old network's number for what each of these timelines carries, or else for its group."""
    number = {load: index for index, load in enumerate(old.places.loads)}
    return ints(number.get(load, load.group) for load in network.places.loads)[network.places.load(line)]


def _potential(old: Network, potential: Floats, new: Network) -> Floats:
    """A vertex is worth what the nearest one of its timeline was. The rest follow from their neighbours."""
    vertices, model = new.vertices, new.model
    load = _loads_in(old, new, vertices.line)
    line = old.places.line(new.places.place(vertices.line), load)
    shared = old.vertices.count(line) > 0
    if old.places.stations != new.places.stations:
        shared &= new.places.place(vertices.line) < 2 * len(new.tables.stations)
    carried = np.full(len(model.demand), np.nan)
    carried[np.flatnonzero(shared)] = old.worth(
        potential, *old.vertices.nearest(line[shared], vertices.time[shared])
    )
    choosing, chose = model.choice_vertex >= 0, old.model.choice_vertex
    duals = np.where(chose >= 0, np.append(potential, 0)[chose], old.run_duals(potential))
    carried[model.choice_vertex[choosing]] = duals[choosing]
    limits = dict(zip(old.limits.names(), potential[old.model.limit_vertices].tolist(), strict=True))
    carried[model.limit_vertices] = [limits.get(name, 0.0) for name in new.limits.names()]
    for _ in range(MOST_STEPS):
        if np.isnan(carried).any():
            _fill_in(new.model, carried)
    return np.nan_to_num(carried)


def _fill_in(model: FlowModel, potential: Floats) -> None:
    """Price the only unknown vertex of a column: by the cheapest way in, or else by the best way out."""
    entries, unknown = model.graph.incidence.tocoo(), np.isnan(potential)
    open_ends = np.bincount(entries.col, unknown[entries.row], len(model.cost))
    earns_penalty = (model.run >= 0) & (np.append(model.choice_vertex, 0)[model.run] < 0)
    at = unknown[entries.row] & ((open_ends == 1) & ~earns_penalty)[entries.col]
    vertex, count = entries.row[at], entries.data[at]
    value = (model.cost - model.graph.incidence.T @ np.nan_to_num(potential))[entries.col[at]] / count
    np.fmax.at(potential, vertex[count < 0], value[count < 0])
    potential[vertex[count > 0]] = np.nan
    np.fmin.at(potential, vertex[count > 0], value[count > 0])
