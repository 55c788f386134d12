# One call on a bad day, as 'make demo' shows it: its switch's first route is cut, and the active ALI host has just crashed.
#   e911twin run demo.yaml --ladder 1
#   e911twin run demo.yaml --ladder 1 --live --speed 5
version: 1
extends: drills/county.yaml
name: demo
traffic: []

faults:
  - {down: north-t1, at: 1s, for: 40s}
  - {down: ali1, at: 5s, for: 36s}

calls:
  - {at: 6s, sector: 613-511-0001, callback: 613-555-0123, talk: 25s}

expect:
  - lost = 0 calls
  - no_display = 0 calls
  - failover_time <= 10s
