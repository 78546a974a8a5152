"""A month of freight trains on their own dates, with five classes of locomotive and light runs everywhere."""

from datetime import date, timedelta
from itertools import permutations

import numpy as np

from benchmarks.instances.tables import Instance, UnitType, clock, table

FIRST, DAYS = date(2027, 3, 1), 30
STATIONS = 80
SIDE_KM, DETOUR = 650, 1.2
LOADED_KM_A_MINUTE, LIGHT_KM_A_MINUTE = 0.9, 1.3
# Seats stand for the tonnes that a class can haul.
CLASSES = {
    "D1": UnitType(1100, 16, 900, 2.4),
    "D2": UnitType(1800, 21, 1350, 3.1),
    "E1": UnitType(1400, 19, 1000, 1.3),
    "E2": UnitType(2000, 19, 1400, 1.6),
    "H": UnitType(1700, 23, 1900, 2.0),
}
# The fleet of each class, for each 1,000 trains. The cheap ones run short.
FLEET = {"D1": 5, "D2": 5, "E1": 9, "E2": 8, "H": 8}
PAIRS = ("D1", "E1", "E2")
UNWIRED_SHARE = 0.15


def freight(runs: int, random: np.random.Generator, *, pairs: bool = False) -> Instance:
    """With ``pairs`` some trains are so heavy that they need two locomotives."""
    if runs < 1:
        raise ValueError("an instance needs at least 1 run")
    names = [f"Yard {number + 1}" for number in range(STATIONS)]
    position = random.random((STATIONS, 2)) * SIDE_KM
    km = np.rint(DETOUR * np.linalg.norm(position[:, None] - position, axis=2) + 5).astype(int)
    size = random.lognormal(0, 0.9, STATIONS)
    wired = random.random(STATIONS) > UNWIRED_SHARE
    pull = np.outer(size, size) * np.exp(-km / 300) * (km > 40)
    formations = [[name] for name in CLASSES] + [[name, name] for name in PAIRS if pairs]
    unwired = " ".join("".join(units) for units in formations if not units[0].startswith("E"))

    heaviest = 3400 if pairs else 1800
    trips: list[tuple] = []
    while len(trips) < runs:
        # A flow of goods has loaded trains one way on some dates, and often lighter ones back.
        way = divmod(int(random.choice(STATIONS**2, p=pull.ravel() / pull.sum())), STATIONS)
        tonnes, usual = min(random.lognormal(7.25, 0.35), heaviest), int(random.integers(24 * 60))
        minutes, returns = round(km[way] / LOADED_KM_A_MINUTE) + 20, random.random() < 0.6
        for day in random.choice(DAYS, int(random.integers(1, 12)), replace=False).tolist():
            start = day * 24 * 60 + usual + int(random.integers(90))
            back = (way[::-1], start + minutes + int(random.integers(180, 900)), 0.45 * tonnes)
            for (origin, destination), time, load in ((way, start, tonnes), back)[: 1 + returns]:
                on, departure = FIRST + timedelta(time // (24 * 60) % DAYS), time % (24 * 60)
                ends = names[origin], clock(departure), names[destination], clock(departure + minutes)
                allowed = "" if wired[list(way)].all() else unwired
                trips.append((40_000 + len(trips), on, *ends, km[way], round(load, -1), allowed))
    tables = {
        "trips": table("trip date from departure to arrival km seats formations", trips[:runs]),
        "stations": table(
            "station turn_minutes coupling coupling_minutes", ((n, 30, "yes", 15) for n in names)
        ),
        "empty_runs": table(
            "from to minutes km",
            (
                (names[a], names[b], round(km[a, b] / LIGHT_KM_A_MINUTE) + 10, km[a, b])
                for a, b in permutations(range(STATIONS), 2)
            ),
        ),
    }
    costs = {"empty_train_km": 4, "coupling": 60, "uncoupling": 40, "uncovered_trip": 200_000}
    available = {name: max(round(count * runs / 1000), 2) for name, count in FLEET.items()}
    return Instance(
        "dates", CLASSES, formations, tables, costs, available, (FIRST, FIRST + timedelta(DAYS - 1))
    )
