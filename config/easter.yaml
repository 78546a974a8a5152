# Two weeks of the made-up regional railway over Easter, with its 26 vehicles. The line to Seaholm is closed on
# 27 and 28 March, a special runs to Whitsand Bay on the 29th, and unit 405 is booked into the workshop.
period: dates
horizon: {from: 2027-03-22, to: 2027-04-04}   # both included
holidays: [2027-03-26, 2027-03-29]            # these run as Sundays
order: no

input:
  trips: ../data/easter/trips.csv
  unit_types: ../data/regional/unit_types.csv
  formations: ../data/regional/formations.csv
  stations: ../data/regional/stations.csv
  empty_runs: ../data/regional/empty_runs.csv
  connections: ../data/regional/connections.csv
  workshops: ../data/regional/workshops.csv
  vehicles: ../data/easter/vehicles.csv
  end_stock: ../data/easter/end_stock.csv
  bookings: ../data/easter/bookings.csv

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
