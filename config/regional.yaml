# A made-up regional week: six lines around Kingsferry, two unit types, a depot and a train that divides.
period: week

# The tables also say where first class must stand. To plan that, as the example regional-ordered does,
# put the one line "order: yes" in place of these two.
order: no
columns: {trips: {order: null}}

# Paths are relative to this file. Only trips is required.
input:
  trips: ../data/regional/trips.csv
  unit_types: ../data/regional/unit_types.csv
  formations: ../data/regional/formations.csv
  stations: ../data/regional/stations.csv
  empty_runs: ../data/regional/empty_runs.csv
  connections: ../data/regional/connections.csv
  workshops: ../data/regional/workshops.csv

costs:
  empty_train_km: 5       # for each km of an empty train, on top of its units' cost_per_km
  coupling: 35            # for each joint
  uncoupling: 25          # for each cut
  uncovered_trip: 50000   # for each run that no formation works
  seat_shortage_km: 1     # for each missing seat and km; leave it out to forbid missing seats
  irregularity: 10        # what it is worth that a run is worked as on its trip's other days

# When the stations' stabling_m holds: at every minute of this window, on every day.
stabling_times: [01:00-05:00]

solver:
  gap: 1                  # stop rounding within this many percent of the lower bound
