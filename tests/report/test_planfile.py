import copy
import json
import math
import random
import tarfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from rotplan.model.order import Course
from rotplan.model.plan import Leg, Provenance, RunValue, Uncovered
from rotplan.model.problem import DAY, Connection, EmptyRun, Lock
from rotplan.report import PlanFileError, read_outline, rechecking, write_reports
from rotplan.report.planfile import read_plan, write_plan
from tests.report.plans import dated_plan, empty_plan, full_plan, hostile_plan, relaxed_plan, typed_plan

STORED = Path(__file__).with_name("format-1.json")


def plan_with_every_field():
    """A dated plan with all that an own plan and the order of units add."""
    plan, steps = dated_plan(), typed_plan()
    problem, (first, second) = plan.problem, plan.rotations
    empty = Leg("empty", "E1", "Aue", "Yard", 4400, 4410, 3, "M", None, None, None, 1, 2, Course("b", "b", 1))
    legs = (*(replace(leg, diagram=f"D{leg.day}") for leg in first.legs), empty)
    return replace(
        plan,
        problem=replace(
            problem,
            horizon=replace(problem.horizon, timezone="Europe/Berlin"),
            stations=(replace(problem.stations[0], shunt_side="b"), *problem.stations[1:]),
            empty_runs=(EmptyRun("Aue", "Yard", 10, 3, course=empty.course),),
            connections=(Connection("101", "102", "through", (0, 2)),),
            stabling_windows=((1500, 1700),),
            locks=(Lock(("101", 1), "M", ("102", 1), "own.csv, row 2"), Lock(("102", 1), "M")),
        ),
        rotations=(replace(first, legs=legs, diagrams=("D0", "D1", "D2")), second),
        uncovered=(Uncovered("102", 2, "Why.", "What to do."),),
        before_steps=steps.before_steps,
        steps=steps.steps,
    )


def named_plan():
    """A repeating plan with names, places and locks."""
    plan = typed_plan()
    [rotation] = plan.rotations
    legs = tuple(replace(leg, diagram="7", position=1, leading_end=2) for leg in rotation.legs)
    return replace(
        plan,
        problem=replace(plan.problem, order=True, locks=(Lock(("a", None), "U", ("b", None), "row 2"),)),
        rotations=(replace(rotation, legs=legs, diagrams=("7",)),),
        order_cost=0.0,
    )


FORMATS = [(STORED, full_plan), (STORED.with_name("format-2.json"), plan_with_every_field)]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan.json"


def written(plan, path):
    write_plan(plan, path)
    return json.loads(path.read_text("ascii"), parse_constant=pytest.fail)


@pytest.mark.parametrize(
    "make", [full_plan, relaxed_plan, empty_plan, hostile_plan, named_plan, plan_with_every_field]
)
def test_round_trip(make, path):
    write_plan(make(), path)
    assert read_plan(path) == make()


@pytest.mark.parametrize(("stored", "make"), FORMATS)
def test_a_stored_file_still_opens(stored, make):
    assert read_plan(stored) == make()


def test_the_released_plans_open_and_keep_their_figures(reference_data, tmp_path):
    found = 0
    for archive in (reference_data / "released").glob("*.tar.gz"):
        with tarfile.open(archive) as files:
            for member in (each for each in files if each.name.endswith("plan.json")):
                text, found = files.extractfile(member).read(), found + 1
                (tmp_path / "plan.json").write_bytes(text)
                plan, stated = rechecking.read_plan(tmp_path / "plan.json"), json.loads(text)
                assert plan.cost == pytest.approx(stated["cost"]["total"] or 0)
                assert plan.relaxed or plan.fleet == stated["fleet"]
                assert len(plan.violations) == len(stated["violations"])
    assert found


@pytest.mark.parametrize(("stored", "make"), FORMATS)
def test_every_stored_key_is_still_written(stored, make, path):
    def within(old, new):
        if isinstance(old, dict):
            return all(key in new and within(value, new[key]) for key, value in old.items())
        if isinstance(old, list):
            return len(old) == len(new) and all(map(within, old, new))
        return old == new

    assert within(json.loads(stored.read_text()), written(make(), path))


def test_fields_of_the_contract(path):
    document = written(full_plan(), path)
    assert document["format"] == 1
    assert set(document["lp"]) == {"status", "objective", "solver", "pivots", "seconds"}
    assert document["fleet"] == {"M": 1, "S": 1}
    assert document["cost"].pop("total") == 6159 == sum(document["cost"].values())
    assert {"trip": "900", "day": "Sat"}.items() <= document["uncovered"][0].items()
    leg = {"kind": "trip", "train": "101/Mon", "trip": "101", "day": "Mon", "formation": "MS", "from": "Aue"}
    assert (leg | {"to": "Brück", "start": 420, "end": 500}).items() <= document["rotations"][0]["legs"][
        0
    ].items()


def test_fields_of_a_dated_plan(path):
    document = written(plan_with_every_field(), path)
    rotation = document["rotations"][0]
    assert (document["format"], rotation["units"], rotation["vehicle"]) == (2, 1, "m1")
    leg = {"date": "2027-03-26", "start": DAY + 420, "position": 1, "leading_end": 1}
    assert leg.items() <= rotation["legs"][2].items()
    assert all("date" in leg for each in document["rotations"] for leg in each["legs"])
    assert document["uncovered"][0]["date"] == "2027-03-27"
    assert set(document["steps"][0]) == {"text", "changes", "cost", "units"}
    assert written(named_plan(), path)["format"] == 1


@pytest.mark.parametrize(
    ("place", "value", "complaint"),
    [
        ("rotations.0.legs.0.date", "25.03.2027", r'legs\[0\].date is "25.03.2027"'),
        ("rotations.0.legs.0.date", None, "a trip of a dated plan needs one"),
        ("rotations.0.legs.0.date", "2028-01-01", 'trip "101" on 2028-01-01, which is no run'),
        ("rotations.0.legs.0.start", -5, "before the first date"),
        ("rotations.0.legs.0.leading_end", 3, "leading_end is 3"),
        ("problem.bookings.0.vehicle", "x", "not in problem.vehicles"),
        ("problem.locks.0.run.trip", "x", r'locks\[0\].run names trip "x"'),
        ("problem.horizon", None, "problem.horizon"),
    ],
)
def test_a_damaged_dated_plan_is_named(place, value, complaint, path):
    inner = document = written(plan_with_every_field(), path)
    *keys, last = (int(key) if key.isdigit() else key for key in place.split("."))
    for key in keys:
        inner = inner[key]
    inner[last] = value
    path.write_text(json.dumps(document))
    with pytest.raises(PlanFileError, match=complaint):
        read_plan(path)


def test_an_outline_counts_from_the_first_date_of_the_problem_given(path):
    plan = dated_plan()
    write_plan(plan, path)
    horizon = replace(plan.problem.horizon, first=plan.problem.horizon.date(1))
    leg = read_outline(path, replace(plan.problem, horizon=horizon)).rotations[0].legs[2]
    assert (leg.day, leg.start) == (0, 420)
    with pytest.raises(PlanFileError, match="is for real dates"):
        read_outline(path, full_plan().problem)


def test_a_relaxation_has_shares_and_duals_but_claims_no_cost(path):
    document = written(relaxed_plan(), path)
    assert (document["rotations"], document["cost"], document["fleet"]) == ([], {"total": None}, {})
    assert document["runs"][0] == {
        "trip": "101",
        "day": "Mon",
        "dual": 12.5,
        "formations": {"M": 0.5, "MS": 0.5},
    }


def test_odd_values_give_strict_json(path):
    plan = replace(
        full_plan(),
        lower_bound=-math.inf,
        run_values=(RunValue("101", np.int64(0), math.nan, {"M": np.float32(1)}),),
        provenance=Provenance(settings={"limit": math.inf, "out": Path("x"), "days": (np.int64(1),)}),
    )
    document = written(plan, path)
    assert document["lower_bound"] is None
    assert document["provenance"]["settings"] == {"limit": None, "out": "x", "days": [1]}
    assert math.isnan(read_plan(path).run_values[0].dual)


@pytest.mark.parametrize("read", [read_plan, read_outline])
@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (None, "cannot be read"),
        (b"", "line 1, column 1: not valid JSON"),
        (b'{"format": 1,\n"lp": {', "line 2"),
        (b"PK\x03\x04\xff\xfe\xfa", "not the JSON text of a plan"),
        (b"[" * 100_000, "not the JSON text of a plan"),
        (b"[1]", "is no plan"),
        (b'{"name": "x"}', "is no plan"),
        (b'{"format": 3}', "format 3.*Upgrade"),
        (b'{"format": "csv"}', '"format" is "csv"'),
    ],
    ids=range(9),
)
def test_a_file_that_is_no_plan_is_named(read, content, complaint, path):
    if content is not None:
        path.write_bytes(content)
    with pytest.raises(PlanFileError, match=rf"plan\.json.*{complaint}"):
        read(path)


@pytest.mark.parametrize(
    ("key", "value", "complaint"),
    [
        ("start", "07:00", 'start is "07:00", but must be a whole number'),
        ("start", math.nan, "start is NaN"),
        ("day", "Monday", "day is .*one of Mon, Tue"),
        ("to", "Nowhere", 'to names "Nowhere", which is not in problem.stations'),
        ("trip", "7", 'names trip "7" on Mon'),
        ("end", 10**12, "end is"),
    ],
)
def test_a_wrong_value_is_named_with_its_place(key, value, complaint, path):
    document = written(full_plan(), path)
    document["rotations"][1]["legs"][0][key] = value
    path.write_text(json.dumps(document))
    with pytest.raises(PlanFileError, match=rf"rotations\[1\]\.legs\[0\].{complaint}"):
        read_plan(path)


def places(value):
    """Each container and key in a JSON value, taking only the first items of a list."""
    for key in value if isinstance(value, dict) else range(min(len(value), 2)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])


def test_an_edited_file_is_refused_or_reported_but_never_a_traceback(path):
    document, chance = written(full_plan(), path), random.Random(0)
    odd = [None, -1, 0, 0.5, 10**15, -1e299, "", "x", "Sun", "empty", "day", [], {}, True]
    edits = [(*place, value) for place in places(document) for value in odd]
    outcomes = set()
    for container, key, value in chance.sample(edits, 60):
        container[key], before = value, container[key]
        path.write_text(json.dumps(document))
        container[key] = before
        try:
            outcomes.add(len(write_reports(rechecking.read_plan(path), path.parent, source=path).paths))
        except PlanFileError:
            outcomes.add("refused")
    assert outcomes == {6, "refused"}


def test_unknown_fields_and_another_encoding_do_no_harm(path):
    document = written(full_plan(), path)
    document["later"] = document["rotations"][0]["legs"][0]["later"] = [1]
    path.write_text(json.dumps(document, ensure_ascii=False), encoding="utf-16")
    assert read_plan(path) == full_plan()


def test_an_outline_needs_only_the_contract(path):
    plan = full_plan()
    rotations = copy.deepcopy(written(plan, path)["rotations"])
    for leg in (leg for rotation in rotations for leg in rotation["legs"]):
        for key in ("km",) if leg["kind"] == "trip" else ("km", "trip", "day", "formation"):
            del leg[key]
    path.write_text(json.dumps({"format": 1, "cost": {"total": 7}, "rotations": rotations}))
    outline = read_outline(path, plan.problem)
    assert (outline.rotations, outline.cost, outline.fleet) == (plan.rotations, 7, None)
    with pytest.raises(PlanFileError, match="rotplan check"):
        read_plan(path)
