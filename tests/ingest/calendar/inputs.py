"""Two weeks from Monday, 22 March 2027. Days 4 and 7 are holidays."""

from tests.ingest.inputs import HEADER, read

EASTER = "period: dates\nhorizon: {from: 2027-03-22, to: 2027-04-04}\nholidays: [2027-03-26, 2027-03-29]\n"


def dated(folder, config="", **tables):
    return read(folder, EASTER + config, **tables)


def trips(columns, *rows):
    return f"{HEADER},{columns}\n" + "".join(f"1,A,06:05,B,07:00,{row}\n" for row in rows)


def runs(loaded):
    return [(trip.id, trip.departure, trip.arrival, trip.days) for trip in loaded.problem.trips]
