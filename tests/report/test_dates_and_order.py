"""What the reports say of dates, vehicles, the order of units and the steps from a planner's own plan."""

import csv
import html
import re
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

from rotplan.ingest import load
from rotplan.model.dated import Vehicle
from rotplan.model.problem import DAY
from rotplan.report import write_reports
from rotplan.report.flat import write_vehicles
from rotplan.report.handout import write_handout
from rotplan.report.views.ending import vehicles_at_end
from rotplan.report.views.overview import Overview
from tests.report.plans import dated_plan, full_plan, hostile_plan, plan_of, renamed, typed_plan
from tests.report.test_workbook import filled, records, saved


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write_reports(dated_plan(), tmp_path_factory.mktemp("dated")).paths[0].parent


@pytest.fixture(scope="module")
def book(folder):
    return openpyxl.load_workbook(folder / "plan.xlsx")


def pages(plan, folder):
    """The handout's pages after its contents, as plain text."""
    write_handout(Overview(plan), folder / "handout.html")
    sections = (folder / "handout.html").read_text(encoding="utf-8").split("<section ")[1:]
    return [" ".join(html.unescape(re.sub("<[^>]*>", " ", f"<{page}")).split()) for page in sections]


def test_each_vehicle_has_its_nights_idle_ones_too(book):
    assert [list(row.values()) for row in records(book["Nights"])] == [
        ["m1", "Aue", "Aue", "Aue"],
        ["s1", "Aue", "Aue (workshop)", "Aue"],
        ["s2", "Yard", "Yard (booked)", "Yard"],
    ]


def test_bookings_and_missing_end_stock_are_listed(book):
    (booking,), (stock,) = records(book["Bookings"]), records(book["End stock"])
    assert (booking["From"], booking["Kept"]) == (datetime(2027, 3, 26, 8), "yes")
    assert list(stock.values()) == ["Aue", "S", 2, 1, 1, "NO"]
    assert ["Missing end stock: Aue lacks 1 unit of type S in the end."] in filled(book["Summary"])


def test_trains_are_drawn_as_they_stand_and_the_order_is_priced(book):
    # 101 leaves by side a with the M's end 1 in front, and comes in by side a.
    first = records(book["Trips"])[0]
    assert (first["Leaves as"], first["Arrives as"]) == ("◄[●M][S]", "[S][M●]►")
    assert [row["At which end"] for row in records(book["Couplings"])] == [
        "the front (side b)",
        "the rear (side b)",
    ]
    assert "the order of units adds 40 to the cost" in str(filled(book["Summary"]))


def test_the_vehicles_are_handed_on_as_they_stand(folder):
    # m1: 1000 + 6 x 60 km. s1 has run twice since its visit, which ended 20 hours before the horizon does.
    with (folder / "vehicles-at-end.csv").open(encoding="utf-8-sig") as file:
        assert list(csv.reader(file))[1:] == [
            ["m1", "M", "Aue", "2027-03-28 00:45", "", "1360", "4", "1", "1"],
            ["s1", "S", "Aue", "2027-03-28 00:45", "m1", "120", "0.833333", "2", ""],
            ["s2", "S", "Yard", "2027-03-25 10:00", "", "70", "6", "", ""],
        ]


def test_the_next_horizon_reads_them_back(tmp_path):
    write_vehicles(Overview(renamed(dated_plan(), {"m1": "=m1"})), tmp_path / "vehicles.csv")
    tables = {
        "trips": "trip,from,departure,to,arrival,order\n1,Aue,7:00,Yard,8:00,M:1+*",
        "unit_types": "unit_type,seats,cost_per_day\nM,1,1\nS,1,1",
        "formations": "formation,units\nM,M\nS,S\nMS,M+S",
    }
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text)
    files = {name: str(tmp_path / f"{name}.csv") for name in (*tables, "vehicles")}
    horizon = {"from": "2027-03-28", "to": "2027-03-29"}
    assert load({"period": "dates", "horizon": horizon, "order": True, "input": files}).problem.vehicles == (
        Vehicle("=m1", "M", "Aue", 45, "=m1", 1360, 4, 1, 1),
        Vehicle("s1", "S", "Aue", 45, "=m1", 120, 0.833333, 2),
        Vehicle("s2", "S", "Yard", 0, None, 70, 6),
    )


def test_a_unit_without_a_name_gets_one_and_counts_its_days_from_its_first_run():
    plan = dated_plan()
    rotations = (replace(plan.rotations[0], vehicle=None),)
    plan = replace(plan, problem=replace(plan.problem, vehicles=(), bookings=()), rotations=rotations)
    (unit,) = vehicles_at_end(Overview(plan))
    assert (unit.name, unit.km_since_visit, unit.days_since_visit) == (
        "M-1",
        360,
        pytest.approx(3 - 420 / DAY),
    )


def test_a_vehicles_page_has_each_date_with_its_night(tmp_path):
    _, short, idle = pages(dated_plan(), tmp_path)
    assert "Friday 2027-03-26, holiday Night: Aue (workshop)" in short
    assert "M and S make MS, at the rear (side b)" in short
    assert "Idle" in idle and "Booked Yard 08:00" in idle


def test_the_handout_prints_alike_days_once(tmp_path):
    long, short = pages(full_plan(), tmp_path)
    assert long.startswith("M 1 Mon-Sun") and "Next day: M 1" in long
    assert "Couple Aue 06:55 M and S make MS" in long and "S 1 goes on as 104" in long
    assert short.count("Workshop Yard 01:00") == 1 and "Sat only" in short and "Empty run Aue" in short


def test_a_day_that_begins_or_ends_under_way_says_so(tmp_path):
    first, second = pages(plan_of("day", (2, [("out", 1200, 2000), ("back", 2100, 2200)])), tmp_path)
    assert "Ends under way to B" in first + second and "Begins under way from A" in first + second


def test_users_text_stays_text_in_the_handout(tmp_path):
    assert "<script>window.hacked" in "".join(pages(hostile_plan(), tmp_path))
    assert not re.search("<script|<img", (tmp_path / "handout.html").read_text(encoding="utf-8"))


def test_steps_are_a_list_and_a_curve_and_a_broken_rule_names_its_rows(tmp_path):
    book = openpyxl.load_workbook(saved(typed_plan(), tmp_path))
    assert [(row["Changes so far"], row["Saves"], row["Cost after"]) for row in records(book["Steps"])] == [
        (0, None, 900),
        (2, 200, 700),
        (5, 50, 650),
    ]
    assert book["Summary"]._charts[0].series[0].yVal.numRef.f == "Steps!$F$4:$F$6"
    assert [row["Rows of the sheet Diagrams"] for row in records(book["Warnings"])] == ["2, 3", "5"]
    assert [book["Diagrams"].cell(row, 2).value for row in (2, 3, 5)] == ["a", "b", "d"]
