"""The names of a timetable's columns."""

from rotplan.ingest.schema import ENDS
from rotplan.ingest.tables.vocabulary.shared import (
    CALENDAR,
    COURSE,
    DATE,
    DAYS,
    DIAGRAM,
    FROM,
    KM,
    MAX_LENGTH,
    SEATS,
    SEATS_FIRST,
    TO,
    TRIP,
    TURN,
)
from rotplan.ingest.values.day_names import ENGLISH, GERMAN

TRIP_COLUMNS = {
    "trip": f"{TRIP}, id, number, no, nr, nummer, numero",
    "departure": "departure time, dep time, departs, start time, abfahrt, abfahrtszeit, abfahrt zeit,"
    "startzeit, heure de depart, heure depart, vertrektijd / dep, depart, vertrek, ab, abf, start, begin,"
    "beginn, debut",
    "arrival": "arrival time, arr time, arrives, end time, ankunft, ankunftszeit, ankunft zeit, endzeit,"
    "heure d'arrivee, heure arrivee, aankomsttijd / arr, arrive, arrivee, aankomst, an, ank, end, ende,"
    "fin, eind",
    "from": FROM,
    "to": TO,
    "days": DAYS,
    "km": KM,
    "seats": SEATS,
    "seats_first": SEATS_FIRST,
    "formations": "allowed formations, formation, formationen, zugbildung, zugbildungen, compositions,"
    "composition, samenstelling, samenstellingen / consist, consists",
    "line": "line name, linie, ligne, lijn / route, treinserie, serie",
    "max_length_m": MAX_LENGTH,
    "turn_minutes": TURN,
    "uncovered_cost": "cancellation cost, cancel cost, cost of cancellation, cancellation penalty,"
    "ausfallkosten, cout de suppression, cout d'annulation, uitvalkosten",
    "diagram": DIAGRAM,
    **CALENDAR,
    **COURSE,
    "order": "unit order, order of units, reihung, wagenreihung, zugreihung, ordre des rames,"
    "volgorde treinstellen / pattern, ordre, volgorde",
    "date": DATE,
    "departure_day": "dep day, day of departure, start day, departure day offset, dep day offset,"
    "departure offset, departure date, dep date, date of departure, abfahrtstag, abfahrt tag,"
    "abfahrtsdatum, abfahrt datum, jour de depart, jour depart, date de depart, date depart, vertrekdag,"
    "vertrekdatum",
    "arrival_day": "arr day, day of arrival, end day, arrival day offset, arr day offset, arrival offset,"
    "arrival date, arr date, date of arrival, arrives next day, arrival next day, ankunftstag,"
    "ankunft tag, ankunftsdatum, ankunft datum, ankunft folgetag, jour d'arrivee, jour arrivee,"
    "date d'arrivee, date arrivee, aankomstdag, aankomstdatum / day offset, days offset, offset days,"
    "plus days, days later, next day, folgetag, tagesversatz, tageswechsel, lendemain, volgende dag",
}
STOP_COLUMNS = {column: names for column, names in TRIP_COLUMNS.items() if column not in ENDS} | {
    "station": "station name, stop name, location name, bahnhof, betriebsstelle, haltestelle, gare, "
    "stationsnaam/ stop, location, timing point, halt, ort, arret, lieu, halte, locatie / station code, stop "
    "id, stop code,tiploc, crs, ds100, ril100",
    "departure": TRIP_COLUMNS["departure"] + ", time, zeit, uhrzeit, heure, tijd",
    "arrival": TRIP_COLUMNS["arrival"],
    "sequence": "seq, stop sequence, stop seq, sequence number, seq no, stop number, stop no, stop order, "
    "order,reihenfolge, haltnummer, halt nr, lfd nr, ordre, rang, volgorde, volgnummer / position, pos",
    "km": f"cumulative km, km from start, distance from origin, distance from source, {KM}",
}

# Words in headers that only one language has.
TELLING_WORDS = {
    GERMAN: "zug zugnummer zugnr fahrt fahrtnummer von nach ab an abfahrt ankunft abfahrtszeit ankunftszeit "
    "verkehrstage verkehrstag tage vt bahnhof linie regel werkstatt minuten",
    ENGLISH: "headcode origin departs arrives departure arrival days day from to runs",
    "fr": "depart arrivee origine gare heure jours circulation",
    "nl": "van naar vertrek aankomst trein treinnummer dagen rijdagen",
}
