# The second sector belongs to the east, but is wholly in the area of the west, which is on SIP and bids by HELD.
version: 1
name: drill <img src=x>
extends: ../../examples/boundaries/by-location.yaml
carriers: [{id: mobile, mpcs: [mpc1, mpc2], routing_fix: {time: 500ms, uncertainty_m: 0}}]
esns: [{esn: 1, psap: west, fire: east}, {esn: 2, psap: east}]
sectors:
  - {esrd: 613-511-0001, switch: msc, esn: 1, class: WL2, lat: 45, lon: -75.1}
  - {esrd: 613-511-0002, switch: msc, esn: 2, class: WL2, lat: 45.02, lon: -75.03}
faults: [{stale_boundaries: ecrf1, file: older.geojson, at: 1000h}]
