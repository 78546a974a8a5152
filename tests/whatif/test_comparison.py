import openpyxl
import pytest

from tests.shuttle import TABLES, rotplan, trips, write_input


def planned(here, name, *options, **tables):
    rotplan("run", write_input(here / name, **tables), "--out", name, *options)
    return f"{name}/plan.json"


def figures(output):
    lines = (line.rsplit(maxsplit=3) for line in output.splitlines())
    return {line[0]: line[1:] for line in lines if line}


def changed_trips(path):
    header, *rows = openpyxl.load_workbook(path)["Changed trips"].iter_rows(min_row=3, values_only=True)
    return {row[0]: dict(zip(header, row, strict=True)) for row in rows}


def test_more_demand_changes_fleet_cost_km_and_formations(here):
    a, b = planned(here, "a"), planned(here, "b", trips=TABLES["trips"].replace(",80", ",180"))
    result = rotplan("compare", a, b, "--out", "changes.xlsx")

    shown = figures(result.output)
    assert shown["Units: S"] == ["1", "2", "+1"]
    assert shown["Total cost"] == ["200", "400", "+200"]
    assert shown["Cost: service km"] == shown["Unit km in service"] == ["100", "200", "+100"]
    changes = changed_trips("changes.xlsx")
    assert [(row["Change"], row["Formation in A"], row["Formation in B"]) for row in changes.values()] == [
        ("formation", "S", "SS")
    ] * 2


def test_successors_and_added_trips_are_listed_as_text(here):
    longer = trips("1 A 06:00 B 07:00", "2 B 07:10 A 08:10", "=3 A 09:00 B 10:00", "4 B 11:00 A 12:00")
    a, b = planned(here, "a"), planned(here, "b", trips=longer)
    rotplan("compare", a, b, "--out", "changes.xlsx")

    changes = changed_trips("changes.xlsx")
    assert {trip: row["Change"] for trip, row in changes.items()} == {
        "2": "successor",
        "=3": "added",
        "4": "added",
    }
    assert (changes["2"]["Successor in A"], changes["2"]["Successor in B"]) == ("1", "=3")
    assert openpyxl.load_workbook("changes.xlsx")["Changed trips"]["A5"].data_type == "s"
    assert "2 removed" in rotplan("compare", b, a).output
    assert "the same formation and successor" in rotplan("compare", a, a).output


@pytest.mark.parametrize(("options", "tables"), [(["--relax-only"], {}), ([], {"period": "week"})])
def test_plans_that_do_not_compare_are_refused(here, options, tables):
    result = rotplan("compare", planned(here, "a"), planned(here, "b", *options, **tables))
    assert result.exit_code == 2
    assert "plan b" in result.stderr.lower()
