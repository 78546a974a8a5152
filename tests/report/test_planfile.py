import copy
import json
import math
import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from rotplan.model.plan import Provenance, RunValue
from rotplan.report import PlanFileError, read_outline, rechecking, write_reports
from rotplan.report.planfile import read_plan, write_plan
from tests.report.plans import empty_plan, full_plan, hostile_plan, relaxed_plan

STORED = Path(__file__).with_name("format-1.json")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan.json"


def written(plan, path):
    write_plan(plan, path)
    return json.loads(path.read_text("ascii"), parse_constant=pytest.fail)


@pytest.mark.parametrize("make", [full_plan, relaxed_plan, empty_plan, hostile_plan])
def test_round_trip(make, path):
    write_plan(make(), path)
    assert read_plan(path) == make()


def test_a_stored_file_of_format_1_still_opens():
    assert read_plan(STORED) == full_plan()


def test_every_key_of_format_1_is_still_written(path):
    def within(old, new):
        if isinstance(old, dict):
            return all(key in new and within(value, new[key]) for key, value in old.items())
        if isinstance(old, list):
            return len(old) == len(new) and all(map(within, old, new))
        return old == new

    assert within(json.loads(STORED.read_text()), written(full_plan(), path))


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
    assert outcomes == {5, "refused"}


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
