# Faults that only time-outs can find.
version: 1
timing: ideal
tandems: [{id: t1, mate: t2}, {id: t2, mate: t1}]
ali_hosts: [{id: ali1}, {id: ali2}]
carriers: [{id: abc, mpcs: [mpc1, mpc2], fix_time: 1s}, {id: xyz, mpcs: [mpc3], fix_time: 1s}]
switches:
  - {id: msc1, carrier: abc, routes: [msc1-t1]}
  - {id: msc2, carrier: xyz, routes: [msc2-t1]}
  - {id: msc3, carrier: abc, routes: [msc3-t2, msc3-t1]}
psaps: [{id: city, positions: 9}, {id: town, positions: 9, alternate: city}]
esns: [{esn: 1, psap: city}, {esn: 2, psap: town}]
sectors:
  - {esrd: 416-511-0001, switch: msc1, esn: 1, class: WL2, lat: 43.77, lon: -79.41}
  - {esrd: 416-511-0002, switch: msc2, esn: 1, class: WL2, lat: 43.77, lon: -79.41}
  - {esrd: 416-511-0003, switch: msc3, esn: 1}
  - {esrd: 416-511-0004, switch: msc1, esn: 2}
trunk_groups:
  - {id: msc1-t1, from: msc1, to: t1, trunks: 9, default_esn: 1}
  - {id: msc2-t1, from: msc2, to: t1, trunks: 9, default_esn: 1}
  - {id: msc3-t2, from: msc3, to: t2, trunks: 9, default_esn: 1}
  - {id: msc3-t1, from: msc3, to: t1, trunks: 9, default_esn: 1}
  - {id: t2-t1, from: t2, to: t1, trunks: 9}
  - {id: t1-city, from: t1, to: city, trunks: 9}
  - {id: t1-town, from: t1, to: town, trunks: 9}
faults:
  - {hung: t2, at: 1s, for: 30s}
  - {errors: abc, at: 1s, for: 14s}
  - {malformed: mpc3, at: 1s, for: 14s}
  - {evacuate: town, at: 1s, for: 14s}
  - {down: ali1, at: 45s, for: 30s}
  - {emptied: t1, at: 75s, for: 15s}
calls:
  - {at: 6s, sector: 416-511-0003, talk: 10s, callback: 416-555-0101} # 1 no answer from t2: overflows after 20 s
  - {at: 7s, sector: 416-511-0001, talk: 10s, callback: 416-555-0102} # 2 SYSTEM FAILURE
  - {at: 8s, sector: 416-511-0002, talk: 10s, callback: 416-555-0103} # 3 fails validation
  - {at: 9s, sector: 416-511-0004, talk: 10s, callback: 416-555-0104} # 4 evacuated
  - {at: 48s, sector: 416-511-0001, talk: 22s, callback: 416-555-0105} # 5 the standby takes over, and the display is late
  - {at: 82s, sector: 416-511-0004, talk: 10s, callback: 416-555-0106} # 6 the tandem has no table, and the ALI has
