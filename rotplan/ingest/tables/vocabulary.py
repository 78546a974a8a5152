"""The usual English, German, French and Dutch names of tables and columns.

Each entry is "clear names / vague names / vaguer ones". A name counts only where there is no clearer one.
"""

from rotplan.ingest.schema import ENDS, STOPS
from rotplan.ingest.values.day_names import ENGLISH, GERMAN

_FROM = (
    "origin, from station, origin station, departure station, start station, dep station, station from, von,"
    "von bahnhof, startbahnhof, abfahrtsbahnhof, abfahrt bahnhof, abfahrtsort, abfahrt ort, abgangsbahnhof,"
    "ausgangsbahnhof, startort, origine, gare de depart, gare depart, gare origine, gare d'origine, "
    "provenance,van, van station, vertrekstation, beginstation, herkomst, oorsprong"
    "/ de, start, source, orig, from stop, depart, ab, vertrek"
)
_TO = (
    "destination, to station, destination station, arrival station, end station, arr station, station to, "
    "nach,nach bahnhof, ziel, zielbahnhof, endbahnhof, ankunftsbahnhof, ankunft bahnhof, ankunftsort, "
    "ankunft ort,zielort, gare d'arrivee, gare arrivee, gare de destination, gare destination, naar, "
    "naar station,aankomststation, eindstation, bestemming, eindbestemming"
    "/ a, vers, dest, terminus, end, ende, bis, to stop, target, tot, arrivee, an, aankomst"
)
_DAYS = (
    "running days, operating days, days of operation, days of week, days of the week, service days, days run,"
    "verkehrstage, verkehrstag, betriebstage, wochentage, vt, jours de circulation, jours de service,"
    "circulation, regime, rijdagen, verkeersdagen, weekdagen, dagen, jours, tage"
    "/ weekdays, weekday, day, runs on, runs, tag, betriebstag, wochentag, jour, dag, rijdt op"
)
_KM = (
    "distance, kilometres, kilometers, kilometer, length km, entfernung, distanz, streckenlange, laufweg km,"
    "lange km, zugkm, kilometrage, longueur km, afstand, lengte km / dist, strecke km, kms, strecke"
)
_SEATS = (
    "seats second, seats 2nd, seats 2, second class, 2nd class, second class seats, seats second class,"
    "seats 2nd class, seats needed, seats required, seat demand, sitzplatze, sitze, platze, sitzplatzbedarf,"
    "sitzplatze 2 klasse, platze 2 klasse, sitze 2 klasse, 2 klasse, places, places assises, sieges,"
    "places 2e classe, 2e classe, seconde classe, zitplaatsen, plaatsen, zitplaatsen 2e klas, 2e klas"
    "/ demand, passengers, pax, capacity, nachfrage, bedarf, fahrgaste, reisende, kapazitat, demande, "
    "voyageurs,capacite, reizigers, vraag, capaciteit"
)
_SEATS_FIRST = (
    "seats 1st, seats 1, first class, 1st class, first class seats, 1st class seats, seats first class,"
    "seats 1st class, first seats, sitzplatze 1 klasse, platze 1 klasse, sitze 1 klasse, 1 klasse, "
    "erste klasse,places 1re classe, places 1ere classe, places premiere classe, 1re classe, 1ere classe, "
    "premiere classe,zitplaatsen 1e klas, zitplaatsen eerste klas, 1e klas, eerste klas / first"
)
_MAX_LENGTH = (
    "max length, maximum length, max train length, platform length, max lange, maximale lange, max zuglange,"
    "bahnsteiglange, longueur max, longueur maximale, longueur de quai, max lengte, maximale lengte, "
    "perronlengte"
)
_TURN = (
    "turn time, turnaround, turnaround time, turnaround minutes, min turn time, minimum turn time, layover,"
    "wendezeit, mindestwendezeit, retournement, temps de retournement, crochet, keertijd / turn, wende"
)
_STATION = (
    "station name, bahnhof, betriebsstelle, gare, stationsnaam"
    "/ stop, stop name, location, halt, haltestelle, ort, standort, lieu, locatie, name, nom, naam"
)
_TYPE = "fahrzeugtyp, baureihe, triebzugtyp, type de rame, type de materiel, materieeltype, treinsteltype"
_TYPES = f"unit type, {_TYPE}, fahrzeugtypen, baureihen, types de rame, materieeltypen"
_DURATION = "duration, dauer, minuten, duree, duur"
_ONE_TYPE = f"{_TYPE}, vehicle type / type, typ, class, serie, materiel, materieel"
_DATE = (
    "service date, operating date, run date, running date, travel date, trip date, traffic date,"
    "date of operation, date of service, date of travel, datum, verkehrsdatum, betriebsdatum, fahrtdatum,"
    "reisedatum, date de circulation, rijdatum / dates"
)
_TRIP = (
    "train number, train no, train nr, train id, trip id, trip number, trip no, zugnummer, zugnr,"
    "fahrtnummer, fahrtnr, numero de train, numero du train, numero train, n train, no train, n de train,"
    "no de train, treinnummer, treinnr, ritnummer / train, zug, trein, fahrt, rit, course, trajet, "
    "service,headcode"
)
_DIAGRAM = (
    "diagrams, diagram number, diagram no, diagram id, unit diagram, umlauf, umlaufnummer, umlauf nr,"
    "umlauftag, plantag, roulement, journee de roulement, omloop, materieeldienst / dienst, block, block id"
)
_VEHICLE = (
    "vehicle number, vehicle no, vehicle id, unit number, unit no, unit id, fahrzeug, fahrzeugnummer,"
    "fahrzeug nr, triebzug, vehicule, numero de rame, voertuig, treinstel, treinstelnummer"
    "/ unit, set, rame, engin, einheit / name, nom, naam, id, number, no, nr, nummer, numero"
)
_POSITION = "position in train, stellung, positie / pos, rang"
_LEADING_END = "front end, fuhrendes ende, extremite en tete, voorste kop / orientation, ausrichtung"
_CALENDAR = {
    "valid_from": "start date, first date, from date, date from, runs from, effective from, gultig ab,"
    "gultig von, verkehrt ab, valable du, valide du, valable a partir du, date de debut, geldig vanaf,"
    "geldig van, begindatum",
    "valid_to": "valid until, valid till, end date, last date, to date, date to, runs to, runs until,"
    "effective to, gultig bis, verkehrt bis, valable au, valide au, valable jusqu'au, date de fin,"
    "geldig tot, geldig t m, geldig tot en met, einddatum",
    "not_on": "except on, except dates, excluded dates, does not run on, cancelled on, nicht am,"
    "verkehrt nicht am, ausfalltage, sauf le, sauf les, niet op, rijdt niet op / except, ausser, sauf",
    "also_on": "also runs on, extra dates, added dates, additional dates, auch am, verkehrt auch am,"
    "zusatztage, aussi le, aussi les, ook op, rijdt ook op / also, auch",
}
_COURSE = {
    "from_side": "departure side, dep side, exit side, abfahrtsseite, ausfahrseite, von seite, cote depart,"
    "cote de depart, vertrekzijde",
    "to_side": "arrival side, arr side, entry side, ankunftsseite, einfahrseite, nach seite, cote arrivee,"
    "cote d'arrivee, aankomstzijde",
    "reversals": "reversal, reverses, changes of direction, richtungswechsel, fahrtrichtungswechsel,"
    "kopfmachen, rebroussements, rebroussement, kopmaken",
}

COLUMN_NAMES = {
    "trips": {
        "trip": f"{_TRIP}, id, number, no, nr, nummer, numero",
        "departure": "departure time, dep time, departs, start time, abfahrt, abfahrtszeit, abfahrt zeit,"
        "startzeit, heure de depart, heure depart, vertrektijd / dep, depart, vertrek, ab, abf, start, begin,"
        "beginn, debut",
        "arrival": "arrival time, arr time, arrives, end time, ankunft, ankunftszeit, ankunft zeit, endzeit,"
        "heure d'arrivee, heure arrivee, aankomsttijd / arr, arrive, arrivee, aankomst, an, ank, end, ende,"
        "fin, eind",
        "from": _FROM,
        "to": _TO,
        "days": _DAYS,
        "km": _KM,
        "seats": _SEATS,
        "seats_first": _SEATS_FIRST,
        "formations": "allowed formations, formation, formationen, zugbildung, zugbildungen, compositions,"
        "composition, samenstelling, samenstellingen / consist, consists",
        "line": "line name, linie, ligne, lijn / route, treinserie, serie",
        "max_length_m": _MAX_LENGTH,
        "turn_minutes": _TURN,
        "uncovered_cost": "cancellation cost, cancel cost, cost of cancellation, cancellation penalty,"
        "ausfallkosten, cout de suppression, cout d'annulation, uitvalkosten",
        "diagram": _DIAGRAM,
        **_CALENDAR,
        **_COURSE,
        "order": "unit order, order of units, reihung, wagenreihung, zugreihung, ordre des rames,"
        "volgorde treinstellen / pattern, ordre, volgorde",
        "date": _DATE,
        "departure_day": "dep day, day of departure, start day, departure day offset, dep day offset,"
        "departure offset, departure date, dep date, date of departure, abfahrtstag, abfahrt tag,"
        "abfahrtsdatum, abfahrt datum, jour de depart, jour depart, date de depart, date depart, vertrekdag,"
        "vertrekdatum",
        "arrival_day": "arr day, day of arrival, end day, arrival day offset, arr day offset, arrival offset,"
        "arrival date, arr date, date of arrival, arrives next day, arrival next day, ankunftstag,"
        "ankunft tag, ankunftsdatum, ankunft datum, ankunft folgetag, jour d'arrivee, jour arrivee,"
        "date d'arrivee, date arrivee, aankomstdag, aankomstdatum / day offset, days offset, offset days,"
        "plus days, days later, next day, folgetag, tagesversatz, tageswechsel, lendemain, volgende dag",
    },
    "unit_types": {
        "unit_type": f"{_TYPE}, vehicle type / type, typ, unit, class, fahrzeug, rame, materiel, serie, "
        "materieel,treinstel, name, nom, naam, id",
        "seats": _SEATS,
        "seats_first": _SEATS_FIRST,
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
        "station": _STATION,
        "turn_minutes": _TURN,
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
        "max_length_m": _MAX_LENGTH,
    },
    "empty_runs": {
        "from": _FROM,
        "to": _TO,
        "minutes": f"{_DURATION}, running time, run time, travel time, fahrzeit, temps de parcours, rijtijd,"
        "reistijd / time, min, mins, zeit, temps, tijd",
        "km": _KM,
        "unit_types": _TYPES,
        **_COURSE,
    },
    "connections": {
        "from_trip": "from train, arriving trip, von zug, von fahrt, du train, van trein, van rit / from, "
        "von, de, van",
        "to_trip": "to train, next trip, departing trip, nach zug, auf zug, nach fahrt, folgezug, vers train,"
        "au train, naar trein, naar rit / to, nach, vers, naar",
        "rule": "regel, regle / type, kind, typ, art, soort",
        "days": _DAYS,
        **_CALENDAR,
    },
    "workshops": {
        "station": f"{_STATION}, workshop, werkstatt, atelier, werkplaats",
        "unit_types": f"{_TYPES} / types, type",
        "opens": "opening time, offnet, offnung, ouverture, ouvre, opent / open, from, von, de, van",
        "closes": "closing time, schliesst, schliessung, fermeture, ferme, sluit / close, to, until, bis, a, "
        "tot",
        "days": f"opening days, offnungstage, jours d'ouverture, openingsdagen, {_DAYS}",
        "minutes": f"{_DURATION}, visit minutes, visit length",
        "tracks": "gleise, voies, sporen / capacity, kapazitat, capacite, capaciteit",
        **_CALENDAR,
    },
    "diagrams": {
        "diagram": f"{_DIAGRAM}, duty, diagram name, rotation day / vehicle, unit, fahrzeug, rame",
        "trip": f"trips, trains, train numbers, zuge, zugfolge, zugnummern, fahrten, courses, ritten,"
        f"treinen, {_TRIP}, services, workings, work, leistung, leistungen, trajets",
        "unit_type": _ONE_TYPE,
        "days": _DAYS,
        "next": "next diagram, next day, folgeumlauf, folgeplantag, folgetag, nachster umlauf,"
        "roulement suivant, journee suivante, volgende dienst, volgende omloop, next diagram number,"
        "following diagram, folgedienst, nachster plantag, nachster tag, jour suivant, lendemain,"
        "volgende dag / suivant, suivante, volgende, folge, nachster, weiter, ubergang, then",
        "locked": "lock, fixed, pinned, gesperrt, fixiert, verrouille, fige, vergrendeld / fest, fixe, vast",
        "days_later": "tage spater, jours plus tard, dagen later",
        "workshop": "werkstatt, atelier, werkplaats",
        "workshop_from": "werkstatt von, werkstatt ab, atelier de, werkplaats van",
        "workshop_until": "workshop to, werkstatt bis, atelier a, werkplaats tot",
        "date": _DATE,
        "vehicle": _VEHICLE.partition("/")[0],
        **_CALENDAR,
        "position": _POSITION,
        "leading_end": _LEADING_END,
    },
    "vehicles": {
        "vehicle": _VEHICLE,
        "unit_type": _ONE_TYPE,
        "station": f"{_STATION}, at, depot",
        "ready": "ready at, ready from, available from, bereit, bereit ab, verfugbar ab, pret, disponible le,"
        "disponible a partir de, gereed, beschikbaar vanaf / available, from, ab, disponible",
        "coupled_to": "coupled with, gekuppelt mit, accouple a, couple a, attele a, gekoppeld aan,"
        "gekoppeld met / coupled, gekuppelt, gekoppeld",
        "km_since_visit": "km since last visit, km since maintenance, km since service, km seit wartung,"
        "km seit frist, km depuis visite, km depuis la visite, km sinds onderhoud",
        "days_since_visit": "days since last visit, days since maintenance, days since service,"
        "tage seit wartung, tage seit frist, jours depuis visite, jours depuis la visite,"
        "dagen sinds onderhoud",
        "position": _POSITION,
        "leading_end": _LEADING_END,
    },
    "end_stock": {
        "station": _STATION,
        "units": "number of units, einheiten, anzahl, nombre, aantal, rames, treinstellen"
        "/ count, number, stock, vehicles, fahrzeuge, bestand",
        "unit_type": _ONE_TYPE,
    },
    "bookings": {
        "vehicle": _VEHICLE,
        "station": f"{_STATION}, workshop, werkstatt, atelier, werkplaats, depot",
        "from": "start, begin, begins, von, ab, beginn, debut, du, van, vanaf / de",
        "until": "to, till, end, ends, bis, ende, fin, au, jusqu'a, jusqu'au, tot, einde / a",
    },
}
COLUMN_NAMES[STOPS] = {
    column: names for column, names in COLUMN_NAMES["trips"].items() if column not in ENDS
} | {
    "station": "station name, stop name, location name, bahnhof, betriebsstelle, haltestelle, gare, "
    "stationsnaam/ stop, location, timing point, halt, ort, arret, lieu, halte, locatie / station code, stop "
    "id, stop code,tiploc, crs, ds100, ril100",
    "departure": COLUMN_NAMES["trips"]["departure"] + ", time, zeit, uhrzeit, heure, tijd",
    "arrival": COLUMN_NAMES["trips"]["arrival"],
    "sequence": "seq, stop sequence, stop seq, sequence number, seq no, stop number, stop no, stop order, "
    "order,reihenfolge, haltnummer, halt nr, lfd nr, ordre, rang, volgorde, volgnummer / position, pos",
    "km": f"cumulative km, km from start, distance from origin, distance from source, {_KM}",
}
# Words in headers that only one language has.
TELLING_WORDS = {
    GERMAN: "zug zugnummer zugnr fahrt fahrtnummer von nach ab an abfahrt ankunft abfahrtszeit ankunftszeit "
    "verkehrstage verkehrstag tage vt bahnhof linie regel werkstatt minuten",
    ENGLISH: "headcode origin departs arrives departure arrival days day from to runs",
    "fr": "depart arrivee origine gare heure jours circulation",
    "nl": "van naar vertrek aankomst trein treinnummer dagen rijdagen",
}

SETTINGS_NAMES = (
    "settings, config, configuration, parameters, einstellungen, parameter, parametres, instellingen"
)
COSTS_NAMES = "costs, kosten, couts"

TABLE_NAMES = {
    "trips": "trip, timetable, trains, fahrten, fahrplan, zuge, trajets, horaire, horaires, courses, ritten,"
    "dienstregeling, treinen",
    "unit_types": "unit type, units, fleet, fahrzeugtypen, fahrzeuge, baureihen, types de rame, rames, "
    "materiel,materieel, materieeltypen",
    "formations": "formation, formationen, zugbildung, zugbildungen, compositions, samenstellingen",
    "stations": "station, bahnhofe, stationen, betriebsstellen, gares",
    "empty_runs": "empty run, deadheads, leerfahrten, trajets a vide, haut le pied, lege ritten, leegritten",
    "connections": "connection, verknupfungen, durchbindungen, enchainements, overgangen",
    "workshops": "workshop, werkstatten, ateliers, werkplaatsen",
    "diagrams": "diagram, unit diagrams, umlaufe, umlauf, umlaufplan, plantage, roulements, roulement,"
    "diensten, omlopen",
    "vehicles": "vehicle, fahrzeugliste, fahrzeugbestand, vehicules, voertuigen, treinstellen, fahrzeuge,"
    "rames, units, fleet",
    "end_stock": "final stock, endbestand, stock final, eindstand, eindvoorraad",
    "bookings": "booking, appointments, buchungen, termine, werkstatttermine, reservations, immobilisations,"
    "reserveringen, boekingen",
}
