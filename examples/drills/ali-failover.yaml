# The active ALI host crashes, and the standby finds that out from missed heartbeats (BID-0028, section 7).
# Live, its process is killed: e911twin run ali-failover.yaml --live --speed 5
version: 1
extends: county.yaml
duration: 2m

# Assumed: many short calls, so that a live run is soon over.
traffic:
  - {switch: north-msc, calls_per_hour: 750, talk: &talk {uniform: [20s, 30s]}}
  - {switch: south-msc, calls_per_hour: 750, talk: *talk}

# Assumed, for the carrier publishes no timers. These are the defaults.
ali: {heartbeat: 2s, missed_heartbeats: 3, bid_timeout: 3s, bid_tries: 5, switchover: automatic}

faults:
  - {down: ali1, at: 31s, for: 45s}

expect:
  - lost = 0 calls
  - answer_time max <= 5s
  - detection_time <= 10s
  - failover_time <= 10s
  - recovery_time <= 15s
  - two_active_time = 0s
  - no_display = 0 calls
  - late_displays = 0 calls from 45s
