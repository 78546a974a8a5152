"""The names of sheets and files."""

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
