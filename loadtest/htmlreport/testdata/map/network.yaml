# A city in a hole of a county, which also has an island. The hole winds the same way as the ring around it.
version: 1
boundaries: {file: areas.geojson}
tandems: [{id: t1}]
ali_hosts: [{id: ali1}]
carriers: [{id: mobile, mpcs: [mpc1, mpc2]}]
switches: [{id: msc, carrier: mobile, routes: [msc-t1]}]
psaps: [{id: county, positions: 12}, {id: city, positions: 12}]
esns: [{esn: 1, psap: county}, {esn: 2, psap: city}]
sectors:
  - {esrd: 613-511-0001, switch: msc, esn: 1, class: WL2, lat: 45, lon: -75.01, radius_m: 2000}
  - {esrd: 613-511-0002, switch: msc, esn: 1, class: WL2, lat: 45.02, lon: -75.04, azimuth: 0}
  - {esrd: 613-511-0003, switch: msc, esn: 2, class: WL2, lat: 44.99, lon: -74.97, radius_m: 600}
  - {esrd: 613-511-0004, switch: msc, esn: 1, class: WL2, lat: 44.97, lon: -74.98, radius_m: 500}
trunk_groups:
  - {id: msc-t1, from: msc, to: t1, trunks: 16, default_esn: 1}
  - {id: t1-county, from: t1, to: county, trunks: 12}
  - {id: t1-city, from: t1, to: city, trunks: 12, signalling: SIP}
traffic: [{switch: msc, calls_per_hour: 60, talk: 90s}]
