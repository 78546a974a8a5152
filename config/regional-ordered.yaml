# The made-up regional week, with the order of units. An L has its first class at end 1, and on the lines
# RE1 and RE3 that must be the Kingsferry end of the train. A triangle at Kingsferry can turn it.
period: week
order: yes

input:
  trips: ../data/regional/trips.csv
  unit_types: ../data/regional/unit_types.csv
  formations: ../data/regional/formations.csv
  stations: ../data/regional/stations.csv
  empty_runs: ../data/regional/empty_runs.csv
  connections: ../data/regional/connections.csv
  workshops: ../data/regional/workshops.csv

costs:
  empty_train_km: 5
  coupling: 35
  uncoupling: 25
  uncovered_trip: 50000
  seat_shortage_km: 1
  irregularity: 10

stabling_times: [01:00-05:00]

solver:
  gap: 1
