# For `rotplan sweep`: what the regional week would need if things were different.
base: regional.yaml

scenarios:
  - name: More passengers
    demand_factor: 1.2
  - name: Slower turns at Kingsferry
    turn_minutes: {Kingsferry: 15}
  - name: Fewer large units
    available: {L: 5, S: 22}
