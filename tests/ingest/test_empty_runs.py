import random

import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path

from rotplan.ingest.empty_runs import derive_empty_runs
from rotplan.model.problem import EmptyRun, Trip
from tests.ingest.inputs import HEADER, read

LINE = f"{HEADER},km\n1,A,06:00,B,06:50,40\n2,A,07:00,B,07:30,40\n3,B,08:00,C,08:20,15\n"


@pytest.mark.parametrize("config", ["empty_runs: from_timetable", "  empty_runs: from_timetable"])
def test_from_timetable(tmp_path, config):
    ways = [("A", "B", 30, 40), ("B", "C", 20, 15), ("A", "C", 50, 55)]
    expected = {EmptyRun(*ends, minutes, km) for a, b, minutes, km in ways for ends in ((a, b), (b, a))}
    assert set(read(tmp_path, config, trips=LINE).problem.empty_runs) == expected


def test_listed_runs_come_before_derived_ones(tmp_path):
    problem = read(
        tmp_path, "empty_runs: from_timetable", trips=LINE, empty_runs="from,to,minutes\nC,A,99"
    ).problem
    assert len(problem.empty_runs) == 6 and EmptyRun("C", "A", 99) in problem.empty_runs


def test_a_long_one_way_chain_has_a_way_back():
    trips = [Trip(str(n), f"S{n}", 0, f"S{n + 1}", 10) for n in range(100)]
    assert EmptyRun("S100", "S0", 1000) in derive_empty_runs(trips)


def test_a_large_network_stays_sparse_and_takes_shortest_times():
    rng, size = random.Random(1), 300
    pairs = {(n, rng.randrange(n)) for n in range(1, size) for _ in range(2)}
    trips = [Trip(f"{a}-{b}", str(a), 0, str(b), rng.randint(5, 90)) for a, b in sorted(pairs)]
    graph = np.zeros((size, size))
    for trip in trips:
        graph[int(trip.origin), int(trip.destination)] = trip.arrival
    shortest = shortest_path(graph, directed=False)
    runs = {(int(run.origin), int(run.destination)): run.minutes for run in derive_empty_runs(trips)}
    assert len(runs) < 30 * size and all((b, a) in runs for a, b in pairs)
    assert all(minutes == (graph[a, b] or graph[b, a] or shortest[a, b]) for (a, b), minutes in runs.items())
