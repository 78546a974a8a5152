# One day on the Amsterdam-Vlissingen line, with two unit types. The cheapest plan costs 80.
# The figures are from A. Schrijver, "Minimum circulation of railway stock", CWI Quarterly, 1993,
# as tabulated in the GAMS model library (railcirc).
period: day

input:
  trips: ../data/schrijver/trips.csv
  unit_types: ../data/schrijver/unit_types.csv
  formations: ../data/schrijver/formations.csv
  stations: ../data/schrijver/stations.csv

costs:
  empty_train_km: 0
  coupling: 0
  uncoupling: 0
  uncovered_trip: 1000
