# Hunting, overflow and delivery. Each switch has calls of its own, so that the cases do not meet.
version: 1
timing: ideal
tandems: [{id: t1, mate: t2}, {id: t2, mate: t1}]
ali_hosts: [{id: ali1}, {id: ali2}]
carriers: [{id: abc}]
switches:
  - {id: small, carrier: abc, routes: [small-t1, small-t2]}
  - {id: cut, carrier: abc, routes: [cut-t1, cut-t2]}
  - {id: big, carrier: abc, routes: [big-t1, big-t2]}
psaps:
  - {id: city, positions: 9}
  - {id: town, positions: 9, alternate: city}
  - {id: village, positions: 9}
  - {id: night, shifts: [{from: "00:00:00", positions: 0}, {from: "00:01:00", positions: 1}], alternate: city}
esns: [{esn: 1, psap: city}, {esn: 2, psap: town}, {esn: 3, psap: village}, {esn: 4, psap: night}]
sectors:
  - {esrd: 416-511-0001, switch: small, esn: 1}
  - {esrd: 416-511-0002, switch: cut, esn: 1}
  - {esrd: 416-511-0003, switch: big, esn: 2}
  - {esrd: 416-511-0004, switch: big, esn: 3}
  - {esrd: 416-511-0005, switch: big, esn: 4}
  - {esrd: 416-511-0006, switch: big, esn: 1}
trunk_groups:
  - {id: small-t1, from: small, to: t1, trunks: 1, default_esn: 1}
  - {id: small-t2, from: small, to: t2, trunks: 1, default_esn: 1}
  - {id: cut-t1, from: cut, to: t1, trunks: 2, default_esn: 1}
  - {id: cut-t2, from: cut, to: t2, trunks: 2, default_esn: 1}
  - {id: big-t1, from: big, to: t1, trunks: 9, default_esn: 1}
  - {id: big-t2, from: big, to: t2, trunks: 9, default_esn: 1}
  - {id: t2-t1, from: t2, to: t1, trunks: 9}
  - {id: t1-t2, from: t1, to: t2, trunks: 9}
  - {id: t1-city, from: t1, to: city, trunks: 9}
  - {id: t2-city, from: t2, to: city, trunks: 9}
  - {id: t1-town, from: t1, to: town, trunks: 1}
  - {id: t2-town, from: t2, to: town, trunks: 1}
  - {id: t1-village, from: t1, to: village, trunks: 1}
  - {id: t1-night, from: t1, to: night, trunks: 2}
callers:
  redial: {share: 100%, after: 70s, limit: 1}
faults:
  - {down: cut-t1, at: 30s, for: 40s}
  - {down: t1, at: 160s}
calls:
  - {at: 0s, sector: 416-511-0001, talk: 70s, hangs_up: caller} # 1 first route
  - {at: 1s, sector: 416-511-0003, talk: 70s, hangs_up: psap} # 2 the tandem's own trunk
  - {at: 2s, sector: 416-511-0004, talk: 70s} # 3 takes the village's only trunk
  - {at: 3s, sector: 416-511-0002, talk: 90s} # 4 cut off with its group
  - {at: 4s, sector: 416-511-0005, talk: 10s} # 5 closed, so to the alternate
  - {at: 20s, sector: 416-511-0001, talk: 50s} # 6 all busy: overflows, and is carried back to t1
  - {at: 21s, sector: 416-511-0003, talk: 50s} # 7 by way of the mate
  - {at: 40s, sector: 416-511-0001, talk: 10s} # 8 blocked at the switch, and redials
  - {at: 41s, sector: 416-511-0003, talk: 10s} # 9 both groups busy, so to the alternate
  - {at: 42s, sector: 416-511-0004, talk: 10s} # 10 no alternate: busy from the tandem, and redials
  - {at: 50s, sector: 416-511-0002, talk: 10s} # 11 overflows on trunk failure
  - {at: 90s, sector: 416-511-0005, talk: 10s} # 12 the shift has started
  - {at: 91s, sector: 416-511-0002, talk: 10s} # 13 the group is back
  - {at: 180s, sector: 416-511-0006, talk: 10s} # 14 overflows on tandem failure; t2 delivers by itself
