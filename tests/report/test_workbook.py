import re
import shutil
import subprocess
import zipfile
from dataclasses import replace
from datetime import timedelta
from xml.etree import ElementTree

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from rotplan.model.problem import DAY, UnitType
from rotplan.report.views.overview import Overview
from rotplan.report.workbook import chart, lists, write_workbook
from rotplan.report.workbook.book import text_pixels
from rotplan.report.workbook.strip import Axis, lay_out
from tests.report.plans import HOSTILE, empty_plan, full_plan, hostile_plan, plan_of, relaxed_plan


def saved(plan, folder):
    write_workbook(Overview(plan), folder / "plan.xlsx")
    return folder / "plan.xlsx"


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return saved(full_plan(), tmp_path_factory.mktemp("workbook"))


@pytest.fixture(scope="module")
def book(path):
    return openpyxl.load_workbook(path)


def records(sheet):
    header, *rows = list(sheet.values)[lists.HEADER_ROW :]
    return [dict(zip(header, row, strict=True)) for row in rows if any(cell is not None for cell in row)]


def filled(sheet):
    return [[cell for cell in row if cell is not None] for row in sheet.values]


def at(hours, minutes=0):
    return timedelta(hours=hours, minutes=minutes)


def test_the_summary_is_one_page_with_warnings_first_and_two_charts(book):
    sheet = book.worksheets[0]
    rows = filled(sheet)
    text = "\n".join(str(row) for row in rows)
    assert (
        text.index("cannot be worked")
        < text.index("forbidden")
        < text.index("Trip 900")
        < text.index("Total cost")
    )
    assert [2, 6159, 5000, pytest.approx(0.2318)] in rows
    # S: 14 trips of 60 km and 14 empty runs of 4 km; 170 minutes a day in service.
    assert ["S", 1, 1, 1, 840, 56, 128, pytest.approx(170 / DAY)] in rows
    assert ["Maintenance visits", 1, "Extra cost of maintenance", 224] in rows
    assert ["Regularity of formations", 1, "Regularity of next trips", 0.75] in rows
    assert sheet.sheet_properties.pageSetUpPr.fitToPage and sheet.page_setup.fitToHeight in (None, 1)
    assert [type(drawn).__name__ for drawn in sheet._charts] == ["BarChart", "ScatterChart"]


def test_the_charts_point_at_their_figures(book):
    for drawn, total in zip(book["Summary"]._charts, (6159, 2 * 7 * 24), strict=True):
        series = drawn.series[0]
        name, cells = (series.val or series.yVal).numRef.f.split("!")
        assert sum(cell.value for (cell,) in book[name.strip("'")][cells.replace("$", "")]) == total


def test_the_rotation_plan_has_one_row_for_days_that_are_alike(book):
    sheet = book["Plan M"]
    days = [row for row in filled(sheet) if row[1:2] == ["M 1"]]
    assert days == [["Mon-Sun", "M 1", "00", "20", "25", "50", "M 1", 120, at(2, 45)]]
    assert filled(sheet).count(["101", "102"]) == filled(sheet).count(["Aue", "Brück", "Aue"]) == 1
    assert [row[0] for row in filled(book["Plan S"]) if row[1:2] == ["S 1"]] == ["Mon-Fri Sun", "Sat"]
    assert sheet.page_setup.orientation == "landscape" and sheet.print_title_rows


def test_a_bar_lies_under_its_hours_in_the_legends_colour(book):
    cells = {cell.value: cell for row in reversed(list(book["Plan S"].iter_rows())) for cell in row}
    colour = cells["Line RE1"].fill.fgColor.rgb
    bar = [cell.column for cell in book["Plan S"][cells["101"].row + 1] if cell.fill.fgColor.rgb == colour]
    hour = cells["08:00"].column - cells["07:00"].column
    assert (bar[0], len(bar)) == (cells["07:00"].column, hour * 80 / 60)
    assert {"Coupled", "Empty run", "Maintenance"} <= cells.keys()


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Trips", {"Trip": "101", "Day": "Mon", "Seats": 450, "Seats needed": 450, "Length limit (m)": 180}),
        ("Trips", {"Trip": "101", "Day": "Mon", "Goes to": "M 1: 102/Mon; S 1: 104/Mon"}),
        (
            "Trips",
            {"Trip": "104", "Arrival": at(24, 30), "Comes from": "101/Mon", "Goes to": "E1 empty to Yard"},
        ),
        ("Trips", {"Trip": "900", "Formation": "uncovered"}),
        ("Couplings", {"Station": "Aue", "Day": "Mon", "Time": at(6, 55), "Work": "join", "Parts": "M | S"}),
        ("Empty runs", {"Train": "E13", "Day": "Mon", "Departure": at(0, 40), "km": 4}),
        ("Overnight stock", {"Station": "Aue", "Day": "Mon", "Units": 1, "Type M": 1, "Length (m)": 100}),
        (
            "Maintenance",
            {"Day": "Sun", "km since last visit": 896, "Days since last visit": pytest.approx(7 - 2 / 24)},
        ),
        ("Maintenance", {"Day": "Sun", "Unit": "S 1 (Sat)", "Tracks in use at start": 1, "Tracks": 1}),
        ("Seat shortages", {"Trip": "102", "Day": "Tue", "Seats missing": 50, "Cost": 30}),
        ("Connections", {"Rule": "through", "To train": "102/Sun", "Units going on": 1, "Kept": "yes"}),
        ("Connections", {"Rule": "forbidden", "Day": "Mon", "Kept": "NO"}),
        ("Sidings", {"Station": "Aue", "Sidings (m)": 100, "Most in use (m)": 100, "Kept": "yes"}),
        ("Yard stays", {"Day": "Sun", "Stays for": at(5, 40), "In by": "E11", "Maintained": "yes"}),
        ("Uncovered", {"Trip": "900", "Why": "No unit is free.", "What would cover it": "Add a unit."}),
        ("Rotations", {"Rotation": "Total", "Running hours": at(0, 7 * (165 + 190))}),
        ("Marginal costs", {"Marginal cost (estimate)": 12.5, "Formations in the LP": "M 50.0%, MS 50.0%"}),
        (
            "Worth of limits",
            {"One more": "siding metre", "Unit type or station": "Aue", "Saves a week (estimate)": 1.5},
        ),
        ("Settings", {"Name": "costs.coupling", "Value": 10}),
        ("Settings", {"Kind": "Default used", "Value": "solver.seed: 0"}),
        ("Settings", {"Name": "trips", "Value": "trips.csv"}),
        ("Settings", {"Name": "rotplan", "Value": "0.1.0"}),
    ],
)
def test_a_list_holds(book, name, expected):
    sheet = book[name]
    assert expected in [{key: row[key] for key in expected} for row in records(sheet)]
    assert sheet.freeze_panes and sheet.auto_filter.ref and sheet.print_title_rows


@pytest.mark.parametrize(
    ("name", "column"), [("Costs", "Cost"), ("Costs by unit type", "Total"), ("Costs by line", "Total")]
)
def test_each_breakdown_adds_up(book, name, column):
    *parts, total = [row[column] for row in records(book[name])]
    assert sum(parts) == total == 6159


def test_irregular_trips_are_listed_with_their_days(tmp_path):
    chain = []
    for day in range(7):
        chain += [
            ("out", day * DAY + 400, day * DAY + 450),
            ("late" if day == 4 else "in", day * DAY + 500, day * DAY + 550),
        ]
    sheet = openpyxl.load_workbook(saved(plan_of("week", (1, chain)), tmp_path))["Regularity"]
    assert [(row["Trip"], row["Next trips"]) for row in records(sheet)] == [
        ("out", "in (Mon-Thu Sat Sun); late (Fri)")
    ]


def test_a_relaxation_shows_no_fleet_or_cost(tmp_path):
    book = openpyxl.load_workbook(saved(relaxed_plan(), tmp_path))
    assert book.sheetnames == ["Summary", "Marginal costs", "Worth of limits", "Settings"]
    assert "Total cost" not in str(filled(book["Summary"]))


def test_an_empty_plan_says_so(tmp_path):
    assert filled(openpyxl.load_workbook(saved(empty_plan(), tmp_path))["Trips"])[-1] == [
        "None in this plan."
    ]


def test_many_types_and_warnings_stay_off_the_summary(tmp_path):
    plan = full_plan()
    kinds = plan.problem.unit_types + tuple(UnitType(f"T{number}") for number in range(40))
    plan = replace(
        plan, problem=replace(plan.problem, unit_types=kinds), warnings=tuple(map(str, range(300)))
    )
    book = openpyxl.load_workbook(saved(plan, tmp_path))
    assert book["Summary"].max_row < 50
    assert (len(records(book["Fleet"])), len(records(book["Warnings"]))) == (43, 303)


def test_hostile_text_stays_text(tmp_path):
    path = saved(hostile_plan(), tmp_path)
    with zipfile.ZipFile(path) as archive:
        tags = {
            node.tag.rpartition("}")[2]
            for name in archive.namelist()
            if "worksheets/sheet" in name
            for node in ElementTree.fromstring(archive.read(name)).iter()
        }
    assert "t" in tags and not tags & {"f", "r", "hyperlink"}
    book = CalamineWorkbook.from_path(path)
    names = book.sheet_names
    assert len({name.lower() for name in names}) == len(names) and sum("Plan" in name for name in names) == 2
    assert not any(len(name) > 31 or re.search(r"[\[\]:*?/\\']", name) for name in names)
    texts = {
        cell
        for name in names
        for row in book.get_sheet_by_name(name).to_python()
        for cell in row
        if isinstance(cell, str)
    }
    assert {HOSTILE["101"], HOSTILE["104"], HOSTILE["Aue"], "-900␀␛[31m "} <= texts
    assert max(map(len, texts)) <= 32_767


def test_what_outgrows_a_sheet_goes_on_in_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr(lists, "MOST_ROWS", 100)
    monkeypatch.setattr(chart, "MOST_PAGES", 2)
    chain = [(str(day), day * DAY + 600, day * DAY + 700) for day in range(150)]
    book = CalamineWorkbook.from_path(saved(plan_of("day", (150, chain)), tmp_path))

    def first_cells(name):
        sheets = [sheet for sheet in book.sheet_names if sheet.startswith(name)]
        assert len(sheets) > 1
        return [row[0] for sheet in sheets for row in book.get_sheet_by_name(sheet).to_python()]

    assert [cell for cell in first_cells("Plan U") if cell[:2] == "U "] == [f"U {n}" for n in range(1, 151)]
    assert sum(str(cell).isdigit() for cell in first_cells("Trips")) == 150


@given(
    st.lists(
        st.tuples(st.text("1W", min_size=1, max_size=12), st.integers(0, 90), st.integers(1, 120)),
        min_size=1,
        max_size=25,
    )
)
def test_bars_and_labels_never_overlap(trips):
    chain, time = [], 300
    for number, (name, wait, minutes) in enumerate(trips):
        chain.append((f"{number}{name}", time + wait, time := time + wait + minutes))
    view = Overview(plan_of("day", (5, chain)))
    axis = Axis(view.roster.day_start, 5, 288, 5)
    for day in view.roster.by_type["U"]:
        strip = lay_out(view, [day], axis, in_full=True)
        edges = [edge for bar in strip.bars for edge in (bar.first, bar.end)]
        assert [0, *edges, 288] == sorted([0, *edges, 288])
        for lane in (strip.below, *strip.above):
            labels = sorted(lane.labels.items())
            edges = [
                (slot + 0.5) * 5 + side * text_pixels(text, lane.points) / 2
                for slot, text in labels
                for side in (-1, 1)
            ]
            assert [0, *edges, 1440] == sorted([0, *edges, 1440])


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
@pytest.mark.slow
def test_libreoffice_shows_the_same_figures(path, tmp_path):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "ods", "--outdir", tmp_path, path]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    theirs, ours = CalamineWorkbook.from_path(tmp_path / "plan.ods"), CalamineWorkbook.from_path(path)
    assert theirs.sheet_names == ours.sheet_names
    assert (
        theirs.get_sheet_by_name("Costs by line").to_python()
        == ours.get_sheet_by_name("Costs by line").to_python()
    )
