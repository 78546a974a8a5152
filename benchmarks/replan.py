"""Move or cancel 1% of an instance's trips, and set planning again against planning afresh.

    python -m benchmarks.replan INSTANCES/db-day

The targets: at least 95% of the other turns kept, at most 1% dearer than a fresh plan, in at most half its
time. A turn is "other" if neither of its trips was touched. Times leave out reading and writing.
"""

import argparse
import random
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import rotplan
from rotplan.hyperflow import compile_kernels
from rotplan.whatif.choices import choices

MOVES = (-30, -20, -15, -10, -5, 5, 10, 15, 20, 30)


def disturb(inputs: rotplan.Input, share: float, seed: int) -> tuple[rotplan.Input, set[str]]:
    """Move half of the drawn trips by 5 to 30 minutes and cancel the others. Also return their ids."""
    draw, problem = random.Random(seed), inputs.problem
    connected = {trip for each in problem.connections for trip in (each.from_trip, each.to_trip)}
    ids = sorted({trip.id for trip in problem.trips} - connected)
    touched = draw.sample(ids, max(round(share * len(ids)), 1))
    moves = {trip: draw.choice(MOVES) for trip in touched[::2]}
    trips = []
    for trip in problem.trips:
        if trip.id in moves or trip.id not in touched:
            step = max(moves.get(trip.id, 0), -trip.departure)
            trips.append(replace(trip, departure=trip.departure + step, arrival=trip.arrival + step))
    return replace(inputs, problem=replace(problem, trips=tuple(trips))), set(touched)


def turns_kept(earlier: rotplan.Plan, later: rotplan.Plan, touched: set[str]) -> float:
    """The share of the earlier turns between untouched trips that the same units still make."""
    before, after = (
        {
            (run, following, units)
            for run, choice in choices(plan.rotations).items()
            for following, units in choice.turns.items()
            if run[0] not in touched and following[0] not in touched
        }
        for plan in (earlier, later)
    )
    return len(before & after) / len(before)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("instance", type=Path, help="a folder with a config.yaml, or a config")
    parser.add_argument("--seeds", type=int, default=3, help="how many different changes to try")
    parser.add_argument("--percent", type=float, default=1, help="how many of the trips to touch")
    parser.add_argument("--cpu", action="store_true", help="count CPU time, for a busy machine")
    given = parser.parse_args()
    clock = time.process_time if given.cpu else time.perf_counter

    def timed(plan: Callable[[], rotplan.Plan]) -> tuple[rotplan.Plan, float]:
        began = clock()
        return plan(), clock() - began

    compile_kernels()
    inputs = rotplan.load(given.instance / "config.yaml" if given.instance.is_dir() else given.instance)
    earlier = rotplan.solve(inputs)
    same = rotplan.replan(inputs, earlier).rotations == earlier.rotations
    print(f"Unchanged input gives {'the same' if same else 'ANOTHER'} plan.\n")
    print(
        "| seed | trips touched | other turns kept | by a fresh plan | cost above fresh "
        "| seconds | fresh | ratio | targets |"
    )
    print("|---" * 9 + "|")
    for seed in range(given.seeds):
        changed, touched = disturb(inputs, given.percent / 100, seed)
        fresh, fresh_seconds = timed(partial(rotplan.solve, changed))
        close, seconds = timed(partial(rotplan.replan, changed, earlier))
        kept, dearer, ratio = (
            turns_kept(earlier, close, touched),
            close.cost / fresh.cost - 1,
            seconds / fresh_seconds,
        )
        valid = not close.violations and len(close.uncovered) <= len(fresh.uncovered)
        met = valid and kept >= 0.95 and dearer <= 0.01 and ratio <= 0.5
        print(
            f"| {seed} | {len(touched)} | {kept:.1%} | {turns_kept(earlier, fresh, touched):.1%} "
            f"| {dearer:+.2%} | {seconds:.1f} | {fresh_seconds:.1f} "
            f"| {ratio:.2f} | {'met' if met else 'MISSED'} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
