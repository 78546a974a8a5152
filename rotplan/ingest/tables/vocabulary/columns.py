"""The names of each table's columns."""

from rotplan.ingest.schema import STOPS
from rotplan.ingest.tables.vocabulary.shared import (
    CALENDAR,
    COURSE,
    DATE,
    DAYS,
    DIAGRAM,
    DURATION,
    FROM,
    KM,
    LEADING_END,
    MAX_LENGTH,
    ONE_TYPE,
    POSITION,
    SEATS,
    SEATS_FIRST,
    STATION,
    TO,
    TRIP,
    TURN,
    TYPE,
    TYPES,
    VEHICLE,
)
from rotplan.ingest.tables.vocabulary.timetable import STOP_COLUMNS, TRIP_COLUMNS

COLUMN_NAMES = {
    "trips": TRIP_COLUMNS,
    STOPS: STOP_COLUMNS,
    "unit_types": {
        "unit_type": f"{TYPE}, vehicle type / type, typ, unit, class, fahrzeug, rame, materiel, serie, "
        "materieel,treinstel, name, nom, naam, id",
        "seats": SEATS,
        "seats_first": SEATS_FIRST,
        "length_m": "length, lange, longueur, lengte",
        "cost_per_day": "cost day, costs per day, daily cost, kosten pro tag, kosten je tag, kosten tag,"
        "tageskosten, cout par jour, cout jour, cout journalier, kosten per dag, dagkosten / fixed cost",
        "cost_per_km": "cost km, costs per km, km cost, kosten pro km, kosten je km, kosten km, "
        "kilometerkosten,km kosten, cout par km, cout km, cout kilometrique, kosten per km",
        "available": "units available, available units, fleet size, verfugbar, bestand, disponible, "
        "disponibles,beschikbaar / availability, fleet, count, anzahl, parc, nombre, aantal",
        "max_km": "maximum km, km limit, km interval, laufleistungsgrenze, km max",
        "max_days": "maximum days, max tage, jours max, max dagen",
    },
    "formations": {
        "formation": "formation name, zugbildung, composition, samenstelling / consist, name, nom, naam, id",
        "units": "einheiten, fahrzeuge, triebzuge, rames, unites, eenheden, treinstellen"
        "/ unit types, vehicles, composition, reihung",
    },
    "stations": {
        "station": STATION,
        "turn_minutes": TURN,
        "coupling": "coupling allowed, can couple, kuppeln, kupplung, kuppeln erlaubt, attelage, couplage,"
        "accouplement, koppelen, koppeling, combineren",
        "coupling_minutes": "coupling time, kuppelzeit, kupplungszeit, temps d'attelage, temps de couplage,"
        "temps d'accouplement, koppeltijd",
        "yard": "is yard, abstellanlage, abstellbahnhof, opstelterrein / depot, garage",
        "stabling_m": "stabling, stabling length, siding length, sidings, abstelllange, abstellkapazitat,"
        "longueur de garage, opstellengte, opstelcapaciteit",
        "shunt_side": "shunting side, rangierseite, cote de manoeuvre, rangeerzijde",
        "side_a": "a side, neighbours a, neighbors a, side a neighbours, seite a, cote a, zijde a",
        "side_b": "b side, neighbours b, neighbors b, side b neighbours, seite b, cote b, zijde b",
        "max_length_m": MAX_LENGTH,
    },
    "empty_runs": {
        "from": FROM,
        "to": TO,
        "minutes": f"{DURATION}, running time, run time, travel time, fahrzeit, temps de parcours, rijtijd,"
        "reistijd / time, min, mins, zeit, temps, tijd",
        "km": KM,
        "unit_types": TYPES,
        **COURSE,
    },
    "connections": {
        "from_trip": "from train, arriving trip, von zug, von fahrt, du train, van trein, van rit / from, "
        "von, de, van",
        "to_trip": "to train, next trip, departing trip, nach zug, auf zug, nach fahrt, folgezug, vers train,"
        "au train, naar trein, naar rit / to, nach, vers, naar",
        "rule": "regel, regle / type, kind, typ, art, soort",
        "days": DAYS,
        **CALENDAR,
    },
    "workshops": {
        "station": f"{STATION}, workshop, werkstatt, atelier, werkplaats",
        "unit_types": f"{TYPES} / types, type",
        "opens": "opening time, offnet, offnung, ouverture, ouvre, opent / open, from, von, de, van",
        "closes": "closing time, schliesst, schliessung, fermeture, ferme, sluit / close, to, until, bis, a, "
        "tot",
        "days": f"opening days, offnungstage, jours d'ouverture, openingsdagen, {DAYS}",
        "minutes": f"{DURATION}, visit minutes, visit length",
        "tracks": "gleise, voies, sporen / capacity, kapazitat, capacite, capaciteit",
        **CALENDAR,
    },
    "diagrams": {
        "diagram": f"{DIAGRAM}, duty, diagram name, rotation day / vehicle, unit, fahrzeug, rame",
        "trip": f"trips, trains, train numbers, zuge, zugfolge, zugnummern, fahrten, courses, ritten,"
        f"treinen, {TRIP}, services, workings, work, leistung, leistungen, trajets",
        "unit_type": f"{ONE_TYPE} / unit, fahrzeug, rame, stock",
        "days": DAYS,
        "next": "next diagram, next day, folgeumlauf, folgeplantag, folgetag, nachster umlauf,"
        "roulement suivant, journee suivante, volgende dienst, volgende omloop, next diagram number,"
        "following diagram, folgedienst, nachster plantag, nachster tag, jour suivant, lendemain,"
        "volgende dag / suivant, suivante, volgende, folge, nachster, weiter, ubergang, then",
        "locked": "lock, fixed, pinned, gesperrt, fixiert, verrouille, fige, vergrendeld / fest, fixe, vast",
        "days_later": "tage spater, jours plus tard, dagen later",
        "workshop": "werkstatt, atelier, werkplaats",
        "workshop_from": "werkstatt von, werkstatt ab, atelier de, werkplaats van",
        "workshop_until": "workshop to, werkstatt bis, atelier a, werkplaats tot",
        "date": DATE,
        "vehicle": VEHICLE.partition("/")[0],
        **CALENDAR,
        "position": POSITION,
        "leading_end": LEADING_END,
    },
    "vehicles": {
        "vehicle": VEHICLE,
        "unit_type": ONE_TYPE,
        "station": f"{STATION}, at, depot",
        "ready": "ready at, ready from, available from, bereit, bereit ab, verfugbar ab, pret, disponible le,"
        "disponible a partir de, gereed, beschikbaar vanaf / available, from, ab, disponible",
        "coupled_to": "coupled with, gekuppelt mit, accouple a, couple a, attele a, gekoppeld aan,"
        "gekoppeld met / coupled, gekuppelt, gekoppeld",
        "km_since_visit": "km since last visit, km since maintenance, km since service, km seit wartung,"
        "km seit frist, km depuis visite, km depuis la visite, km sinds onderhoud",
        "days_since_visit": "days since last visit, days since maintenance, days since service,"
        "tage seit wartung, tage seit frist, jours depuis visite, jours depuis la visite,"
        "dagen sinds onderhoud",
        "position": POSITION,
        "leading_end": LEADING_END,
    },
    "end_stock": {
        "station": STATION,
        "units": "number of units, einheiten, anzahl, nombre, aantal, rames, treinstellen"
        "/ count, number, stock, vehicles, fahrzeuge, bestand",
        "unit_type": ONE_TYPE,
    },
    "bookings": {
        "vehicle": VEHICLE,
        "station": f"{STATION}, workshop, werkstatt, atelier, werkplaats, depot",
        "from": "start, begin, begins, von, ab, beginn, debut, du, van, vanaf / de",
        "until": "to, till, end, ends, bis, ende, fin, au, jusqu'a, jusqu'au, tot, einde / a",
    },
}
