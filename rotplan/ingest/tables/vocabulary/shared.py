"""The names of columns that several tables have."""

FROM = (
    "origin, from station, origin station, departure station, start station, dep station, station from, von,"
    "von bahnhof, startbahnhof, abfahrtsbahnhof, abfahrt bahnhof, abfahrtsort, abfahrt ort, abgangsbahnhof,"
    "ausgangsbahnhof, startort, origine, gare de depart, gare depart, gare origine, gare d'origine, "
    "provenance,van, van station, vertrekstation, beginstation, herkomst, oorsprong"
    "/ de, start, source, orig, from stop, depart, ab, vertrek"
)
TO = (
    "destination, to station, destination station, arrival station, end station, arr station, station to, "
    "nach,nach bahnhof, ziel, zielbahnhof, endbahnhof, ankunftsbahnhof, ankunft bahnhof, ankunftsort, "
    "ankunft ort,zielort, gare d'arrivee, gare arrivee, gare de destination, gare destination, naar, "
    "naar station,aankomststation, eindstation, bestemming, eindbestemming"
    "/ a, vers, dest, terminus, end, ende, bis, to stop, target, tot, arrivee, an, aankomst"
)
DAYS = (
    "running days, operating days, days of operation, days of week, days of the week, service days, days run,"
    "verkehrstage, verkehrstag, betriebstage, wochentage, vt, jours de circulation, jours de service,"
    "circulation, regime, rijdagen, verkeersdagen, weekdagen, dagen, jours, tage"
    "/ weekdays, weekday, day, runs on, runs, tag, betriebstag, wochentag, jour, dag, rijdt op"
)
KM = (
    "distance, kilometres, kilometers, kilometer, length km, entfernung, distanz, streckenlange, laufweg km,"
    "lange km, zugkm, kilometrage, longueur km, afstand, lengte km / dist, strecke km, kms, strecke"
)
SEATS = (
    "seats second, seats 2nd, seats 2, second class, 2nd class, second class seats, seats second class,"
    "seats 2nd class, seats needed, seats required, seat demand, sitzplatze, sitze, platze, sitzplatzbedarf,"
    "sitzplatze 2 klasse, platze 2 klasse, sitze 2 klasse, 2 klasse, places, places assises, sieges,"
    "places 2e classe, 2e classe, seconde classe, zitplaatsen, plaatsen, zitplaatsen 2e klas, 2e klas"
    "/ demand, passengers, pax, capacity, nachfrage, bedarf, fahrgaste, reisende, kapazitat, demande, "
    "voyageurs,capacite, reizigers, vraag, capaciteit"
)
SEATS_FIRST = (
    "seats 1st, seats 1, first class, 1st class, first class seats, 1st class seats, seats first class,"
    "seats 1st class, first seats, sitzplatze 1 klasse, platze 1 klasse, sitze 1 klasse, 1 klasse, "
    "erste klasse,places 1re classe, places 1ere classe, places premiere classe, 1re classe, 1ere classe, "
    "premiere classe,zitplaatsen 1e klas, zitplaatsen eerste klas, 1e klas, eerste klas / first"
)
MAX_LENGTH = (
    "max length, maximum length, max train length, platform length, max lange, maximale lange, max zuglange,"
    "bahnsteiglange, longueur max, longueur maximale, longueur de quai, max lengte, maximale lengte, "
    "perronlengte"
)
TURN = (
    "turn time, turnaround, turnaround time, turnaround minutes, min turn time, minimum turn time, layover,"
    "wendezeit, mindestwendezeit, retournement, temps de retournement, crochet, keertijd / turn, wende"
)
STATION = (
    "station name, bahnhof, betriebsstelle, gare, stationsnaam"
    "/ stop, stop name, location, halt, haltestelle, ort, standort, lieu, locatie, name, nom, naam"
)
TYPE = "fahrzeugtyp, baureihe, triebzugtyp, type de rame, type de materiel, materieeltype, treinsteltype"
TYPES = f"unit type, {TYPE}, fahrzeugtypen, baureihen, types de rame, materieeltypen"
DURATION = "duration, dauer, minuten, duree, duur"
ONE_TYPE = f"{TYPE}, vehicle type / type, typ, class, serie, materiel, materieel"
DATE = (
    "service date, operating date, run date, running date, travel date, trip date, traffic date,"
    "date of operation, date of service, date of travel, datum, verkehrsdatum, betriebsdatum, fahrtdatum,"
    "reisedatum, date de circulation, rijdatum / dates"
)
TRIP = (
    "train number, train no, train nr, train id, trip id, trip number, trip no, zugnummer, zugnr,"
    "fahrtnummer, fahrtnr, numero de train, numero du train, numero train, n train, no train, n de train,"
    "no de train, treinnummer, treinnr, ritnummer / train, zug, trein, fahrt, rit, course, trajet, "
    "service,headcode"
)
DIAGRAM = (
    "diagrams, diagram number, diagram no, diagram id, unit diagram, umlauf, umlaufnummer, umlauf nr,"
    "umlauftag, plantag, roulement, journee de roulement, omloop, materieeldienst / dienst, block, block id"
)
VEHICLE = (
    "vehicle number, vehicle no, vehicle id, unit number, unit no, unit id, fahrzeug, fahrzeugnummer,"
    "fahrzeug nr, triebzug, vehicule, numero de rame, voertuig, treinstel, treinstelnummer"
    "/ unit, set, rame, engin, einheit / name, nom, naam, id, number, no, nr, nummer, numero"
)
POSITION = "position in train, stellung, positie / pos, rang"
LEADING_END = "front end, fuhrendes ende, extremite en tete, voorste kop / orientation, ausrichtung"
CALENDAR = {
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
COURSE = {
    "from_side": "departure side, dep side, exit side, abfahrtsseite, ausfahrseite, von seite, cote depart,"
    "cote de depart, vertrekzijde",
    "to_side": "arrival side, arr side, entry side, ankunftsseite, einfahrseite, nach seite, cote arrivee,"
    "cote d'arrivee, aankomstzijde",
    "reversals": "reversal, reverses, changes of direction, richtungswechsel, fahrtrichtungswechsel,"
    "kopfmachen, rebroussements, rebroussement, kopmaken",
}
