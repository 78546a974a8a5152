"""Make a lifelike instance, as a folder that `rotplan run` takes.

    python -m benchmarks.generate big --runs 50000 --stations 450 --fleet single
    python -m benchmarks.generate ten --scale 10 --prices fleet
    python -m benchmarks.generate tight --fleet long --spare 0.02
    python -m benchmarks.generate dense --fleet metro

The fleets single, double and mixed work a regional railway of any size. The fleet long works a main line,
and metro a metro; each of those has its own stations, and is planned for a day. The fleet freight works
a month of dated trains, and heavy does so with some trains that need two locomotives.
"""

import argparse
from pathlib import Path
from typing import Literal, get_args

import numpy as np

from benchmarks.instances.freight import freight
from benchmarks.instances.main_line import main_line
from benchmarks.instances.metro import metro
from benchmarks.instances.regional import FORMATIONS, regional
from rotplan.model.problem import Period

__all__ = ["EXAMPLE_RUNS", "EXAMPLE_STATIONS", "FORMATIONS", "generate"]

Fleet = Literal["single", "double", "mixed", "long", "metro", "freight", "heavy"]
Prices = Literal["all", "fleet"]

EXAMPLE_RUNS = 1250
EXAMPLE_STATIONS = 11
USUAL_RUNS = {"long": 950, "metro": 420, "freight": 2500, "heavy": 2500}


def generate(
    folder: Path,
    *,
    runs: int | None = None,
    stations: int = EXAMPLE_STATIONS,
    fleet: Fleet = "mixed",
    period: Period = "week",
    prices: Prices = "all",
    spare: float = 0,
    seed: int = 0,
) -> Path:
    """Write an instance with exactly this many runs, and return the path of its config.

    ``stations`` and ``period`` are for a regional railway, and ``spare`` for a main line.
    """
    random = np.random.default_rng(seed)
    runs = USUAL_RUNS.get(fleet, EXAMPLE_RUNS) if runs is None else runs
    if fleet == "long":
        instance = main_line(runs, spare, random)
    elif fleet == "metro":
        instance = metro(runs, random)
    elif fleet in ("freight", "heavy"):
        instance = freight(runs, random, pairs=fleet == "heavy")
    else:
        instance = regional(runs, stations, fleet, period, random)
    return (instance.with_fleet_prices_only() if prices == "fleet" else instance).write(folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path, help="a new or empty folder")
    parser.add_argument("--scale", type=float, default=1, help="a multiple of the fleet's usual size")
    parser.add_argument("--runs", type=int, help="runs in one period; replaces what --scale gives")
    parser.add_argument("--stations", type=int, help="replaces what --scale gives")
    parser.add_argument("--fleet", choices=get_args(Fleet), default="mixed")
    parser.add_argument("--period", choices=["day", "week"], default="week")
    parser.add_argument("--prices", choices=get_args(Prices), default="all", help="fleet prices only units")
    parser.add_argument("--spare", type=float, default=0, help="the share to spare in a long fleet")
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    if given.folder.exists() and (given.folder.is_file() or any(given.folder.iterdir())):
        parser.error(f"{given.folder} is in use; name a new or empty folder")
    usual_runs = USUAL_RUNS.get(given.fleet, EXAMPLE_RUNS)
    runs = round(given.scale * usual_runs) if given.runs is None else given.runs
    stations = round(given.scale * EXAMPLE_STATIONS) if given.stations is None else given.stations
    try:
        config = generate(
            given.folder,
            runs=runs,
            stations=stations,
            fleet=given.fleet,
            period=given.period,
            prices=given.prices,
            spare=given.spare,
            seed=given.seed,
        )
    except ValueError as error:
        parser.error(str(error))
    print(config)


if __name__ == "__main__":
    main()
