# Two PSAPs whose areas meet at 75° W. Each sector's share of wrong calls can be worked out by hand.
version: 1
boundaries: {file: areas.geojson, property: Agency_ID}
tandems: [{id: t1}]
ali_hosts: [{id: ali1}, {id: ali2}]
carriers: [{id: mobile, mpcs: [mpc1, mpc2]}]
switches: [{id: msc, carrier: mobile, routes: [msc-t1]}]
psaps: [{id: west, positions: 12}, {id: east, positions: 12}]
esns: [{esn: 1, psap: west}, {esn: 2, psap: east}]
sectors:
  # A circle whose centre is half its radius from the line has 1/3 - sqrt(3)/(4 pi) = 19.55% of its ground beyond it.
  - {esrd: 613-511-0001, switch: msc, esn: 1, class: WL2, lat: 45, lon: -75.012718, radius_m: 2000}
  # This one stands on the line and spans 330° to 90°, so 75% of its ground is in the east.
  - {esrd: 613-511-0002, switch: msc, esn: 1, class: WL2, lat: 45.05, lon: -75, azimuth: 30}
  # This one is wholly in the east.
  - {esrd: 613-511-0003, switch: msc, esn: 2, class: WL2, lat: 45, lon: -74.9}
trunk_groups:
  - {id: msc-t1, from: msc, to: t1, trunks: 16, default_esn: 1}
  - {id: t1-west, from: t1, to: west, trunks: 12}
  - {id: t1-east, from: t1, to: east, trunks: 12}
traffic: [{switch: msc, calls_per_hour: 60, talk: 90s}]
