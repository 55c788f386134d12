# A drill: ecrf1 hangs for twenty minutes, so each call waits for it and then asks ecrf2, which has old boundaries.
version: 1
extends: after-mistake.yaml
duration: 1h
faults: [{hung: ecrf1, at: 20m, for: 20m}]
expect: []
