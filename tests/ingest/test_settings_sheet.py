import datetime as dt

import openpyxl
import pytest

from rotplan.examples import write_example
from rotplan.ingest import load
from tests.ingest.inputs import TRIPS, faults, mentions, read_config

ROWS = [line.split(",") for line in TRIPS.splitlines()]


def book(folder, **sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in {"Summer": ROWS, **sheets}.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    workbook.save(folder / "in.xlsx")
    return folder / "in.xlsx"


def test_the_example_workbook_needs_no_config_and_an_edit_is_not_lost(tmp_path):
    config, path = write_example(tmp_path, excel=True), tmp_path / "timetable.xlsx"
    alone, beside = load(path), load(config)
    assert (alone.problem, alone.config, alone.warnings) == (beside.problem, beside.config, ())
    assert alone.files == (path,)

    workbook = openpyxl.load_workbook(path)
    cell = next(row[1] for row in workbook["settings"] if row[0].value == "costs.coupling")
    cell.value = 99
    workbook.save(path)
    assert load(path).problem.costs.coupling == 99
    assert mentions(load(config).warnings, f"sheet settings, cell {cell.coordinate}", "is not used")


def test_without_the_sheet_the_defaults_are_reported(tmp_path):
    loaded = load(book(tmp_path), {"solver": {"gap": 2}})
    assert mentions(loaded.provenance.defaults, 'no sheet "settings"') and loaded.config.solver.gap == 2


def test_keys_and_values_as_people_type_them(tmp_path):
    settings = [
        ["Spring plan"],
        [None, "Parameter", "Wert", None, "Bemerkung"],
        [None, "Horizon from", dt.date(2027, 3, 22), None, "Monday"],
        [None, "horizon.to", "04.04.2027"],
        [None, "Holidays", dt.datetime(2027, 3, 26), dt.date(2027, 3, 29)],
        [None, None, "1.4.2027, 2.4.2027"],
        [None, "stabling_times", dt.time(2, 30), "Sat 12:00, Sun 01:00-02:00"],
        [None, "Defaults"],
        [None, "coupling", True],
        [None, "Turn minutes", "10 min"],
        [None, "time_limit", 60],
        [None, "columns.trips.trip", "trip"],
    ]
    loaded = load(book(tmp_path, Einstellungen=settings, Kosten=[["coupling", "3,5"], ["uncoupling", 1.125]]))
    config, problem = loaded.config, loaded.problem
    assert (problem.days, problem.horizon.holidays) == (14, (4, 7, 10, 11))
    assert config.stabling_times == ("02:30", "Sat 12:00", "Sun 01:00-02:00")
    assert (config.defaults.coupling, config.defaults.turn_minutes, config.solver.time_limit) == (
        True,
        10,
        60,
    )
    assert (problem.costs.coupling, problem.costs.uncoupling) == (3.5, 1.125)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["costs.coupling", "much"]], ("cell B2", "costs.coupling", '"much"')),
        ([["costs.cupling", 5]], ("cell A2", 'Did you mean "costs.coupling"')),
        ([["coupling", 5]], ("cell A2", '"costs.coupling" or "defaults.coupling"')),
        ([["gap", 1], ["solver.gap", 2]], ("cell B3", "also set in cell B2")),
        ([["gap", "=1+1"]], ("cell B2", "no stored value")),
        ([[None, 5]], ("cell B2", "no key")),
        ([["period", "dates"]], ("cell B2", "horizon")),
        ([["horizon.from", "2027-03-22"], ["horizon.to", "2027-03-01"]], ("cell B2", "before it begins")),
        ([["horizon", "2027-03-22..2027-03-28"], ["holidays", "2027-03-26"], [None, "x"]], ("cell B4",)),
    ],
)
def test_a_fault_names_its_cell(tmp_path, rows, words):
    messages = faults(load, book(tmp_path, settings=[["setting", "value"], *rows]))
    assert len(messages) == 1 and mentions(messages, "in.xlsx, sheet settings", *words)


def test_a_config_passes_over_a_sheet_with_other_settings(tmp_path):
    book(tmp_path, Settings=[["Printer", "A4"]], Costs=[["Crew", 5]])
    assert read_config(tmp_path, "input: in.xlsx").warnings == ()
