# After Maryland, January 2011: in a surge, a switch took a county's wireless trunks out of service one by one,
# and no alarm brought anyone. Assumed: the network, the size of the surge, and all times and counts.
# The expectations describe the damage and the recovery, so the drill passes. Put your own targets in their place.
version: 1
extends: county.yaml
duration: 5h

faults:
  - {surge: north-msc, factor: 3, at: 30m, for: 3h30m}
  # Nobody puts a trunk back before the fourth hour.
  - {cut: north-t1, trunks: 6, at: 40m, for: 3h20m}
  - {cut: north-t1, trunks: 6, at: 50m, for: 3h10m}
  - {cut: north-t1, trunks: 6, at: 1h, for: 3h}
  - {cut: north-t2, trunks: 6, at: 1h10m, for: 2h50m}
  - {cut: north-t2, trunks: 6, at: 1h20m, for: 2h40m}
  - {cut: north-t2, trunks: 6, at: 1h30m, for: 2h30m}

expect:
  - blocking = 0 calls to 30m
  - blocking > 65% from 1h30m to 4h
  - lost = 0 calls from 4h
