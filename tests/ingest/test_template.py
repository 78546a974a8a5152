from dataclasses import replace

import openpyxl
import pytest

from rotplan.ingest.template import contents, write_csv_tables, write_workbook
from rotplan.model.problem import Connection, EmptyRun, Formation, Problem, Station, Trip, UnitType, Workshop
from tests.ingest.inputs import read_config

PROBLEM = Problem(
    "week",
    (
        Trip(
            "007", "=1+1", 1430, "Köln, Hbf", 1510, (0, 6), 12.345, 90, 5, ("S", "Big one"), "@home", 200, 0
        ),
        Trip("'-8", "Köln, Hbf", 0, "=1+1", 75, km=2.125),
    ),
    (UnitType("S", 100, 10, 58.5, 1150, 2.125, 14, 9000, 14), UnitType("BR 423")),
    (Formation("S", ("S",)), Formation("Big one", ("S", "BR 423"))),
    (Station("=1+1", 5, True, 6, True, 0, 300), Station("Köln, Hbf")),
    (EmptyRun("=1+1", "Köln, Hbf", 40, 12.5),),
    (Connection("007", "'-8", "forbidden", (0,)),),
    (Workshop("=1+1", 240, ("S", "BR 423"), 1200, 1800, (0, 1, 2), 2), Workshop("Köln, Hbf", 60)),
)
TABLES = contents(PROBLEM)


def tables(problem):
    return [getattr(problem, table) for table in TABLES]


def test_csv_tables_read_back_and_hold_no_formula(tmp_path):
    files = write_csv_tables(PROBLEM, tmp_path)
    assert tables(read_config(tmp_path, f"input: {files}").problem) == tables(PROBLEM)
    assert "\n'=1+1," in (tmp_path / "stations.csv").read_text("utf-8-sig")


def test_the_workbook_reads_back(tmp_path):
    write_workbook(PROBLEM, tmp_path / "in.xlsx")
    loaded = read_config(tmp_path, "input: in.xlsx")
    assert tables(loaded.problem) == tables(PROBLEM) and not loaded.column_notes


@pytest.mark.parametrize("name", ["<r>A & B</r>", "<r><t>A</t></r>", "_x0041_"])
def test_a_name_that_looks_like_markup_stays_text(tmp_path, name):
    write_workbook(replace(PROBLEM, stations=(*PROBLEM.stations, Station(name))), tmp_path / "in.xlsx")
    assert read_config(tmp_path, "input: in.xlsx").problem.stations[-1].name == name


def test_the_workbook_has_notes_and_lists(tmp_path):
    write_workbook(PROBLEM, tmp_path / "in.xlsx")
    book = openpyxl.load_workbook(tmp_path / "in.xlsx")
    assert all(cell.comment.text for table in TABLES for cell in book[table][1])
    lists = {rule.formula1 for table in TABLES for rule in book[table].data_validations.dataValidation}
    assert {'"yes,no"', '"through,required,forbidden"', "'stations'!$A$2:$A$1048576"} <= lists
    assert book["stations"]["A2"].data_type == "s"
