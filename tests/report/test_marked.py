"""What a marked copy keeps of the planner's workbook."""

import zipfile
from dataclasses import replace

import openpyxl
import pytest
import xlsxwriter

from rotplan.ingest import load, read_diagrams
from rotplan.model.plan import Plan, Rotation
from rotplan.report import CopyError, write_marked_copy
from rotplan.report.marked.habits import day_names_like
from tests.report.plans import LP, leg_of


@pytest.fixture
def inputs(tmp_path):
    trips = ["1,A,6:00,B,7:00", "2,B,8:00,A,9:00", "3,A,6:30,B,7:30", "4,B,8:30,A,9:30"]
    lines = ["trip,from,departure,to,arrival,days", *(f"{trip},Mon-Fri" for trip in trips)]
    (tmp_path / "trips.csv").write_text("\n".join(lines))
    return load({"period": "week", "input": {"trips": str(tmp_path / "trips.csv")}})


def swapped(problem, days):
    """Diagram 11 works trips 1 and 2, and =12 works 3 and 4. On some days they swap their second trips."""
    legs = {"11": [], "=12": []}
    for run in sorted(problem.runs, key=lambda run: run.start):
        name = "11" if run.trip.id in ("14" if run.day in days else "12") else "=12"
        legs[name].append(replace(leg_of(run, None), diagram=name))
    unit_type = problem.unit_types[0].name
    return Plan(problem, LP, 0, tuple(Rotation(unit_type, 1, tuple(legs[n]), (n,) * 7) for n in legs))


def planners_book(path, extra=lambda book, sheet: None):
    with xlsxwriter.Workbook(path) as book:
        sheet, bold = book.add_worksheet("Mein Plan"), book.add_format({"bold": True, "border": 1})
        sheet.set_column(4, 4, 31)
        sheet.write("A1", "Winter")
        sheet.write_row("A3", ["Umlauf", "Zug", "Tage", "next", "Bemerkung"], bold)
        for first, name in ((3, "11"), (5, "=12")):
            sheet.merge_range(first, 0, first + 1, 0, "", bold)
            sheet.write_string(first, 0, name, bold)
            sheet.write_string(first, 3, name)
        for row in range(3, 7):
            sheet.write_formula(row, 1, f"={row - 2}+0", None, row - 2)
            sheet.write(row, 2, "Mo-Fr")
            sheet.write_formula(row, 4, f'="Zug "&B{row + 1}', None, f"Zug {row - 2}")
        sheet.autofilter("A3:E7")
        sheet.conditional_format("B4:B7", {"type": "cell", "criteria": ">", "value": 2, "format": bold})
        other = book.add_worksheet("Summen")
        other.write_formula("A1", "=COUNT('Mein Plan'!B4:B7)+'Mein Plan'!$B$7*LOG10(B7+10)", None, 8)
        extra(book, sheet)
    return path


def copy_of(path, inputs, days):
    copy = path.with_stem("copy")
    notes = write_marked_copy(swapped(inputs.problem, days), read_diagrams(f"{path}#Mein Plan", inputs), copy)
    return copy, notes


def marked(sheet):
    return {cell.coordinate: cell.value for row in sheet for cell in row if cell.fill.fill_type}


def test_only_the_cells_that_change_are_marked(inputs, tmp_path):
    path = planners_book(tmp_path / "own.xlsx")
    before = path.read_bytes()
    copy, notes = copy_of(path, inputs, range(5))
    sheet = openpyxl.load_workbook(copy)["Mein Plan"]
    assert marked(sheet) == {"A5": "=12", "A7": 11}
    assert (sheet["A5"].data_type, sheet["A5"].comment.text) == ("s", "Was: 11")
    assert sheet["A5"].font.b and sheet.column_dimensions["E"].width > 31
    assert sheet["E5"].value == '="Zug "&B5'
    assert openpyxl.load_workbook(copy, data_only=True)["Mein Plan"]["E5"].value == "Zug 2"
    assert notes == () and path.read_bytes() == before


def test_a_formula_that_depends_on_a_change_keeps_no_old_result(inputs, tmp_path):
    def extra(book, sheet):
        book.define_name("Namen", "='Mein Plan'!$A$4:$A$7")
        other = book.get_worksheet_by_name("Summen")
        other.write_formula("C1", "=COUNTIF(Namen,11)", None, 1)
        other.write_formula("D1", "=C1*2", None, 2)

    copy, _ = copy_of(planners_book(tmp_path / "own.xlsx", extra), inputs, range(5))
    assert next(openpyxl.load_workbook(copy, data_only=True)["Summen"].values) == (8, None, None, None)


def test_an_unchanged_plan_marks_nothing(inputs, tmp_path):
    copy, _ = copy_of(planners_book(tmp_path / "own.xlsx"), inputs, ())
    sheet = openpyxl.load_workbook(copy)["Mein Plan"]
    assert marked(sheet) == {} and len(sheet.merged_cells.ranges) == 2


def test_a_row_is_split_by_days_and_what_refers_to_the_table_follows(inputs, tmp_path):
    copy, _ = copy_of(planners_book(tmp_path / "own.xlsx"), inputs, (4,))
    book = openpyxl.load_workbook(copy)
    sheet = book["Mein Plan"]
    assert [(str(row[0]), row[2], row[4]) for row in list(sheet.values)[3:]] == [
        ("11", "Mo-Fr", '="Zug "&B4'),
        ("11", "Mo-Do", '="Zug "&B5'),
        ("=12", "Fr", '="Zug "&B6'),
        ("=12", "Mo-Fr", '="Zug "&B7'),
        ("=12", "Mo-Do", '="Zug "&B8'),
        ("11", "Fr", '="Zug "&B9'),
    ]
    assert book["Summen"]["A1"].value == "=COUNT('Mein Plan'!B4:B9)+'Mein Plan'!$B$8*LOG10(B7+10)"
    assert sheet.auto_filter.ref == "A3:E9"
    assert [str(area.sqref) for area in sheet.conditional_formatting] == ["B4:B9"]
    found = read_diagrams(f"{copy}#Mein Plan", inputs).diagrams
    assert [[entry.run.trip.id for entry in each.entries] for each in found if each.name == "11"] == [
        *[["1", "2"]] * 4,
        ["1", "4"],
    ]


def test_what_the_copy_lacks_is_named(inputs, tmp_path):
    def extra(book, sheet):
        chart = book.add_chart({"type": "bar"})
        chart.add_series({"values": "='Mein Plan'!$B$4:$B$7"})
        sheet.insert_chart("H1", chart)
        sheet.insert_textbox("H20", "Draft")
        sheet.add_sparkline("G4", {"range": "B4:B7"})

    _, (lost, charts) = copy_of(planners_book(tmp_path / "own.xlsx", extra), inputs, (4,))
    assert "own.xlsx lacks its" in lost and "text boxes" in lost and "sparklines" in lost
    assert "charts" in charts


def test_macros_are_kept(inputs, tmp_path):
    (tmp_path / "vbaProject.bin").write_bytes(b"macros")
    path = planners_book(
        tmp_path / "own.xlsm", lambda book, _: book.add_vba_project(tmp_path / "vbaProject.bin")
    )
    copy, notes = copy_of(path, inputs, (4,))
    assert notes == () and zipfile.ZipFile(copy).read("xl/vbaProject.bin") == b"macros"


def test_a_workbook_of_another_kind_is_refused_with_the_way_out(inputs, tmp_path):
    diagrams = read_diagrams(f"{planners_book(tmp_path / 'own.xlsx')}#Mein Plan", inputs)
    (tmp_path / "own.xls").write_bytes(b"\xd0\xcf\x11\xe0")
    diagrams = replace(diagrams, layout=replace(diagrams.layout, path=tmp_path / "own.xls"))
    with pytest.raises(CopyError, match="own.xls gets no marked copy.*Save it as xlsx"):
        write_marked_copy(swapped(inputs.problem, ()), diagrams, tmp_path / "copy.xls")
    assert not (tmp_path / "copy.xls").exists()


@pytest.mark.parametrize(
    ("cells", "tuesday"),
    [
        (["Mon-Fri", "Sat"], "Tue"),
        (["Mo-Fr", "Sa", "So"], "Di"),
        (["Mo-Th", "Fr", "Su"], "Tue"),
        (["lundi-vendredi", "dim"], "mar"),
        (["ma-vr", "di"], "di"),
        ([12345, None], "Tue"),
    ],
)
def test_days_are_written_in_the_columns_language(cells, tuesday):
    assert day_names_like(cells)[1] == tuesday
