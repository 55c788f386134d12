# The active ALI host loses its point of interconnection, and so every MPC (BID-0028, section 7.0). It still gives
# Phase I. Switchover is manual here, and the operator is assumed to take two minutes.
version: 1
extends: county.yaml
duration: 15m
ali: {switchover: manual}

faults:
  - {poi: ali1, at: 5m, for: 8m}
  - {switchover: ali2, at: 7m}

expect:
  - lost = 0 calls
  - no_display = 0 calls
  - detection_time <= 10s
  - failover_time <= 2m
  - phase2 = 0 calls from 5m to 6m50s
  - phase2 >= 80% from 7m
