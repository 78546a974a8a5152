"""Time instances with the order of units beside the same ones without, and their LPs beside HiGHS's.

    python -m benchmarks.order DATA

DATA holds instances/ and feeds/. The targets are at most 3 times the time and memory, and an LP that is 10
times faster than HiGHS's. Each run is in a process of its own, and has three times: from files to reports,
the planning alone, and that less the second plan by which the order is priced.
"""

import argparse
import math
import multiprocessing
import statistics
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import rotplan
from benchmarks.instances.ordered import write_ordered
from benchmarks.lp import (
    Stopwatch,
    by_highs,
    by_hyperflow,
    median_seconds,
    peak_megabytes,
    print_table,
    versions,
)
from rotplan.network import build
from rotplan.planning import compile_solver

# With how many seeds. The time for a proof varies by half from one to the next.
REFERENCES = {"amtrak-day-ordered": 5, "db-day-ordered": 1}
# Long trains are searched to this gap, in percent: by itself that search goes on for minutes.
LONG_TRAINS_GAP = 5
# HiGHS is stopped once it has taken so many times as long.
MOST_TIMES = 15


class Measured(NamedTuple):
    seconds: float
    planning: float
    unpriced: float
    megabytes: float
    cost: float
    gap: float
    complete: bool


def planned(config: Path, order: bool, gap: float | None, seed: int) -> Measured:
    watch = Stopwatch()
    with tempfile.TemporaryDirectory() as out:
        settings = {"order": order, "solver": {"gap": gap, "seed": seed}}
        plan = rotplan.run(config, out, overrides=settings, progress=watch).plan
        watch.stage("")
    seconds = sum(watch.seconds.values())
    planning = seconds - watch.of("Reading", "Loading", "Writing")
    unpriced = planning - watch.of("Planning")
    return Measured(seconds, planning, unpriced, peak_megabytes(), plan.cost, plan.gap, plan.complete)


def side_by_side(config: Path, gap: float | None, seeds: int) -> dict[str, str]:
    """The dearest plan with order, and the mean of each measure."""
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        pairs = [
            [pool.apply(planned, (config, order, gap, seed)) for order in (False, True)]
            for seed in range(seeds)
        ]

    def beside(measure: str, unit: str) -> str:
        free, ordered = (statistics.fmean(getattr(pair[at], measure) for pair in pairs) for at in (0, 1))
        return f"{ordered:,.1f} against {free:,.1f} {unit}: {ordered / free:.1f}"

    worst = max((ordered for _, ordered in pairs), key=lambda each: each.cost)
    return {
        "cost": f"{worst.cost:,.1f}" + ("" if worst.complete else ", not complete"),
        "gap": f"{worst.gap:.3%}",
        "files to reports": beside("seconds", "s"),
        "planning": beside("planning", "s"),
        "less pricing": beside("unpriced", "s"),
        "memory": beside("megabytes", "MB"),
    }


def lp_beside_highs(config: Path) -> dict[str, str]:
    problem = rotplan.load(config).problem
    model, free = build(problem).model, build(replace(problem, order=False)).model
    solves = [by_hyperflow(model) for _ in range(5)]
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
        lps[name], plans[name] = lp_beside_highs(config), side_by_side(config, None, REFERENCES[name])
        print(name, lps[name], plans[name], file=sys.stderr)
    with tempfile.TemporaryDirectory() as scratch:
        plans[long_trains.name] = side_by_side(
            write_ordered(long_trains, feed, Path(scratch)), LONG_TRAINS_GAP, 1
        )
    print_table(lps)
    print_table(plans)


if __name__ == "__main__":
    main()
