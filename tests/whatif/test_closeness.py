from dataclasses import replace

import pytest

import rotplan
from benchmarks.generate import generate
from benchmarks.replan import disturb, turns_kept
from rotplan.whatif.again import closeness
from rotplan.whatif.choices import choices
from tests.shuttle import plan_json, trips, write_input
from tests.shuttle import rotplan as command

OUT = ("1 A 06:00 B 07:00", "2 A 06:30 B 07:30")


def next_trip(plan, trip):
    return [following for following, _ in choices(plan.rotations)[trip, None].turns]


# Only the unit off trip 1 is in time for 07:20. Once both trips leave later, either pairing costs 400.
@pytest.mark.parametrize(("first", "second"), ["34", "43"])
def test_the_earlier_turns_decide_between_equal_plans(tmp_path, first, second):
    before = trips(*OUT, f"{first} B 07:20 A 08:20", f"{second} B 07:50 A 08:50")
    after = trips(*OUT, "3 B 08:00 A 09:00", "4 B 08:05 A 09:05")
    earlier = rotplan.solve(rotplan.load(write_input(tmp_path, trips=before)))
    plan = rotplan.replan(rotplan.load(write_input(tmp_path, trips=after)), earlier)

    assert next_trip(earlier, "1") == next_trip(plan, "1") == [first]
    assert not rotplan.compare(earlier, plan).changes
    assert (plan.cost, plan.lower_bound, plan.complete) == (400, 400, True)


# L replaces S at a saving of 30, by two changed formations and two changed turns.
@pytest.mark.parametrize(("price", "fleet", "cost"), [(7, {"S": 0, "L": 1}, 170), (8, {"S": 1, "L": 0}, 200)])
def test_a_change_is_made_only_if_it_saves_more_than_its_price(tmp_path, price, fleet, cost):
    earlier = rotplan.solve(rotplan.load(write_input(tmp_path)))
    config = write_input(
        tmp_path,
        unit_types="unit_type,seats,cost_per_day,cost_per_km\nS,100,100,1\nL,100,70,1\n",
        formations="formation,units\nS,S\nL,L\n",
        settings=f"replan: {{formation_change: {price}, turn_change: {price}}}\n",
    )
    plan = rotplan.replan(rotplan.load(config), earlier)

    assert (plan.fleet, plan.cost) == (fleet, cost)
    assert plan.lower_bound == plan.lp.objective == pytest.approx(170)


def test_unchanged_input_gives_the_same_plan_however_dear_and_in_any_row_order(tmp_path):
    inputs = rotplan.load(write_input(tmp_path))
    earlier = rotplan.solve(inputs)
    idle = replace(earlier, rotations=(replace(earlier.rotations[0], units=2),))
    shuffled = replace(inputs, problem=replace(inputs.problem, trips=inputs.problem.trips[::-1]))
    plan = rotplan.replan(shuffled, idle)

    assert plan.rotations == (replace(idle.rotations[0], diagrams=("S 1", "S 2")),)
    assert (plan.cost, plan.lower_bound) == (300, 200)


@pytest.mark.parametrize("fleet", ["single", "mixed"])
def test_a_small_change_of_timetable_gives_a_small_change_of_plan(tmp_path, monkeypatch, fleet):
    monkeypatch.setattr(closeness, "SMALL_MODEL", 0)
    inputs = rotplan.load(
        generate(tmp_path, runs=150, stations=6, fleet=fleet, period="day"), {"solver": {"gap": 1}}
    )
    earlier = rotplan.solve(inputs)
    changed, touched = disturb(inputs, share=0.02, seed=1)
    plan = rotplan.replan(changed, earlier)

    assert plan.complete
    assert turns_kept(earlier, plan, touched) >= 0.9
    assert plan.lower_bound == pytest.approx(rotplan.solve(changed, relax_only=True).lower_bound)
    assert plan.gap < 0.03


def test_a_narrowed_search_that_loses_runs_is_followed_by_the_full_one(tmp_path, monkeypatch):
    monkeypatch.setattr(closeness, "SMALL_MODEL", 0)
    rows = [f"{n} {'AB'[n % 2]} {6 + 2 * n}:00 {'BA'[n % 2]} {7 + 2 * n}:00" for n in range(8)]
    tables = {
        "stations": "station,turn_minutes,coupling\nA,10,no\nB,10,no\n",
        "unit_types": "unit_type,seats,cost_per_day,available\nS,100,100,2\n",
    }
    earlier = rotplan.solve(rotplan.load(write_input(tmp_path, trips=trips(*rows), **tables)))
    # A fuller trip needs both units, and with no coupling they stay a pair on trips far from it.
    fuller = trips(*rows).replace("80,0,", "180,0,")
    plan = rotplan.replan(rotplan.load(write_input(tmp_path, trips=fuller, **tables)), earlier)

    assert plan.complete
    assert {choice.formation for choice in choices(plan.rotations).values()} == {"SS"}


def test_the_command_can_replace_the_plan_that_it_stays_close_to(here):
    command("run", write_input(here), "--out", "out")
    before = plan_json(here / "out")
    result = command("run", "config.yaml", "--out", "out", "--stay-close-to", "out/plan.json")

    assert result.exit_code == 0
    assert "Changed 0 of the earlier plan's 2 formations and 0 of its 2 turns" in result.output
    assert plan_json(here / "out")["rotations"] == before["rotations"]
    assert command("run", "config.yaml", "--relax-only", "--stay-close-to", "out/plan.json").exit_code == 2


@pytest.mark.parametrize(
    ("change", "relax_only", "words"),
    [
        ({}, True, "no rotations"),
        ({"period": "week"}, False, "is for a week"),
        ({"trips": trips("8 A 06:00 B 07:00", "9 B 08:00 A 09:00")}, False, "in common"),
    ],
)
def test_an_unrelated_plan_is_refused(tmp_path, change, relax_only, words):
    earlier = rotplan.solve(rotplan.load(write_input(tmp_path, **change)), relax_only=relax_only)
    with pytest.raises(rotplan.InputError, match=words):
        rotplan.replan(rotplan.load(write_input(tmp_path)), earlier)
