import pytest

from rotplan.model.diagrams import Visit
from tests.ingest.calendar.inputs import EASTER
from tests.ingest.diagrams.inputs import DAILY, TRIPS, TWO_TYPES, typed, work
from tests.ingest.inputs import HEADER, faults, mentions

VEHICLES = {"unit_types": TWO_TYPES, "vehicles": "vehicle,unit_type,station\nV1,S,A\nV2,M,A\n"}


def test_a_unit_waits_for_the_day_on_which_its_next_diagram_has_work(tmp_path):
    diagrams = typed(tmp_path, "diagram,trip,next\nD1,3,D2\nD2,IC 4,D1\n")
    assert work(diagrams, 3) == {"D1": "3 > D2", "D2": "IC 4 > D1"}
    assert work(diagrams, 4) == {"D1": "3 > D2 +3", "D2": "IC 4 > D1 +3"}
    assert work(diagrams, 5) == {}


def test_of_units_that_would_wait_for_one_diagram_the_last_gets_it(tmp_path):
    diagrams = typed(tmp_path, "diagram,trip,next\nD1,1,D2\nD2,3,D1\n")
    assert [work(diagrams, day)["D1"] for day in (3, 4, 5, 6)] == ["1 > D2", "1", "1", "1 > D2"]
    assert mentions(diagrams.warnings, 'row 2, column "next"', "Fri", "Sat", "least cost")


def test_next_by_weekday_idle_days_and_visits(tmp_path):
    table = (
        "diagram,trip,days,next,days_later,workshop,workshop_from,workshop_until\n"
        "D1,1,Mon-Fri,,,,,\nD1,3,Mon-Thu,D1,,,,\nD1,3,Fri,D2,0,,,\nD2,IC 4,Fri,R,,,,\n"
        "R,,Sat,D1,,,,\nR,,Sat,,,A,22:00,04:00\n"
    )
    diagrams = typed(tmp_path, table)
    assert work(diagrams, 3) == {"D1": "1 3 > D1"}
    assert work(diagrams, 4) == {"D1": "1 3 > D2 +0", "D2": "IC 4 > R"}
    assert work(diagrams, 5) == {"R": " > D1 +2"}
    assert diagrams.diagrams[-1].visits == (Visit("A", 22 * 60, 28 * 60),)


def test_a_blank_type_is_that_of_the_same_unit(tmp_path):
    trips = TRIPS.replace("days", "days,formations").replace(
        "IC 4,B,25:00,A,26:00,Mon-Fri", "4,B,25:00,A,26:00,,M"
    )
    table = "diagram,trip,unit_type,next\nD1,1,,D2\nD1,2,s,\nD2,3,,\nD3,4,,\n"
    diagrams = typed(tmp_path, table, DAILY, trips=trips, unit_types=TWO_TYPES)
    assert [diagram.unit_type for diagram in diagrams.diagrams] == ["S", "S", "M"]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("D1,IC 5,S,,,", ('row 2, column "trip"', 'Did you mean "IC 4"')),
        ("D1,,S,,,", ('row 2, column "trip"', "blank")),
        (",1,S,,,", ('row 2, column "diagram"', "blank")),
        ("D1,1,X,,,", ('row 2, column "unit_type"', "Choose from: S, M")),
        ("D1,1,,,,", ('row 2, column "unit_type"', "no unit type")),
        ("D1,1,S,,,\nD1,2,M,,,", ('row 3, column "unit_type"', '"S" in row 2')),
        ("D1,1,S,,D2,\nD2,2,M,,,", ('row 2, column "next"', 'has the type "M"')),
        ("D1,3,S,Sat,,", ('row 2, column "days"', "does not run on Sat, but on Mon-Fri")),
        ("D1,1,S,Funday,,", ('row 2, column "days"',)),
        ("Day 1,1,S,,Day 11,", ('row 2, column "next"', 'Did you mean "Day 1"')),
        ("D1,1,S,,D1,\nD2,3,S,,D1,", ('row 3, column "next"', "on Mon-Fri", 'so does "D1" in row 2')),
        ("D1,1,S,,D1,\nD1,3,S,,D2,\nD2,2,S,,,", ('row 3, column "next"', 'but to "D1" in row 2')),
        ("D1,1,S,,,perhaps", ('row 2, column "locked"', "yes or no")),
        ("D1,1,S,,,yes\nD1,1,S,Tue,,", ("row 3", "twice", "on Tue", "locked differs")),
        ("", ("no diagram has a trip",)),
    ],
)
def test_a_wrong_row_is_named_once(tmp_path, rows, words):
    table = f"diagram,trip,unit_type,days,next,locked\n{rows}\n"
    messages = faults(typed, tmp_path, table, unit_types=TWO_TYPES)
    assert len(messages) == 1 and mentions(messages, "plan.csv", *words), messages


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("diagram,trips\nD1,1,2,33\n", ("row 2, column D", 'Did you mean "3"')),
        ("diagram,tirp\nD1,1\n", ('"trip" is missing', '"tirp"')),
        ("diagram,trip,next,days_later\nD1,1,D1,0\n", ("days_later", "round to itself")),
        ("diagram,trip,workshop,workshop_from\nD1,1,A,08:00\n", ("row 2", "workshop_until")),
        ("diagram,trip,position\nD1,1,2\n", ('column "position"', "1 unit")),
        ("diagram,trip,position\nD1,1,1\nD2,1,1\n", ('row 3, column "position"', '"D1"')),
        ("diagram,trip,date\nD1,1,2027-03-22\nD2,1,2027-03-23\n", ('column "date"', "period: dates")),
    ],
)
def test_other_faults(tmp_path, table, words):
    assert mentions(faults(typed, tmp_path, table, "order: yes\n"), *words)


def test_slips_are_warned_of(tmp_path):
    diagrams = typed(tmp_path, "diagram,trip,days\nD1,3,Mon-Sat\nD1,3,Mon\n")
    assert work(diagrams, 0) == {"D1": "3"}
    assert mentions(diagrams.warnings, "row 2", "does not run on Sat")
    assert mentions(diagrams.warnings, "row 3", "twice", "on Mon")


def test_positions_and_ends_are_read_only_with_order(tmp_path):
    table = "diagram,trip,position,leading_end\nD1,1,2,1\nD2,1,1,\n"
    [first], [second] = (each.entries for each in typed(tmp_path, table, DAILY + "order: yes\n").diagrams)
    assert (first.position, first.leading_end, second.position, second.leading_end) == (2, 1, 1, None)
    without = typed(tmp_path, table, DAILY)
    assert without.diagrams[0].entries[0].position is None and mentions(without.warnings, "order: yes")


@pytest.mark.parametrize("header", ["diagram", "vehicle"])
def test_a_vehicle_goes_on_to_its_own_next_rows(tmp_path, header):
    table = f"{header},trip,date\nv1,1,22.03.2027\nV1,2,24.03.2027\nV2,1,24.03.2027\nV2,1,01.05.2027\n"
    diagrams = typed(tmp_path, table, EASTER, **VEHICLES)
    assert (work(diagrams, 0), work(diagrams, 2)) == ({"V1": "1 > V1 +2"}, {"V1": "2 > V1", "V2": "1 > V2"})
    assert [each.unit_type for each in diagrams.diagrams] == ["S", "S", "M"]
    assert mentions(diagrams.warnings, "row 5", "no date in the horizon")


def test_a_weekly_table_is_rolled_onto_dates(tmp_path):
    trips = f"{HEADER},days,valid_to\n3,A,10:00,B,11:00,Mon-Fri,\n9,B,12:00,A,13:00,,2027-01-31\n"
    diagrams = typed(tmp_path, "diagram,trip,days,next\nD1,3,Mon-Fri,D1\nD1,9,,\n", EASTER, trips=trips)
    assert [each.day for each in diagrams.diagrams] == [0, 1, 2, 3, 8, 9, 10, 11]
    assert work(diagrams, 3) == {"D1": "3 > D1 +5"}


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("V1,3,2027-03-26,,,", ('row 2, column "date"', "does not run on 2027-03-26")),
        ("V1,1,03/04/2027,,,", ("3 April 2027", "4 March 2027")),
        ("V1,1,2027-03-22,M,,", ('column "unit_type"', "the table vehicles")),
        ("V1,1,2027-03-22,,V2,\nV2,2,2027-03-23,,,", ('row 2, column "next"', 'the work of "V2"')),
        ("D1,1,2027-03-22,,,V3", ('column "vehicle"', "unknown vehicle")),
        ("V1,1,2027-03-22,,D2,\nD2,2,2027-03-23,,D2,\nV1,1,2027-03-25,,,", ("row 4", "does not lead here")),
    ],
)
def test_faults_with_dates(tmp_path, rows, words):
    table = f"diagram,trip,date,unit_type,next,vehicle\n{rows}\n"
    assert mentions(faults(typed, tmp_path, table, EASTER, **VEHICLES), *words)


def test_a_vehicle_is_found_without_its_leading_zero(tmp_path):
    vehicles = "vehicle,unit_type,station\n0401,Unit,A\n"
    [diagram] = typed(tmp_path, "diagram,trip,date\n401,1,2027-03-22\n", EASTER, vehicles=vehicles).diagrams
    assert (diagram.name, diagram.vehicle) == ("0401", "0401")
