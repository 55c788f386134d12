version: 1
extends: network.yaml
faults:
  - {down: t1, at: 10m, for: 20m}
  - {down: ali1, at: 40m, for: 5m}
traffic:
  - {switch: msc1, calls_per_hour: 200, talk: {exponential: 120s}}
expect:
  - blocking < 0.001
  - failover_time < 10s
