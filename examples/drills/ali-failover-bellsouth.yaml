# One of BellSouth's alternating ALI hosts crashes. Every other bid has to be repeated, until the other host
# misses its heartbeats and answers them all.
# Live, its process is killed: e911twin run ali-failover-bellsouth.yaml --live --speed 5
version: 1
extends: county.yaml
profile: bellsouth
duration: 2m

# Here Phase II comes only on a rebid. Assumed: call takers ask for it after 15 s.
psaps:
  - {id: city, positions: 22, answer_time: 3s, alternate: sheriff, rebid: {after: 15s}}
  - {id: sheriff, positions: 16, answer_time: 3s, alternate: city, rebid: {after: 15s}}

# Assumed: many short calls, so that a live run is soon over.
traffic:
  - {switch: north-msc, calls_per_hour: 750, talk: &talk {uniform: [20s, 30s]}}
  - {switch: south-msc, calls_per_hour: 750, talk: *talk}

faults:
  - {down: ali1, at: 31s, for: 45s}

expect:
  - lost = 0 calls
  - answer_time max <= 5s
  - failover_time <= 10s
  - recovery_time <= 15s
  - no_display = 0 calls
  - late_displays = 0 calls from 45s
