# The primary tandem fails. Its calls in progress are cut off, and new ones overflow to the secondary
# (BID-0028, section 3.1).
# Live, its process is killed: e911twin run tandem-loss.yaml --live --speed 5
version: 1
extends: county.yaml
duration: 2m

# Assumed: many short calls, so that a live run is soon over.
traffic:
  - {switch: north-msc, calls_per_hour: 750, talk: &talk {uniform: [20s, 30s]}}
  - {switch: south-msc, calls_per_hour: 750, talk: *talk}

faults:
  - {down: t1, at: 40s, for: 40s}

expect:
  - blocking = 0 calls
  - misroutes = 0 calls
  - cut_off > 0 calls to 40s
  - lost = 0 calls from 42s
  - overflowed = 100% from 42s to 78s
  - overflowed = 0 calls from 95s
