# The county on NG9-1-1: every trunk group is SIP, and the tandems route by location. The time that a position for
# routing takes is assumed.
version: 1
extends: before.yaml
tandems:
  - {id: t1, mate: t2, routes_by: location}
  - {id: t2, mate: t1, routes_by: location}
ecrfs: [{id: ecrf1}, {id: ecrf2}]
location_servers: [{id: lis1}, {id: lis2}]
carriers:
  - {id: north, mpcs: [north-mpc1, north-mpc2], fix_time: {uniform: [4s, 12s]},
     routing_fix: &fix {time: {uniform: [1s, 5.5s]}}}
  - {id: south, mpcs: [south-mpc1, south-mpc2], fix_time: {uniform: [4s, 12s]}, routing_fix: *fix}
trunk_groups:
  - {id: north-t1, from: north-msc, to: t1, trunks: 18, default_esn: 1, signalling: SIP}
  - {id: north-t2, from: north-msc, to: t2, trunks: 18, default_esn: 1, signalling: SIP}
  - {id: south-t1, from: south-msc, to: t1, trunks: 18, default_esn: 1, signalling: SIP}
  - {id: south-t2, from: south-msc, to: t2, trunks: 18, default_esn: 1, signalling: SIP}
  - {id: t1-t2, from: t1, to: t2, trunks: 24, signalling: SIP}
  - {id: t2-t1, from: t2, to: t1, trunks: 24, signalling: SIP}
  - {id: t1-city, from: t1, to: city, trunks: 24, signalling: SIP}
  - {id: t2-city, from: t2, to: city, trunks: 24, signalling: SIP}
  - {id: t1-sheriff, from: t1, to: sheriff, trunks: 16, signalling: SIP}
  - {id: t2-sheriff, from: t2, to: sheriff, trunks: 16, signalling: SIP}
