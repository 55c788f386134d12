# Two sectors of the west PSAP: the first is wholly in its area, and the second wholly in the east's.
version: 1
name: drill <img src=x>
extends: ../../examples/boundaries/two-towns.yaml
boundaries: {file: ../../examples/boundaries/areas.geojson, transfer_after: 1s}
sectors:
  - {esrd: 613-511-0001, switch: msc, esn: 1, lat: 45, lon: -75.03}
  - {esrd: 613-511-0002, switch: msc, esn: 1, lat: 45.02, lon: -74.97}
  - {esrd: 613-511-0003, switch: msc, esn: 2, lat: 45, lon: -74.9}
