# The sector that reaches into the city now belongs to it.
version: 1
extends: network.yaml
sectors:
  - {esrd: 613-511-0001, switch: msc, esn: 2, class: WL2, lat: 45, lon: -75.01, radius_m: 2000}
  - {esrd: 613-511-0002, switch: msc, esn: 1, class: WL2, lat: 45.02, lon: -75.04, azimuth: 0}
  - {esrd: 613-511-0003, switch: msc, esn: 2, class: WL2, lat: 44.99, lon: -74.97, radius_m: 600}
  - {esrd: 613-511-0004, switch: msc, esn: 1, class: WL2, lat: 44.97, lon: -74.98, radius_m: 500}
