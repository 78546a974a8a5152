import pytest

import rotplan
from rotplan.whatif.scenarios import read_scenarios
from rotplan.whatif.study import folder_name
from tests.shuttle import ROOT, trips, write_input


def scenarios(folder, text):
    write_input(folder / "input")
    (folder / "study.yaml").write_text(f"base: input/config.yaml\n{text}")
    return read_scenarios(folder / "study.yaml")


def test_each_listed_scenario_is_crossed_with_the_grid(tmp_path):
    text = """
scenarios:
  - name: slow
    turn_minutes: 20
  - demand_factor: 2
grid:
  costs.coupling: [1, 2]
  available: {S: [3]}
"""
    found = scenarios(tmp_path, text)
    assert [each.name for each in found] == [
        "base",
        "slow, costs.coupling=1, available.S=3",
        "slow, costs.coupling=2, available.S=3",
        "demand_factor=2, costs.coupling=1, available.S=3",
        "demand_factor=2, costs.coupling=2, available.S=3",
    ]
    problem = found[2].load().problem
    assert (problem.costs.coupling, problem.unit_types[0].available, problem.stations[0].turn_minutes) == (
        2,
        3,
        20,
    )


def test_every_kind_of_change_reaches_the_problem(tmp_path):
    (tmp_path / "other.csv").write_text(
        trips("7 A 06:00 B 07:00 30", "8 B 09:00 A 10:00 1", more="turn_minutes")
    )
    text = """
scenarios:
  - input: {trips: other.csv}
    demand_factor: 1.1
    turn_minutes: {b: 4}
    extra_turn_minutes: -2
    cost_per_day: {S: 90}
    cost_per_km: 3
"""
    problem = scenarios(tmp_path, text)[1].load().problem

    assert [(trip.id, trip.seats, trip.turn_minutes) for trip in problem.trips] == [
        ("7", 88, 28),
        ("8", 88, 0),
    ]
    assert [station.turn_minutes for station in problem.stations] == [8, 2]
    assert (problem.unit_types[0].cost_per_day, problem.unit_types[0].cost_per_km) == (90, 3)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "nothing to compare"),
        ("grids: {}", 'Did you mean "grid"'),
        ("scenarios: [{demand_factr: 2}]", 'scenario 1: unknown change "demand_factr". Did you mean'),
        ("scenarios: fast", "must be a list"),
        ("grid: {demand_factor: 2}", "give a list"),
        ("scenarios: [{name: a}, {name: a}]", 'two scenarios are called "a"'),
        ("grid:" + "".join(f"\n  turn_minutes.{n}: [1, 2, 3, 4]" for n in range(30)), "the limit is"),
    ],
)
def test_a_wrong_file_is_refused(tmp_path, text, words):
    with pytest.raises(rotplan.InputError, match=words):
        scenarios(tmp_path, text)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("available: {SS: 1}", 'unknown unit type "SS". Did you mean "S"'),
        ("demand_factor: -1", "demand_factor"),
        ("demand_factor: nan", "demand_factor"),
        ("turn_minutes: soon", '"turn_minutes" is "soon"'),
        ("costs: {couplng: 1}", "coupling"),
        ("input: {trips: missing.csv}", "missing.csv"),
        ("costs: 1, costs.coupling: 2", "costs"),
    ],
)
def test_a_wrong_value_fails_only_its_scenario(tmp_path, change, words):
    base, wrong = scenarios(tmp_path, f"scenarios: [{{{change}}}]")
    assert base.load().problem.runs
    with pytest.raises(rotplan.InputError, match=words):
        wrong.load()


def test_every_scenario_gets_a_harmless_folder_of_its_own():
    names = ["base", "Base", "../up", "a/b", "a b", "a-b", "con", "東", "西", "x" * 500]
    folders = [folder_name(name) for name in names]

    assert len(set(folders)) == len(names)
    assert all(folder.replace("-", "_").isidentifier() and len(folder) < 80 for folder in folders)
    assert (folders[0], "con" in folders) == ("base", False)


def test_the_shipped_scenarios_all_differ():
    problems = [each.load().problem for each in read_scenarios(ROOT / "config" / "regional-scenarios.yaml")]
    assert len(set(problems)) == len(problems) > 2
