# The two towns again, now routed by where the caller is. West takes its calls on SIP, and east is still on MF.
# To see what is gained and what it costs:  e911twin compare two-towns.yaml by-location.yaml
version: 1
extends: two-towns.yaml
tandems: [{id: t1, routes_by: location}]
trunk_groups:
  - {id: msc-t1, from: msc, to: t1, trunks: 16, default_esn: 1}
  - {id: t1-west, from: t1, to: west, trunks: 12, signalling: SIP}
  - {id: t1-east, from: t1, to: east, trunks: 12}
carriers: [{id: mobile, mpcs: [mpc1, mpc2]}]
switches: [{id: msc, carrier: mobile, routes: [msc-t1]}]
sectors:
  - {esrd: 613-511-0001, switch: msc, esn: 1, class: WL2, lat: 45, lon: -75.012718, radius_m: 2000}
  - {esrd: 613-511-0002, switch: msc, esn: 1, class: WL2, lat: 45.05, lon: -75, azimuth: 30}
  - {esrd: 613-511-0003, switch: msc, esn: 2, class: WL2, lat: 45, lon: -74.9}
