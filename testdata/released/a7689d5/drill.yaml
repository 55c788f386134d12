version: 1
extends: network.yaml
facilities: [{id: duct, carries: [abc-t1, xyz-t1]}]
traffic: [{switch: abc-msc, calls_per_hour: 60, talk: {exponential: 60s}}]
faults:
  - {down: t1-west, at: 20s, for: 5s}
  - {cut: abc-t1, trunks: 1, at: 30s, for: 5s}
  - {hung: ali1, at: 40s, for: 5s}
  - {slow: mpc1, delay: 2s, at: 40s, for: 5s}
  - {link: [ali1, east], loss: 10%, at: 45s, for: 5s}
  - {stale: t1, at: 50s, for: 5s}
  - {evacuate: west, at: 55s, for: 2s}
  - {down: duct, at: 58s, for: 1s}
expect: [blocking < 0.5]
