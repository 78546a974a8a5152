"""A step in a planner's words."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby

from rotplan.model.plan import Violation
from rotplan.model.problem import Problem, Run, RunKey
from rotplan.model.wording import counted, number, sentence
from rotplan.ownplan.improvement.duties import Duty, Key, Start, next_runs, units_of
from rotplan.ownplan.improvement.moves import Move
from rotplan.ownplan.improvement.standing import OF_ROTATIONS, Mended
from rotplan.ownplan.improvement.walk import Taken

# More than this would not be read; `compare` lists them all.
MOST_NAMED, MOST_NAMED_WITH_NO_CHANGE = 60, 6

FAULTS = {
    "turn": "the short turn",
    "empty_run": "the empty run",
    "cycle": "the gap",
    "seats": "the lack of seats",
    "formation": "the formation",
    "length": "the train's length",
    "coupling": "the coupling",
    "yard": "the way through a yard",
    "through": "the through train",
    "required": "the required connection",
    "forbidden": "the forbidden connection",
    "locks": "the lock",
    "order": "the order of units",
    "timetable": "the times",
    "workshop": "a workshop visit",
    "tracks": "the lack of workshop tracks",
    "end_stock": "the end stock",
    "max_km": "a maintenance interval",
    "max_days": "a maintenance interval",
    "max_rotation_days": "the length of a rotation",
    "bookings": "a booking",
    "vehicles": "a vehicle's start",
}

SAME_TURN = "keep the turn, but change the empty runs or the wait after"

Days = tuple[int, ...]
# The words before and after a list, and an item in that list.
Clause = tuple[str, str, str]


def describe(problem: Problem, runs: dict[Key, Run], step: Taken) -> str:
    """``At Kingsferry, let 1003 turn into 1016 and 1005 into 1012 (Mon-Fri): saves 1 unit of S``."""
    move = step.move
    said: dict[Clause, set[int]] = defaultdict(set)
    for start in (key for key in move.old if isinstance(key, Start) and key.vehicles):
        said |= {clause: set() for clause in _first_work(problem, move.old[start], move.new[start])}
    touched = [key for key in move.touched if not isinstance(key, Start)]
    for key in sorted(touched, key=lambda key: runs[key].trip.departure if key in runs else -1):
        clauses = _clauses(problem, runs, key, move.old[key], move.new[key])
        for clause in clauses if move.changed else [(SAME_TURN, "", key[0])]:
            said[clause] |= set() if key[1] is None else {key[1]}
    most = MOST_NAMED if move.changed else MOST_NAMED_WITH_NO_CHANGE
    action = _in_full(problem, said) if len(said) <= most else _in_short(runs, move)
    action = action or "keep every turn, and plan the visits and the order of units anew"
    return f"{sentence(action)}: {_and(list(_gains(problem, step)), ', ')}"


def _in_full(problem: Problem, said: dict[Clause, set[int]]) -> str:
    parts: dict[Days, dict[tuple[str, str], list[str]]] = defaultdict(lambda: defaultdict(list))
    for (opening, closing, item), days in said.items():
        parts[tuple(sorted(days))][opening, closing].append(item)
    return ". ".join(
        sentence("; ".join(_phrase(*words, items) for words, items in parts[days].items()))
        + (f" ({_days(problem, days)})" if days else "")
        for days in sorted(parts)
    )


def _in_short(runs: dict[Key, Run], move: Move) -> str:
    changed = [key for key in move.touched if key in runs]
    stations = Counter(runs[key].trip.destination for key in changed)
    where = _and([station for station, _ in stations.most_common(3)])
    formations = sum(units_of(move.old[key]) != units_of(move.new[key]) for key in changed)
    turns = sum(next_runs(move.old[key]).keys() != next_runs(move.new[key]).keys() for key in changed)
    what = [counted(count, noun) for count, noun in ((turns, "turn"), (formations, "formation")) if count]
    most = "above all " * (len(stations) > 3)
    what = what or [f"the empty runs after {counted(len(changed), 'run')}"]
    return f"change {_and(what)} together, {most}at {where}"


def _clauses(problem: Problem, runs: dict[Key, Run], key: RunKey, old: Duty, new: Duty) -> Iterator[Clause]:
    trip, before, after = key[0], next_runs(old), next_runs(new)
    if not new:
        yield ("leave", "uncovered", trip) if key in runs else ("drop", "", trip)
        return
    if units_of(old) != units_of(new):
        instead = f" instead of {_formation(old)}" if old else ""
        yield "work" if old else "cover", f"with {_formation(new)}{instead}", trip
    if before.keys() != after.keys():
        station = new[0].legs[0].destination
        onward = [
            _onward(runs, station, run, units if len(after) > 1 else (), _its_day(problem, runs, key, run))
            for run, units in sorted(after.items(), key=lambda each: (each[0][0], each[0][1] or 0))
        ]
        does = (
            "end the work" if not onward else f"{'divide' if len(onward) > 1 else 'turn'} into {_and(onward)}"
        )
        yield f"at {station}, let", "", f"{trip} {does}"


def _first_work(problem: Problem, old: Duty, new: Duty) -> Iterator[Clause]:
    before, after = ({turn.way.vehicle: turn.way.after for turn in duty} for duty in (old, new))
    for vehicle in before | after:
        if (run := after.get(vehicle)) != before.get(vehicle):
            does = f"begin with {run[0]} on {problem.day_name(run[1] or 0)}" if run else "work no trip"
            yield "let", "", f"{vehicle} {does}"


def _its_day(problem: Problem, runs: dict[Key, Run], run: RunKey, following: RunKey) -> str:
    """Nothing for the first run of its trip to leave, which is the one that a reader expects."""
    if run not in runs or following[1] is None:
        return ""
    others = (runs[key] for day in range(problem.days) if (key := (following[0], day)) in runs)
    first = min(others, key=lambda each: (each.start - runs[run].end) % problem.minutes, default=None)
    return "" if first and first.key == following else f"of {problem.day_name(following[1])}"


def _formation(duty: Duty) -> str:
    return duty[0].legs[0].formation or "+".join(units_of(duty))


def _onward(runs: dict[Key, Run], station: str, run: RunKey, units: Iterable[str], day: str) -> str:
    origin = runs[run].trip.origin if run in runs else station
    notes = ["+".join(units), day, f"empty to {origin}" if origin != station else ""]
    return run[0] + (f" ({', '.join(filter(None, notes))})" if any(notes) else "")


def _phrase(opening: str, closing: str, items: list[str]) -> str:
    if all(" turn into " in item for item in items):
        items = items[:1] + [item.replace(" turn into ", " into ", 1) for item in items[1:]]
    return f"{opening} {_and(items)} {closing}".rstrip()


def _and(items: list[str], last: str = " and ") -> str:
    return last.join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def _days(problem: Problem, days: Days) -> str:
    words = []
    for _, pairs in groupby(enumerate(days), key=lambda pair: pair[1] - pair[0]):
        names = [problem.day_name(day) for _, day in pairs]
        words += [f"{names[0]}{' to ' if problem.dated else '-'}{names[-1]}"] if len(names) > 2 else names
    return ", ".join(words)


def _gains(problem: Problem, step: Taken) -> Iterator[str]:
    mended = list(dict.fromkeys(_mended(step, each) for each in step.mended))
    yield from mended[:4]
    if len(mended) > 4:
        yield f"mends {len(mended) - 4:,} more"
    names = dict.fromkeys([*problem.unit_type, *step.before.units])
    fewer = {name: step.before.units[name] - step.after.units[name] for name in names}
    saved = [f"{counted(count, 'unit')} of {name}" for name, count in fewer.items() if count > 0]
    needed = [f"{counted(-count, 'more unit')} of {name}" for name, count in fewer.items() if count < 0]
    if saved:
        yield f"saves {_and(saved)}"
    if needed:
        yield f"needs {_and(needed)}"
    if abs(step.saving) >= 0.005 and (needed or not saved or step.saving < 0):
        money = number(abs(step.saving) if abs(step.saving) < 100 else round(abs(step.saving)))
        yield f"saves {money}{' in all' * bool(needed)}" if step.saving > 0 else f"costs {money} more"


def _mended(step: Taken, mended: Mended) -> str:
    rule, subject = mended
    if rule == "uncovered":
        return f"covers {counted(len(step.before.uncovered - step.after.uncovered), 'more run')}"
    if not isinstance(subject, Violation):
        return f"eases the {'shortage of' if rule == 'available' else 'overfull sidings at'} {subject}"
    trips = list(dict.fromkeys(trip for trip, _ in subject.runs))
    trips = [] if rule in OF_ROTATIONS or rule == "bookings" else trips
    place = {1: " of {}", 2: " between {} and {}"}.get(len(trips), "").format(*trips)
    return f"mends {FAULTS[rule]}{place}" if rule in FAULTS else f"mends a broken {rule} rule"
