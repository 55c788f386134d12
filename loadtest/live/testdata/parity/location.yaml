# Routing by location. The areas meet at 75° W, and each sector is wholly on one side. Every sector's ESN leads to the
# MF PSAP "sector", which has no area, so a call that arrives there has fallen back, and is then transferred. East gets
# references, and west positions.
version: 1
timing: ideal
boundaries: {file: areas.geojson, transfer_after: 12s}
tandems: [{id: t1, routes_by: location}]
ali_hosts: [{id: ali}]
carriers:
  - {id: quick, mpcs: [mpc-q], fix_time: 0s, routing_fix: {time: 1s, uncertainty_m: 20}}
  - {id: slow, mpcs: [mpc-s], fix_time: 0s, routing_fix: {time: 5m}}
  - {id: coarse, mpcs: [mpc-c], fix_time: 0s, routing_fix: {time: 0s, uncertainty_m: 9000}}
switches:
  - {id: reference, carrier: quick, routes: [reference-t1]}
  - {id: value, carrier: quick, routes: [value-t1]}
  - {id: late, carrier: slow, routes: [late-t1]}
  - {id: vague, carrier: coarse, routes: [vague-t1]}
psaps:
  - {id: west, positions: 9}
  - {id: east, positions: 9}
  - {id: sector, positions: 9}
  - {id: default, positions: 9}
esns: [{esn: 1, psap: west}, {esn: 2, psap: east}, {esn: 3, psap: sector}, {esn: 4, psap: default}]
sectors:
  - {esrd: 613-511-0001, switch: reference, esn: 3, class: WL2, lat: 45, lon: -74.9}
  - {esrd: 613-511-0002, switch: value, esn: 3, class: WL2, lat: 45, lon: -75.1}
  - {esrd: 613-511-0003, switch: late, esn: 3, class: WL2, lat: 45, lon: -74.9}
  - {esrd: 613-511-0004, switch: vague, esn: 3, class: WL2, lat: 45, lon: -74.9}
  - {esrd: 613-511-0005, switch: reference, esn: 3, class: WL2, lat: 46, lon: -74.9}
  - {esrd: 613-511-0006, switch: late, esn: 3, class: WL2, lat: 45, lon: -74.9, provisioned: false}
trunk_groups:
  - {id: reference-t1, from: reference, to: t1, trunks: 9, default_esn: 4, signalling: SIP}
  - {id: value-t1, from: value, to: t1, trunks: 9, default_esn: 4, signalling: SIP, location: value}
  - {id: late-t1, from: late, to: t1, trunks: 9, default_esn: 4}
  - {id: vague-t1, from: vague, to: t1, trunks: 9, default_esn: 4}
  - {id: t1-west, from: t1, to: west, trunks: 9, signalling: SIP, location: value}
  - {id: t1-east, from: t1, to: east, trunks: 9, signalling: SIP}
  - {id: t1-sector, from: t1, to: sector, trunks: 9}
  - {id: t1-default, from: t1, to: default, trunks: 9}
faults:
  - {down: ecrf1, at: 50s, for: 50s}
  - {down: ecrf2, at: 75s, for: 25s}
  - {stale_boundaries: ecrf1, file: older-areas.geojson, at: 100s, for: 25s}
  - {down: lis1, at: 150s}
  - {down: lis2, at: 185s}
calls:
  # 1 by reference to the east, which rebids by HELD
  - {at: 0s, sector: 613-511-0001, talk: 30s, callback: 613-555-0101, rebid: {after: 15s}}
  - {at: 2s, sector: 613-511-0002, talk: 20s, callback: 613-555-0102} # 2 by value to the west
  - {at: 4s, sector: 613-511-0003, talk: 20s, callback: 613-555-0103} # 3 its position is too late
  - {at: 6s, sector: 613-511-0004, talk: 20s, callback: 613-555-0104} # 4 its position is too coarse
  - {at: 8s, sector: 613-511-0005, talk: 20s, callback: 613-555-0105} # 5 it is in no area
  - {at: 10s, sector: 613-511-0006, talk: 20s, callback: 613-555-0106} # 6 too late, and no record: the default route
  - {at: 55s, sector: 613-511-0001, talk: 20s, callback: 613-555-0107} # 7 the second ECRF answers
  - {at: 80s, sector: 613-511-0001, talk: 20s, callback: 613-555-0108} # 8 both ECRFs are down
  - {at: 105s, sector: 613-511-0001, talk: 20s, callback: 613-555-0109} # 9 the stale boundaries send it west
  - {at: 155s, sector: 613-511-0001, talk: 15s, callback: 613-555-0110} # 10 the second location server serves it
  - {at: 190s, sector: 613-511-0005, talk: 20s, callback: 613-555-0111} # 11 both location servers are down
