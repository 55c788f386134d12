version: 1
extends: by-location.yaml
faults:
  - {stale_boundaries: ecrf1, file: stale.geojson, at: 1h, for: 10h}
  - {down: lis1, at: 12h, for: 2h}
  - {down: lis2, at: 12h, for: 2h}
  - {partition: [t1, ecrf2], at: 15h, for: 1h}
