# After the derecho of June 2012: central offices lost power while calls rose fivefold.
# Assumed: the network, what each office holds, and all times.
# The expectations describe the damage and the recovery, so the drill passes. Put your own targets in their place.
version: 1
extends: county.yaml
duration: 8h

facilities:
  - {id: east-office, carries: [t1, ali1]}
  - {id: west-office, carries: [t2-city, south-t2]}

faults:
  - {surge: north-msc, factor: 5, at: 1h, for: 5h}
  - {surge: south-msc, factor: 5, at: 1h, for: 5h}
  # Each runs on its batteries for a while.
  - {down: east-office, at: 2h, for: 4h}
  - {down: west-office, at: 3h, for: 2h}

expect:
  - blocking = 0 calls to 1h
  - blocking > 25% from 2h to 3h
  - blocking > 60% from 3h to 5h
  - failover_time <= 10s
  - lost = 0 calls from 6h15m
