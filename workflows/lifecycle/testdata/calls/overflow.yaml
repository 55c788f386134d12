# Call 2 overflows. Call 3 is blocked, since a backup is not for load. After the cut, call 4 takes the backup.
version: 1
extends: ../network.yaml
switches: [{id: msc, carrier: abc, routes: [first, second, backup]}]
psaps: [{id: psap, positions: 9}, {id: fire, positions: 1}]
trunk_groups:
  - {id: first, from: msc, to: tandem, trunks: 1}
  - {id: second, from: msc, to: tandem, trunks: 1}
  - {id: backup, from: msc, to: tandem, trunks: 1, backup: true, signalling: FGD}
  - {id: tandem-psap, from: tandem, to: psap, trunks: 9}
faults: [{down: first, at: 30s, for: 30s}]
calls:
  - {at: 0s, sector: 416-511-0002, talk: 20s, callback: 416-555-0101}
  - {at: 5s, sector: 416-511-0002, talk: 50s, callback: 416-555-0102}
  - {at: 10s, sector: 416-511-0002, talk: 10s, callback: 416-555-0103}
  - {at: 35s, sector: 416-511-0002, talk: 10s, callback: 416-555-0104}
