"""Dated plans beside their yardsticks. Run nothing else meanwhile.

    python -m benchmarks.dates freight
    python -m benchmarks.dates failure INSTANCES/db-dates
    python -m benchmarks.dates long INSTANCES/db-week-double

freight: a generated month must end within 0.5% of its bound, in twice the time of its LP in HiGHS.
heavy: the same, with some trains that need two locomotives.
failure: planning again from a moment after a unit fails must take a fifth of a fresh run's time, and keep 98%
of the later turns. The fresh run is of the instance as it is, which is quicker than one with the failure.
long: 90 days of a week must end within 1%, in 3 GB and in 20 times that week's time.
Times leave out reading and writing.
"""

import argparse
import math
import multiprocessing
import random
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from pathlib import Path

import rotplan
from benchmarks.generate import Fleet, generate
from benchmarks.lp import by_highs, peak_megabytes, print_table, versions
from rotplan.hyperflow import compile_kernels
from rotplan.model.dated import Booking, Vehicle
from rotplan.model.problem import DAY
from rotplan.model.wording import clock
from rotplan.network import build
from rotplan.roster import fresh_names
from rotplan.whatif.choices import choices

Row = dict[str, str]
FREIGHT_TRAINS, LONG_DAYS = 2500, 90
FAILS_AT = 2 * DAY + 14 * 60 + 30


def timed(plan: Callable[[], rotplan.Plan]) -> tuple[rotplan.Plan, float]:
    began = time.perf_counter()
    return plan(), time.perf_counter() - began


def gap(plan: rotplan.Plan) -> str:
    return f"{plan.gap:.2%}" + ("" if plan.complete else ", not complete")


def freight(fleet: Fleet, time_limit: float | None) -> dict[str, Row]:
    with tempfile.TemporaryDirectory() as scratch:
        config = generate(Path(scratch, "freight"), runs=FREIGHT_TRAINS, fleet=fleet)
        inputs = rotplan.load(config, {"solver": {"gap": 0.5, "time_limit": time_limit}})
    plan, seconds = timed(partial(rotplan.solve, inputs))
    model = build(inputs.problem).model
    peer, optimum = by_highs(model, "ipm", time_limit or math.inf)
    peer = min(peer, by_highs(model, "simplex", peer)[0])
    row = {
        "above the bound": gap(plan),
        "LP": f"{plan.lp.seconds:.1f} s",
        "all": f"{seconds:.1f} s",
        "LP in HiGHS": ("over " if optimum is None else "") + f"{peer:.1f} s",
        "ratio": f"{seconds / peer:.2f}",
    }
    return {fleet: row}


def with_vehicles(plan: rotplan.Plan, spares: int) -> rotplan.Plan:
    """Each unit is a vehicle that stands where it begins, and each type has so many more at its main base."""
    first_of: dict[str, str] = {}
    sizes = Counter(rotation.legs[0].train for rotation in plan.rotations)
    vehicles, rotations = [], []
    for number, rotation in enumerate(plan.rotations, 1):
        leg, name = rotation.legs[0], f"V{number}"
        coupled = first_of.setdefault(leg.train, name) if sizes[leg.train] > 1 else None
        vehicles.append(Vehicle(name, rotation.unit_type, leg.origin, coupled_to=coupled))
        rotations.append(replace(rotation, vehicle=name))
    for kind in dict.fromkeys(each.unit_type for each in vehicles):
        base = Counter(each.station for each in vehicles if each.unit_type == kind).most_common(1)[0][0]
        vehicles += [Vehicle(f"Spare {kind} {number + 1}", kind, base) for number in range(spares)]
    problem = replace(plan.problem, vehicles=tuple(vehicles))
    return replace(plan, problem=problem, rotations=fresh_names(problem, rotations))


def defect(plan: rotplan.Plan, seed: int, days: int = 2) -> Booking:
    """A unit that is working a train is taken out of service where that ends."""
    working = [
        Booking(rotation.vehicle or "", leg.destination, leg.end, leg.end + days * DAY)
        for rotation in plan.rotations
        for leg in rotation.legs
        if leg.kind == "trip" and leg.start < FAILS_AT < leg.end
    ]
    return random.Random(seed).choice(working)


def later_turns(plan: rotplan.Plan) -> Iterator[tuple]:
    later = {run.key for run in plan.problem.runs if run.start >= FAILS_AT}
    for run, choice in choices(plan.rotations, dated=True).items():
        yield from ((run, to, units) for to, units in choice.turns.items() if to in later)


def failure(config: Path, seeds: int, days: int, again: bool) -> dict[str, Row]:
    inputs, rows = rotplan.load(config), {}
    fresh, fresh_seconds = timed(partial(rotplan.solve, inputs))
    for spares, seed in ((spares, seed) for spares in (1, 0) for seed in range(seeds)):
        earlier = with_vehicles(fresh, spares)
        failed = replace(inputs, problem=replace(earlier.problem, bookings=(defect(earlier, seed, days),)))
        moment = clock(failed.problem, FAILS_AT)
        plan, seconds = timed(partial(rotplan.replan, failed, earlier, from_moment=moment))
        if again:
            fresh_seconds = timed(partial(rotplan.solve, failed))[1]
        turns = set(later_turns(earlier))
        rows[f"seed {seed}, {'a' if spares else 'no'} spare"] = {
            "later turns kept": f"{len(turns.intersection(later_turns(plan))) / len(turns):.1%}",
            "dearer": f"{plan.cost / earlier.cost - 1:.2%}",
            "above the bound": gap(plan),
            "time": f"{seconds:.1f} s",
            "fresh": f"{fresh_seconds:.1f} s",
            "ratio": f"{seconds / fresh_seconds:.2f}",
        }
    return rows


def in_its_own_process(config: Path, settings: dict) -> tuple[float, Row]:
    compile_kernels()
    plan, seconds = timed(partial(rotplan.solve, rotplan.load(config, settings)))
    return seconds, {
        "runs": f"{len(plan.problem.runs):,}",
        "above the bound": gap(plan),
        "time": f"{seconds:.0f} s",
        "peak memory": f"{peak_megabytes():,.0f} MB",
    }


def long(config: Path) -> dict[str, Row]:
    first, found = date(2027, 1, 4), {}
    dates = {"period": "dates", "horizon": {"from": first, "to": first + timedelta(LONG_DAYS - 1)}}
    for name, settings in (("a week", {}), (f"{LONG_DAYS} days", dates)):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            found[name] = pool.apply(in_its_own_process, (config, settings))
    week = found["a week"][0]
    return {name: row | {"ratio": f"{seconds / week:.1f}"} for name, (seconds, row) in found.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("case", choices=("freight", "heavy", "failure", "long"))
    parser.add_argument("instance", type=Path, nargs="?", help="a folder with a config.yaml")
    parser.add_argument("--seeds", type=int, default=3, help="how many different units fail")
    parser.add_argument("--out-days", type=int, default=2, help="for how long the unit is out of service")
    parser.add_argument("--fresh-again", action="store_true", help="time a fresh run with each failure")
    parser.add_argument("--time-limit", type=float, help="in seconds, for each solver of a freight month")
    given = parser.parse_args()
    if given.case in ("failure", "long") and not (
        given.instance and (given.instance / "config.yaml").is_file()
    ):
        parser.error("name a folder with a config.yaml")
    print(versions())
    compile_kernels()
    if given.case in ("freight", "heavy"):
        print_table(freight(given.case, given.time_limit))
    elif given.case == "failure":
        print_table(failure(given.instance / "config.yaml", given.seeds, given.out_days, given.fresh_again))
    else:
        print_table(long(given.instance / "config.yaml"))


if __name__ == "__main__":
    main()
