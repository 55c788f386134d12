# The county today: it routes by sector, on ISUP and MF. The areas and the sectors' reach are made up.
# The city is a hole in the sheriff's area, and every sector covers some of both.
version: 1
extends: ../../drills/county.yaml
boundaries: {file: areas.geojson}
sectors:
  - {esrd: 613-511-0001, switch: north-msc, esn: 1, class: WL2, address: 10 MILL ST, weight: 2,
     lat: 45.41, lon: -75.70, radius_m: 4000}
  - {esrd: 613-511-0002, switch: north-msc, esn: 2, class: WL2, address: 900 RIDGE RD,
     lat: 45.50, lon: -75.60, azimuth: 205, radius_m: 11000}
  - {esrd: 613-511-1001, switch: south-msc, esn: 1, class: WL2, address: 45 CANAL AVE, weight: 2,
     lat: 45.39, lon: -75.69, radius_m: 4000}
  - {esrd: 613-511-1002, switch: south-msc, esn: 2, class: WL2, address: 2200 QUARRY RD,
     lat: 45.28, lon: -75.75, azimuth: 20, radius_m: 13000}
