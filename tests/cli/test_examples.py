import csv
from typing import get_args

import pytest

from rotplan import check_plan, load
from rotplan.examples import Example
from tests.shuttle import ROOT, rotplan


def shipped(example, changes=None):
    return load(ROOT / "config" / f"{example}.yaml", changes)


@pytest.mark.parametrize("example", get_args(Example))
@pytest.mark.parametrize("form", [(), ("--excel",)])
def test_init_writes_the_example_of_the_repository(here, example, form):
    assert rotplan("init", "my demo", "--example", example, *form).exit_code == 0

    written = load(here / "my demo" / "config.yaml")
    assert written.problem == shipped(example).problem
    assert written.warnings == ()
    assert {path.suffix for path in written.files} == {".yaml", ".xlsx" if form else ".csv"}
    assert (here / "my demo" / "our-plan.xlsx").exists() == (example == "regional")


@pytest.mark.parametrize("example", ["regional", "regional-ordered"])
def test_the_workbook_in_the_repository_holds_the_same_tables(example):
    tables = shipped(example)
    workbook = shipped(example, {"input": {t: f"../data/regional.xlsx#{t}" for t in tables.columns}})

    assert workbook.problem == tables.problem
    assert [path.suffix for path in workbook.files] == [".yaml", ".xlsx"]


def test_the_ordered_example_is_the_regional_one_with_the_edit_that_its_config_describes(here):
    rotplan("init", ".")
    config = here / "config.yaml"
    config.write_text(config.read_text().replace("order: no\ncolumns: {trips: {order: null}}", "order: yes"))

    problem = load(config).problem
    assert problem == shipped("regional-ordered").problem
    assert {trip.line for trip in problem.trips if trip.order} == {"RE1", "RE3"}


def test_easter_has_the_trips_of_the_standard_week_and_a_special():
    def rows(example):
        with (ROOT / "data" / example / "trips.csv").open(encoding="utf-8") as file:
            return list(csv.DictReader(file))

    week, easter = rows("regional"), rows("easter")
    shared = week[0].keys() & easter[0].keys()
    assert [{key: row[key] for key in shared} for row in easter if not row["date"]] == [
        {key: row[key] for key in shared} for row in week
    ]


@pytest.mark.slow
def test_the_planners_plan_breaks_two_rules_and_each_is_named_with_its_row():
    plan = check_plan(shipped("regional"), ROOT / "data" / "regional" / "our-plan.xlsx")
    turn, forbidden = (violation.message for violation in plan.violations)

    assert (plan.fleet, plan.uncovered) == ({"S": 19, "L": 8}, ())
    assert "row 75" in turn and "lacks 5 minutes" in turn
    assert "row 11" in forbidden and "forbidden connection from trip 4036" in forbidden
