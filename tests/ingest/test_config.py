import pickle

import pytest

from rotplan.ingest import InputError, load, read_yaml
from tests.ingest.inputs import HEADER, TRIPS, faults, mentions, read, read_book, read_config


def test_yaml_keeps_text(tmp_path):
    (tmp_path / "a.yaml").write_text(
        "no: [03:00, no, 007, 1e3, 2025-01-01, 'null', ~]\nb: &b {x: 1}\nc: {<<: *b}"
    )
    expected = {
        "no": ["03:00", "no", "007", "1e3", "2025-01-01", "null", None],
        "b": {"x": "1"},
        "c": {"x": "1"},
    }
    assert read_yaml(tmp_path / "a.yaml") == expected


@pytest.mark.parametrize(
    ("value", "times"),
    [("03:00", (180,)), ("[3:00, 12:30, 0400]", (180, 240, 750)), ("03:00, 25:00", (60, 180)), ("[]", ())],
)
def test_stabling_times(tmp_path, value, times):
    assert read(tmp_path, f"stabling_times: {value}").problem.stabling_times == times


def test_stabling_times_in_a_week(tmp_path):
    assert read(tmp_path, "period: week").problem.stabling_times == tuple(
        180 + 1440 * day for day in range(7)
    )
    assert read(tmp_path, "period: week\nstabling_times: Sun 27:00").problem.stabling_times == (180,)


@pytest.mark.parametrize(
    ("config", "words"),
    [
        ("cots: {}", ["line 3", 'Did you mean "costs"']),
        ("costs:\n  couplng: 1", ["line 4", 'Did you mean "coupling"']),
        ("time_limit: 5", ['Did you mean "solver.time_limit"']),
        ("solver:\n  period: day", ["top level"]),
        ("period: weak", ['Did you mean "week"']),
        ("costs: {coupling: -1}", ["costs.coupling", "negative"]),
        ("costs: {coupling: .nan}", ["not a number"]),
        ("costs: {coupling: [1]}", ["one value"]),
        ("costs: 5", ["keys are expected"]),
        ("costs:\n  coupling: 1,000", ["ambiguous"]),
        ("period: day\nperiod: week", ["line 4", "also in line 3"]),
        ("stabling_times: [180]", ["not a time"]),
        ("max_rotation_days: 0", ["too small"]),
        ("reading: {encoding: klingon}", ["unknown encoding"]),
        ("columns: {trips: {Nr: trip}}", ['"trip: Nr"']),
        ("columns: {trips: {trip: Nr}}", ['no column "Nr"']),
        ("costs:\n\tcoupling: 1", ["line 4", "tabs"]),
        ("period: !!python/name:os.getcwd", ["not supported"]),
        ("a: &a [*a]", ["alias"]),
        ("  stations: station.csv", ["station.csv", "no such file"]),
    ],
)
def test_faults(tmp_path, config, words):
    assert mentions(faults(read, tmp_path, config), *words)


def test_config_and_table_faults_come_together(tmp_path):
    messages = faults(
        read, tmp_path, "costs: {couplng: 1}\nsolver: {seed: x}", trips=TRIPS.replace("06:05", "")
    )
    assert len(messages) == 3 and "the time is blank" in messages[2]


def test_no_trips_named(tmp_path):
    assert mentions(faults(read_config, tmp_path, "period: day"), "no trips are named")
    assert mentions(faults(load, tmp_path / "confg.yaml"), 'Did you mean "config.yaml"')


def test_input_may_be_one_file_or_a_folder(tmp_path):
    expected = read(tmp_path, stations="station,turn_minutes\nA,4\nB,5").problem
    assert read_config(tmp_path, "input: .").problem == expected
    assert read_config(tmp_path, "input: .\\trips.csv").problem.trips == expected.trips


def test_overrides_keep_the_other_sheets(tmp_path):
    sheets = {
        "trips": [HEADER.split(","), ["9", "A", "6:00", "B", "7:00"]],
        "unit_types": [["unit_type"], ["S"]],
    }
    read_book(tmp_path, "xlsx", sheets)
    (tmp_path / "other.csv").write_text(TRIPS)
    overrides = {"input": {"trips": tmp_path / "other.csv"}, "costs": {"coupling": 1.125}}
    problem = load(tmp_path / "config.yaml", overrides).problem
    assert (len(problem.trips), problem.unit_types[0].name, problem.costs.coupling) == (2, "S", 1.125)


def test_results_cross_processes(tmp_path):
    loaded = read(tmp_path)
    assert pickle.loads(pickle.dumps(loaded)) == loaded
    assert pickle.loads(pickle.dumps(InputError(["a", "b\x1b"]))).messages == ("a", "b\\x1b")
