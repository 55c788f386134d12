# After Intrado, April 2014: a routing component silently refused new calls, and traffic was moved hours late.
# Here a tandem hangs. It raises no alarm, so the backup routes stay idle until an operator takes it down.
# Assumed: the network and all times.
# The expectations describe the damage and the recovery, so the drill passes. Put your own targets in their place.
version: 1
extends: county.yaml
duration: 8h

trunk_groups:
  - {id: north-t1, from: north-msc, to: t1, trunks: 18, default_esn: 1}
  - {id: north-t2, from: north-msc, to: t2, trunks: 18, default_esn: 1, backup: true}
  - {id: south-t1, from: south-msc, to: t1, trunks: 18, default_esn: 1}
  - {id: south-t2, from: south-msc, to: t2, trunks: 18, default_esn: 1, backup: true}
  - {id: t1-t2, from: t1, to: t2, trunks: 24}
  - {id: t2-t1, from: t2, to: t1, trunks: 24}
  - {id: t1-city, from: t1, to: city, trunks: 24}
  - {id: t2-city, from: t2, to: city, trunks: 24}
  - {id: t1-sheriff, from: t1, to: sheriff, trunks: 16}
  - {id: t2-sheriff, from: t2, to: sheriff, trunks: 16}

faults:
  - {hung: t1, at: 1h, for: 6h}
  - {down: t1, at: 7h}

expect:
  - lost = 100% from 1h to 6h59m
  - overflowed = 0 calls to 6h59m
  - lost < 1% from 7h
