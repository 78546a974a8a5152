"""A plan written as a table of diagrams, in our sheet or in the planner's own, reads back as that plan."""

import random
from collections import defaultdict
from dataclasses import replace

import openpyxl
import pytest

from rotplan.ingest import load, read_diagrams
from rotplan.model.diagrams import locks_of
from rotplan.model.plan import Leg, Plan, Rotation
from rotplan.model.problem import DAY, Lock
from rotplan.report import diagrams_of, write_marked_copy
from rotplan.report.text import clock, day_ranges
from rotplan.report.views.overview import Overview
from rotplan.report.workbook import write_workbook
from tests.report.plans import LP, leg_of, renamed

TRIPS = {
    "101": "Mon-Sun",
    "102": "Mon-Fri",
    "=103": "Mon-Sat",
    "0104": "Mon-Sun",
    "IC 5": "Fri Sun",
    "106": "Mon-Fri",
}
PERIODS = {
    "day": {"period": "day"},
    "week": {"period": "week"},
    "dates": {"period": "dates", "horizon": {"from": "2027-03-24", "to": "2027-03-29"}},
}
FORMS = ("rows", "across", "cell", "trips")


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("diagrams")
    trips = [f"{trip},A,{6 + at}:00,B,{6 + at}:30,{days}" for at, (trip, days) in enumerate(TRIPS.items())]
    (folder / "trips.csv").write_text("\n".join(["trip,from,departure,to,arrival,days", *trips]))
    (folder / "unit_types.csv").write_text("unit_type,seats,cost_per_day\nS,100,1\nL,200,2")
    tables = {name: str(folder / f"{name}.csv") for name in ("trips", "unit_types")}
    return {name: load(config | {"input": tables}) for name, config in PERIODS.items()}


def random_plan(problem, seed, visits=True):
    """Three units of type S and one of type L, with much the same work on each day."""
    dice, legs = random.Random(seed), defaultdict(list)
    usual = {trip: dice.sample(range(4), dice.choice([1, 1, 2])) for trip in TRIPS}
    for run in sorted(problem.runs, key=lambda run: run.start):
        for unit in usual[run.trip.id] if dice.random() < 0.9 else dice.sample(range(4), dice.randrange(3)):
            legs[unit].append(leg_of(run, "S"))
    for unit in dice.sample(sorted(legs), 2 * visits):
        start = dice.choice(legs[unit]).start // DAY * DAY + 22 * 60
        legs[unit].append(Leg("maintenance", f"V{unit}", "A", "A", start, start + 180))
    chains = [[unit] for unit in range(4)] if problem.dated or seed % 2 else [[1, 0], [2], [3]]
    rotations = []
    for chain in chains:
        names = [
            f"{(unit + (day > 3) * seed) % 3 + 1 if unit < 3 else 'L1'}"
            for unit in chain
            for day in range(problem.days)
        ]
        own = [
            replace(leg, start=leg.start + shift, end=leg.end + shift)
            for lap, unit in enumerate(chain)
            for shift in [lap * problem.minutes]
            for leg in sorted(legs[unit], key=lambda leg: leg.start)
        ]
        own = [replace(leg, diagram=leg.trip and names[leg.start // DAY]) for leg in own]
        if own and own[0].start < problem.minutes:
            rotations.append(Rotation("L" if 3 in chain else "S", len(chain), tuple(own), tuple(names)))
    return Plan(problem, LP, 0, tuple(rotations))


def meaning(diagrams, problem, links=True):
    """Each diagram that has work, with the next one that has any."""
    known = {(each.name, each.day): each for each in diagrams.diagrams}

    def following(diagram):
        wait = diagram.days_later
        while (diagram := known.get((diagram.next, diagram.next_day(problem)))) is not None:
            if diagram.entries or diagram.visits:
                return diagram.name, wait
            wait += diagram.days_later
        return None

    return {
        key: [entry.run.key for entry in each.entries]
        + [each.unit_type, each.visits, following(each)] * links
        for key, each in known.items()
        if each.entries or each.visits
    }


def typed_rows(plan, form):
    """As a planner might type a plan: alike days in one row, and no word of visits or of what follows."""
    problem, rows = plan.problem, defaultdict(list)
    diagrams = [each for each in diagrams_of(plan).diagrams if each.entries]
    if form == "trips":
        header = ["trip", "from", "departure", "to", "arrival", "diagram"]
        for run in problem.runs:
            names = "+".join(d.name for d in diagrams if run in [entry.run for entry in d.entries])
            trip = run.trip
            rows[trip.id, "A", clock(trip.departure), "B", clock(trip.arrival), names].append(run.day)
    else:
        header = ["diagram", "unit_type", *(["trip 1", "trip 2", "trip 3"] if form == "across" else ["trip"])]
        for diagram in diagrams:
            trips = [entry.run.trip.id for entry in diagram.entries]
            across = [*trips[:2], ", ".join(trips[2:]), ""][:3]
            cells = {"rows": [[trip] for trip in trips], "across": [across], "cell": [["; ".join(trips)]]}
            for own in cells[form]:
                rows[diagram.name, diagram.unit_type, *own].append(diagram.day)
    if problem.period == "day":
        return [header, *map(list, rows)]
    if problem.dated:
        dated = ([problem.horizon.date(day), *row] for row, days in rows.items() for day in days)
        return [["date", *header], *dated]
    return [["days", *header], *([day_ranges(tuple(days)), *row] for row, days in rows.items())]


def save(rows, path):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
        for cell in book.active[book.active.max_row]:
            cell.data_type = "s" if cell.data_type == "f" else cell.data_type
    book.save(path)
    return str(path)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("period", PERIODS)
def test_the_sheet_diagrams_reads_back_without_a_warning(inputs, period, seed, tmp_path):
    problem = inputs[period].problem
    plan = random_plan(problem, seed)
    first = plan.rotations[0].legs[0]
    lock = Lock((first.trip, first.day), "S")
    write_workbook(Overview(replace(plan, problem=replace(problem, locks=(lock,)))), tmp_path / "plan.xlsx")
    found = read_diagrams(str(tmp_path / "plan.xlsx"), inputs[period])
    assert meaning(found, problem) == meaning(diagrams_of(plan), problem)
    assert [replace(each, source="") for each in locks_of(found)] == [lock]
    assert not found.warnings


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("period", PERIODS)
def test_a_marked_copy_reads_back_as_the_new_plan(inputs, period, form, seed, tmp_path):
    problem, links = inputs[period].problem, form != "trips"
    old, new = random_plan(problem, seed, links), random_plan(problem, seed + 101, links)
    rows = typed_rows(old, form)
    if form == "trips":
        problem = replace(problem, unit_types=problem.unit_types[:1])
    given = replace(inputs[period], problem=problem)
    path = save(rows, tmp_path / "own.xlsx")
    # The second time, the table has the columns and rows that the first has added.
    for number, plan in enumerate((new, old)):
        copy = tmp_path / f"copy{number}.xlsx"
        write_marked_copy(plan, read_diagrams(path, given), copy)
        found = read_diagrams(path := str(copy), given)
        assert meaning(found, problem, links) == meaning(diagrams_of(plan), problem, links)
        assert not found.warnings


@pytest.mark.parametrize("habit", ["blocks", "two parts"])
def test_names_that_head_blocks_or_take_two_columns_are_copied_too(inputs, habit, tmp_path):
    given = inputs["day"]
    old, new = (random_plan(given.problem, seed, visits=False) for seed in (1, 3))
    header, *rows = typed_rows(old, "rows")
    if habit == "blocks":
        rows = [[None, *row[1:]] if at and rows[at - 1][0] == row[0] else row for at, row in enumerate(rows)]
    else:
        header, rows = ["Umlauf", "Plantag", *header[1:]], [[row[0], 1, *row[1:]] for row in rows]
        new = renamed(new, {name: f"{name}/1" for name in ("1", "2", "3", "L1")})
    typed = read_diagrams(save([header, *rows], tmp_path / "own.xlsx"), given)
    assert typed.layout.ditto_columns or typed.layout.two_part_names
    write_marked_copy(new, typed, tmp_path / "copy.xlsx")
    found = read_diagrams(str(tmp_path / "copy.xlsx"), given)
    assert meaning(found, given.problem) == meaning(diagrams_of(new), given.problem)
