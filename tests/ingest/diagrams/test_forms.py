import openpyxl
import pytest

from rotplan.ingest import load, read_diagrams
from rotplan.model.problem import Lock
from tests.ingest.diagrams.inputs import DAILY, TRIPS, TWO_TYPES, typed, work
from tests.ingest.inputs import HEADER, faults, mentions, read, read_book

ROWS = [line.split(",") for line in TRIPS.splitlines()]


@pytest.mark.parametrize(
    "table",
    [
        "diagram,trip,next\nD2,ic4,D1\nD1,2,\nd2,3,\nD1,1,d2\n",
        "Umlaufplan 2027\n\nUmlauf;Zugnummer;Folgeumlauf\nD1;1;D2\nD1;2;D2\nD2;3;D1\nD2;IC 4;D1\n",
        "Umlauf;Plantag;Zug;Folgetag\n7;D1;1;D2\n7;D1;2;\n7;D2;3;D1\n7;D2;IC 4;\n",
        "roulement;trains;suivant\nD1;1, 2;D2\nD2;3 IC 4;D1\n",
        "dienst,treinen,volgende\nD1,1-2,D2\nD2,3 → IC 4,D1\n",
        "Diagram,Trip 1,Trip 2,Trip 3,Next\nD1,1,2,,D2\nD2,,3,IC 4,D1\n",
        "Plantag;1. Zug;2. Zug;Folgetag\nD1;1;2;D2\nD2;3;IC 4;D1\n",
        "diagram,1,2,next\nD1,1,2,D2\nD2,3,IC 4,D1\n",
        "diagram,trip,trip,next\nD1,1,2,D2\nD2,3,IC 4,D1\n",
        "diagram,next,trips\nD1,D2,1,2\nD2,D1,3,IC 4\n",
        "diagram,trip,from,departure,to,arrival,km,line,formation,next\n"
        "D1,1,A,06:00,B,07:00,5,,,D2\nD1,2,,,,,,,,\nD2,3,,,,,,,,D1\nD2,IC 4,,,,,,,,\n",
    ],
)
def test_the_usual_forms_say_the_same(tmp_path, table):
    diagrams = typed(tmp_path, table, DAILY)
    assert {name.upper(): text.upper() for name, text in work(diagrams).items()} == {
        "D1": "1 2 > D2",
        "D2": "3 IC 4 > D1",
    }
    assert diagrams.warnings == ()


def test_a_day_is_named_with_its_rotation_where_several_have_it(tmp_path):
    table = "Umlauf;Plantag;Zug;Folgetag\n7;1;1;2\n7;2;2;1\n8;1;3;1\n"
    assert work(typed(tmp_path, table, DAILY)) == {"7/1": "1 > 7/2", "7/2": "2 > 7/1", "8/1": "3 > 8/1"}


@pytest.mark.parametrize(
    ("cell", "names"),
    [
        ("D1 D2", ["D1", "D2"]),
        ("101+102", ["101", "102"]),
        ('"Red 1, Red 2"', ["Red 1", "Red 2"]),
        ("Umlauf 1", ["Umlauf 1"]),
        ("12/3", ["12/3"]),
        ("A B", ["A", "B"]),
    ],
)
def test_several_names_in_the_trips_are_coupled_units(tmp_path, cell, names):
    trips = f"{HEADER},type,diagram\n1,A,06:00,B,07:00,IC,{cell}\n2,B,08:00,A,09:00,RE,\n"
    inputs = read(tmp_path, trips=trips)
    assert work(inputs.diagrams) == dict.fromkeys(names, "1")
    assert read_diagrams(str(tmp_path / "trips.csv"), inputs) == inputs.diagrams
    assert typed(tmp_path, trips, DAILY).diagrams[-1].name == names[-1]


def test_the_trips_may_have_the_other_columns_too(tmp_path):
    trips = (
        f"{HEADER},days,diagram,unit_type,next,locked\n1,A,06:00,B,07:00,Mon-Fri,D1,S,D1,yes\n"
        "1,A,06:30,B,07:30,Sat,D2,M,,\n"
    )
    inputs = read(tmp_path, trips=trips, unit_types=TWO_TYPES)
    assert (work(inputs.diagrams, 4), work(inputs.diagrams, 5)) == ({"D1": "1 > D1 +3"}, {"D2": "1"})
    assert [(lock.run, lock.unit_type) for lock in inputs.problem.locks] == [
        (("1", d), "S") for d in range(5)
    ]
    assert not inputs.unread and not inputs.column_notes


def test_a_timetable_with_a_row_for_each_stop_names_diagrams(tmp_path):
    trips = (
        "trip,station,arrival,departure,diagram\n1,A,,06:00,D1\n1,B,07:00,,D1\n2,B,,08:00,D1\n2,A,09:00,,D1\n"
    )
    assert work(read(tmp_path, trips=trips).diagrams) == {"D1": "1 2"}


def test_the_config_gives_locks(tmp_path):
    table = "diagram,trip,locked\nD1,2,yes\nD1,1,x\nD1,3,no\n"
    inputs = read(tmp_path, DAILY, trips=TRIPS, diagrams=table)
    unit = inputs.problem.unit_types[0].name
    assert inputs.problem.locks == (
        Lock(("1", None), unit, ("2", None), "diagrams.csv, row 3"),
        Lock(("2", None), unit, None, "diagrams.csv, row 2"),
    )
    assert inputs.provenance.inputs["diagrams"] == "diagrams.csv"


def test_faults_in_diagrams_stop_a_run_only_if_they_are_named_or_locked(tmp_path):
    sheets = {"trips": ROWS, "Umlauf": [["Umlauf", "Zug"], ["D1", "9"]]}
    inputs = read_book(tmp_path, "xlsx", sheets)
    assert inputs.diagrams is None and mentions(inputs.warnings, "sheet Umlauf, row 2", 'unknown trip "9"')
    assert faults(load, tmp_path / "config.yaml", {"input": {"diagrams": "#Umlauf"}})
    sheets["Umlauf"] = [["Umlauf", "Zug", "locked"], ["D1", "9", "yes"]]
    assert mentions(faults(read_book, tmp_path, "xlsx", sheets), 'unknown trip "9"')


def test_a_workbook_tells_where_its_table_stands(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Cover"])
    sheet = book.create_sheet("Winter")
    sheet["B2"] = "Our plan"
    for row in ([], [None, "Umlauf", "Tage", "Zug 1", "Zug 2", "next"], [None, 11, "Mo-Fr", 1, 3, 11]):
        sheet.append(row)
    book.save(path := tmp_path / "own.xlsx")
    inputs = read(tmp_path, trips=TRIPS)
    diagrams = read_diagrams(str(path), inputs)
    assert diagrams == read_diagrams(f"{path}#winter", inputs)
    layout = diagrams.layout
    assert (layout.path, layout.sheet, layout.form, layout.header_row) == (path, "Winter", "across", 4)
    assert (layout.columns, layout.trip_columns) == ({"diagram": 1, "days": 2, "trip": 3, "next": 5}, (3, 4))
    assert layout.rows == {5: {"diagram": ("11",), "trip": ("1", "3"), "days": (0, 1, 2, 3, 4), "next": "11"}}
    assert diagrams.diagrams[0].entries[1].source.endswith('sheet Winter, row 5, column "Zug 2"')
    assert mentions(faults(read_diagrams, f"{path}#Wintr", inputs), 'Did you mean "Winter"')


def test_numbers_that_a_program_has_rewritten_find_their_names(tmp_path):
    trips = f"{HEADER}\n007,A,06:00,B,07:00\n8,B,08:00,A,09:00\n01,A,10:00,B,11:00\n001,B,12:00,A,13:00\n"
    assert work(typed(tmp_path, "diagram,1,2,next\n5,7,8.0,5.0\n", trips=trips)) == {"5": "007 8 > 5"}
    assert mentions(faults(typed, tmp_path, "diagram,trip\n5,1\n", trips=trips), 'unknown trip "1"')


def test_a_name_and_its_days_may_head_a_block_of_rows(tmp_path):
    diagrams = typed(tmp_path, "diagram,days,trip\nD1,Mon-Fri,1\n,,3\n,,2\nD1,Sat,2\nD2,Sat Sun,1\n")
    assert [work(diagrams, day) for day in (0, 5, 6)] == [
        {"D1": "1 2 3"},
        {"D1": "2", "D2": "1"},
        {"D2": "1"},
    ]
    assert mentions(faults(typed, tmp_path, "diagram,trip\nD1,1\nD1,2\n,3\n,IC 4\n"), "row 4", "blank")


def test_a_vague_header_gives_the_type_only_if_it_names_one(tmp_path):
    table = "diagram,unit,trips\nD1,M,1 2\nSpare,S,\n"
    assert [each.unit_type for each in typed(tmp_path, table, DAILY, unit_types=TWO_TYPES).diagrams] == [
        "M",
        "S",
    ]
    assert work(typed(tmp_path, "diagram,type,trip\nD1,express,1\n", DAILY)) == {"D1": "1"}


@pytest.mark.parametrize(
    ("columns", "cells", "found"),
    [
        ("Umlauf,Plantag", ("7,1", "8,1"), {"7/1": "1", "8/1": "2"}),
        ("Umlauf,diagram no", ("7,1", "8,2"), None),
        ("Umlauf", ("7", "#REF!"), None),
        ("block", ("7", "7"), {"7": "1 2"}),
    ],
)
def test_no_column_of_diagrams_keeps_a_timetable_from_being_planned(tmp_path, columns, cells, found):
    trips = f"{HEADER},{columns}\n1,A,06:00,B,07:00,{cells[0]}\n2,B,08:00,A,09:00,{cells[1]}\n"
    inputs = read(tmp_path, trips=trips)
    assert (inputs.diagrams and work(inputs.diagrams)) == found
    assert mentions(inputs.warnings, "names are not kept") == (found is None)


def test_a_diagram_that_changes_on_the_way_does_not_stop_a_run(tmp_path):
    trips = "trip,station,arrival,departure,Umlauf\n1,A,,06:00,D1\n1,C,06:30,06:31,D2\n1,B,07:00,,D2\n"
    assert len(read(tmp_path, trips=trips).problem.trips) == 1
