# Callers who are in another PSAP's area. The areas meet at 75° W, and each sector is wholly on one side.
version: 1
boundaries: {file: areas.geojson, transfer_after: 5s}
tandems: [{id: t1}]
ali_hosts: [{id: ali1}, {id: ali2}]
switches: [{id: msc, routes: [msc-t1]}]
psaps: [{id: west, positions: 5}, {id: east, positions: 5}, {id: closed, positions: 0, alternate: west}]
esns: [{esn: 1, psap: west}, {esn: 2, psap: east}, {esn: 3, psap: closed}]
sectors:
  - {esrd: 613-511-0001, switch: msc, esn: 1, lat: 45, lon: -75.1}
  - {esrd: 613-511-0002, switch: msc, esn: 1, lat: 45, lon: -74.9}
  - {esrd: 613-511-0003, switch: msc, esn: 1, lat: 46, lon: -74.9}
  - {esrd: 613-511-0004, switch: msc, esn: 3, lat: 45, lon: -75.1}
trunk_groups:
  - {id: msc-t1, from: msc, to: t1, trunks: 6, default_esn: 1}
  - {id: t1-west, from: t1, to: west, trunks: 5}
  - {id: t1-east, from: t1, to: east, trunks: 1}
  - {id: t1-closed, from: t1, to: closed, trunks: 1}
calls:
  - {at: 0s, sector: 613-511-0001, talk: 10s, callback: 613-555-0101} # 1 in its own PSAP's area
  - {at: 2s, sector: 613-511-0002, talk: 30s, callback: 613-555-0102} # 2 transferred to the east
  - {at: 4s, sector: 613-511-0003, talk: 10s, callback: 613-555-0103} # 3 in no area, so it stays
  - {at: 10s, sector: 613-511-0002, talk: 10s, callback: 613-555-0104} # 4 its transfer finds the one trunk busy
  - {at: 20s, sector: 613-511-0004, talk: 10s, callback: 613-555-0105} # 5 the alternate happens to be the right PSAP
