"""Time instances with the order of units beside the same ones without, and their LPs beside HiGHS's.

    python -m benchmarks.order DATA

DATA holds instances/ and feeds/. The targets are at most 3 times the time and memory, and an LP that is 10
times faster than HiGHS's. A time with order includes the plan without it, by which the order is priced.
"""

import argparse
import math
import multiprocessing
import statistics
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import rotplan
from benchmarks.instances.ordered import write_ordered
from benchmarks.lp import by_highs, by_hyperflow, median_seconds, peak_megabytes, print_table, versions
from rotplan.network import build
from rotplan.planning import compile_solver

REFERENCES = ("amtrak-day-ordered", "db-day-ordered")
# Long trains are searched to this gap, in percent: by itself that search goes on for minutes.
LONG_TRAINS_GAP = 5
# HiGHS is stopped once it has taken so many times as long.
MOST_TIMES = 12


class Measured(NamedTuple):
    seconds: float
    megabytes: float
    cost: float
    gap: float
    complete: bool


def planned(config: Path, order: bool, gap: float | None) -> Measured:
    """From the problem to the checked plan, in a process of its own so that the peak memory is its alone."""
    inputs = rotplan.load(config, {"solver": {"gap": gap}})
    compile_solver()
    began = time.perf_counter()
    plan = rotplan.solve(replace(inputs, problem=replace(inputs.problem, order=order)))
    return Measured(time.perf_counter() - began, peak_megabytes(), plan.cost, plan.gap, plan.complete)


def side_by_side(config: Path, gap: float | None = None) -> dict[str, str]:
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        free, ordered = (pool.apply(planned, (config, order, gap)) for order in (False, True))
    return {
        "cost": f"{ordered.cost:,.1f}" + ("" if ordered.complete else ", not complete"),
        "gap": f"{ordered.gap:.3%}",
        "above the plan without order": f"{ordered.cost / free.cost - 1:.1%}",
        "time": f"{ordered.seconds:.1f} s",
        "time without": f"{free.seconds:.1f} s",
        "times the time": f"{ordered.seconds / free.seconds:.1f}",
        "memory": f"{ordered.megabytes:,.0f} MB",
        "times the memory": f"{ordered.megabytes / free.megabytes:.1f}",
    }


def lp_beside_highs(config: Path) -> dict[str, str]:
    problem = rotplan.load(config).problem
    model, free = build(problem).model, build(replace(problem, order=False)).model
    solves = [by_hyperflow(model) for _ in range(3)]
    ours, optimum = statistics.median(each for each, _ in solves), solves[0][1].objective + model.offset
    theirs = limit = MOST_TIMES * ours
    for method in ("ipm", "simplex"):
        theirs = min(theirs, median_seconds(lambda: by_highs(model, method, theirs), optimum))  # noqa: B023
    at_least = "at least " * math.isclose(theirs, limit)
    return {
        "rows x columns": f"{model.graph.vertex_count:,} x {model.graph.hyperarc_count:,}",
        "times the columns": f"{len(model.cost) / len(free.cost):.1f}",
        "optimum": f"{optimum:,.4f}",
        "rotplan": f"{ours:.2f} s",
        "HiGHS's faster method": f"{at_least}{theirs:.2f} s",
        "times faster": f"{at_least}{theirs / ours:.1f}",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path, metavar="DATA")
    data = parser.parse_args().data
    configs = {name: data / "instances" / name / "config.yaml" for name in REFERENCES}
    long_trains, feed = data / "instances" / "septa-day-long", data / "feeds" / "septa-rail.zip"
    for path in (*configs.values(), long_trains, feed):
        if not path.exists():
            parser.error(f"{path} is missing")

    print(versions())
    compile_solver()
    lps, plans = {}, {}
    for name, config in configs.items():
        lps[name], plans[name] = lp_beside_highs(config), side_by_side(config)
        print(name, lps[name], plans[name], file=sys.stderr)
    with tempfile.TemporaryDirectory() as scratch:
        plans[long_trains.name] = side_by_side(
            write_ordered(long_trains, feed, Path(scratch)), LONG_TRAINS_GAP
        )
    print_table(lps)
    print_table(plans)


if __name__ == "__main__":
    main()
