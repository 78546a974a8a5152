from rotplan.model.diagrams import Visit
from tests.ingest.calendar.inputs import EASTER
from tests.ingest.diagrams.inputs import DAILY, typed, work
from tests.ingest.inputs import faults, mentions

COLUMNS = "rotation,unit_type,units,leg,kind,trip,day,from,start,end"
# Friday's IC 4 leaves on Saturday at 01:00, which is minute 7260.
WEEK = (
    f"{COLUMNS}\n1,Unit,2,1,trip,3,Fri,A,6360,6420\n1,Unit,2,2,trip,IC 4,Fri,B,7260,7320\n"
    "1,Unit,2,3,maintenance,,,A,7400,7500\n1,Unit,2,4,empty,,,A,9000,9060\n"
    "1,Unit,2,5,trip,2,Tue,B,12000,12060\n"
)


def test_the_legs_of_a_rotation_are_diagrams_that_lead_round(tmp_path):
    diagrams = typed(tmp_path, WEEK)
    assert [work(diagrams, day) for day in (4, 5, 1)] == [
        {"1.5": "3 IC 4 > 1.6"},
        {"1.6": " > 1.9 +3"},
        {"1.9": "2 > 1.5 +10"},
    ]
    assert diagrams.diagrams[1].visits == (Visit("A", 200, 300),)


def test_in_a_day_a_trip_after_midnight_is_of_the_day_before(tmp_path):
    legs = f"{COLUMNS},diagram\n1,Unit,2,1,trip,IC 4,,B,60,120,late\n1,Unit,2,2,trip,1,,A,360,420,early\n"
    assert work(typed(tmp_path, legs, DAILY)) == {"late": "IC 4 > early", "early": "1 > late"}


def test_a_dated_unit_keeps_its_vehicle_and_ends_with_its_last_leg(tmp_path):
    legs = (
        f"{COLUMNS},diagram,date,vehicle\n1,Unit,1,1,trip,1,Mon,A,360,420,D1,2027-03-22,V1\n"
        "2,Unit,1,1,trip,1,Tue,A,1800,1860,D1,2027-03-23,V2\n"
    )
    vehicles = "vehicle,unit_type,station\nV1,Unit,A\nV2,Unit,A\n"
    first, second = typed(tmp_path, legs, EASTER, vehicles=vehicles).diagrams
    assert (first.vehicle, first.day + first.days_later, second.vehicle) == ("V1", 14, "V2")
    assert mentions(faults(typed, tmp_path, legs), "is for dates")


def test_a_wrong_leg_is_named(tmp_path):
    assert mentions(faults(typed, tmp_path, WEEK.replace("IC 4", "IC 5")), 'row 3, column "trip"', '"IC 4"')
    assert mentions(faults(typed, tmp_path, WEEK.replace("3,Fri", "3,Sun")), 'row 2, column "day"', "Sun")
    assert mentions(faults(typed, tmp_path, WEEK.replace("6360", "soon")), 'row 2, column "start"')


def test_legs_that_a_spreadsheet_has_saved_again(tmp_path):
    edited = "Our plan\n\n" + WEEK.replace("unit_type", "Unit Type").replace(",", ";")
    assert typed(tmp_path, edited) == typed(tmp_path, WEEK)
