"""A planner's own plan through the commands."""

import openpyxl
import pytest

from tests.shuttle import plan_json, rotplan, trips, write_input

# Trains 1 and 3 go out to B, and 2 and 4 come back. One unit can work 1 2 3 4.
TRIPS = ("1 A 06:00 B 07:00", "2 B 07:10 A 08:10", "3 A 09:00 B 10:00", "4 B 10:10 A 11:10")
# Two units: one works 1 and 4, and the other 2 and 3.
CROSSED = [("D1", 1, "D1"), ("D1", 4, ""), ("D2", 2, "D2"), ("D2", 3, "")]
STATIONS = "station,turn_minutes\nA,10\nB,10\nC,10\nD,10\n"


def table(folder, rows, header="diagram,trip,next", name="own.csv"):
    path = folder / name
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n", encoding="utf-8")
    return path


@pytest.fixture
def config(here):
    return write_input(here, trips=trips(*TRIPS))


def names(folder):
    legs = (leg for rotation in plan_json(folder)["rotations"] for leg in rotation["legs"])
    return {leg["trip"]: leg["diagram"] for leg in legs if leg["kind"] == "trip"}


def test_check_gives_fleet_and_cost_and_with_a_folder_the_bound(config, here):
    own = table(here, CROSSED)
    brief, full = (rotplan("check", config, "--plan", own, *more) for more in ((), ("--out", "out")))
    assert (brief.exit_code, full.exit_code) == (0, 0)
    assert "2 units" in brief.stdout and "400" in brief.stdout
    assert "Lower bound  300" in full.stdout
    assert names(here / "out") == {"1": "D1", "4": "D1", "2": "D2", "3": "D2"}


def test_check_names_the_row_of_a_broken_rule(here):
    config = write_input(here, trips=trips(*TRIPS), stations="station,turn_minutes\nA,10\nB,15\n")
    result = rotplan("check", config, "--plan", table(here, [("D1", n, "D1") for n in (1, 2, 3, 4)]))
    assert result.exit_code == 3
    assert "row 2 and row 3" in result.stdout and "2 broken rules" in result.stdout


def test_a_step_that_is_alike_on_several_days_is_told_once(here):
    config = write_input(here, period="week", trips=trips(*(f"{row} Mon-Sun" for row in TRIPS), more="days"))
    result = rotplan("improve", config, "--plan", table(here, CROSSED), "--out", "out")
    assert result.exit_code == 0
    assert plan_json(here / "out")["steps"] == [
        {
            "text": "At B, let 1 turn into 2 and 3 into 4 (Mon-Sun): saves 1 unit of S",
            "changes": 14,
            "cost": 7 * 300,
            "units": 1,
        }
    ]


@pytest.mark.slow
def test_the_best_few_changes_are_sought_and_not_cut_from_the_full_list(here):
    """Three changes at D save a dear unit, which is more for each change than two at B save."""
    out = [f"1{n} C {6 + 3 * n}:00 D {7 + 3 * n}:00 L" for n in range(3)]
    back = [f"2{n} D {7 + 3 * n}:10 C {8 + 3 * n}:10 L" for n in range(3)]
    config = write_input(
        here,
        trips=trips(*(f"{row} S" for row in TRIPS), *out, *back, more="formations"),
        stations=STATIONS,
        unit_types="unit_type,seats,cost_per_day,cost_per_km\nS,100,100,1\nL,100,900,1\n",
        formations="formation,units\nS,S\nL,L\n",
    )
    far = [("L1", 10, "L2"), ("L1", 21, ""), ("L1", 12, ""), ("L2", 20, "L1"), ("L2", 11, ""), ("L2", 22, "")]
    own = table(here, CROSSED + far)

    def steps(*options):
        assert rotplan("improve", config, "--plan", own, "--out", "out", *options).exit_code == 0
        return [(step["changes"], step["cost"]) for step in plan_json(here / "out").get("steps", [])]

    assert steps() == [(3, 1600), (2, 1500)]
    assert steps("--steps", 1) == steps("--max-changes", 4) == [(3, 1600)]
    assert steps("--max-changes", 2) == [(2, 2400)]
    assert steps("--max-changes", 1) == []


def test_a_step_that_mends_comes_first_whatever_it_costs(here):
    config = write_input(
        here, trips=trips(*TRIPS, "5 C 06:00 D 07:00", "6 D 07:05 C 08:00"), stations=STATIONS
    )
    own = table(here, [*CROSSED, ("D3", 5, "D3"), ("D3", 6, "")])
    assert rotplan("improve", config, "--plan", own, "--out", "out").exit_code == 0
    first, second = plan_json(here / "out")["steps"]
    assert "mends the short turn between 5 and 6, needs 1 more unit of S" in first["text"]
    assert (first["units"], second["units"]) == (4, 3)


@pytest.mark.parametrize("command", ["improve", "run"])
def test_locked_turns_and_names_stay(here, command):
    rows = [(*row, "yes" if row[0] == "D1" else "") for row in CROSSED]
    own = table(here, rows, "diagram,trip,next,locked")
    given = {"diagrams": own.read_text(encoding="utf-8")} if command == "run" else {}
    config = write_input(here, trips=trips(*TRIPS), **given)
    assert rotplan(command, config, "--out", "out", *(() if given else ("--plan", own))).exit_code == 0
    assert names(here / "out") == {"1": "D1", "4": "D1", "2": "D2", "3": "D2"}


def test_the_planners_workbook_is_handed_back_and_reads_as_the_better_plan(config, here):
    book = openpyxl.Workbook()
    for row in [("diagram", "trip", "next"), *CROSSED]:
        book.active.append(row)
    book.save("mine.xlsx")
    before = (here / "mine.xlsx").read_bytes()
    assert rotplan("improve", config, "--plan", "mine.xlsx", "--out", "out").exit_code == 0
    assert (here / "mine.xlsx").read_bytes() == before
    assert "1 unit\n" in rotplan("check", config, "--plan", "out/mine-improved.xlsx").stdout


@pytest.mark.parametrize("name", ["plan.xlsx", "legs.csv", "plan.json"])
def test_the_plan_that_is_read_is_never_replaced(config, here, name):
    rotplan("check", config, "--plan", table(here, CROSSED), "--out", "out")
    before = (here / "out" / name).read_bytes()
    result = rotplan("improve", config, "--plan", here / "out" / name, "--out", "out")
    assert "saves 1 unit of S" in result.stdout and "is an input of this plan" in result.stdout
    assert (here / "out" / name).read_bytes() == before


def test_a_run_stays_close_to_a_table_of_diagrams(here):
    config = write_input(here, trips=trips(*TRIPS), settings="replan: {turn_change: 500}\n")
    assert rotplan("run", config, "--stay-close-to", table(here, CROSSED), "--out", "out").exit_code == 0
    assert names(here / "out") == {"1": "D1", "4": "D1", "2": "D2", "3": "D2"}


def test_a_moment_needs_a_plan_to_keep(config):
    result = rotplan("run", config, "--from", "2027-03-24 14:30")
    assert result.exit_code == 2 and "--stay-close-to" in result.stderr


@pytest.mark.parametrize(("costs", "status"), [("", 3), ("costs: {end_stock_missing: 5}\n", 0)])
def test_missing_end_stock_is_a_fault_unless_it_has_a_price(here, costs, status):
    config = write_input(
        here,
        period="dates",
        trips=trips(*TRIPS),
        vehicles="vehicle,unit_type,station\nV1,S,A\n",
        end_stock="station,units\nA,2\n",
        settings="horizon: {from: 2027-03-22, to: 2027-03-23}\n" + costs,
    )
    result = rotplan("run", config, "--out", "out")
    assert result.exit_code == status
    assert "lacks 1 unit at A" in result.stdout and "from 2027-03-22 to 2027-03-23" in result.stdout
