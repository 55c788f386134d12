# How callback numbers reach a PSAP whose trunks have no room for them: the hybrid link and the real-time update.
version: 1
timing: ideal
tandems: [{id: t1}, {id: t2}]
ali_hosts: [{id: ali1}, {id: ali2}]
carriers: [{id: abc, mpcs: [mpc1], fix_time: 2s}, {id: bare}, {id: silent, realtime_update: false}]
switches:
  - {id: msc, carrier: abc, routes: [msc-t1]}
  - {id: far, carrier: abc, routes: [far-t2]}
  - {id: cama, carrier: bare, routes: [cama-t1]}
  - {id: keyed, carrier: bare, routes: [keyed-t1]}
  - {id: mute, carrier: silent, routes: [mute-t1]}
psaps: [{id: city, positions: 20}]
esns: [{esn: 1, psap: city}]
sectors:
  - {esrd: 416-511-0001, switch: msc, esn: 1, class: WL2, lat: 43.77, lon: -79.41}
  - {esrd: 416-511-0002, switch: far, esn: 1}
  - {esrd: 416-511-0003, switch: cama, esn: 1}
  - {esrd: 416-511-0004, switch: keyed, esn: 1}
  - {esrd: 416-511-0005, switch: mute, esn: 1}
  - {esrd: 416-511-0006, switch: far, esn: 1, class: WL2, lat: 43.77, lon: -79.41}
esrk_pools: [{id: keys, switch: keyed, esn: 1, first: 416-211-0000, keys: 2}]
trunk_groups:
  - {id: msc-t1, from: msc, to: t1, trunks: 4}
  - {id: far-t2, from: far, to: t2, trunks: 4}
  - {id: cama-t1, from: cama, to: t1, trunks: 4, signalling: CAMA}
  - {id: keyed-t1, from: keyed, to: t1, trunks: 4}
  - {id: mute-t1, from: mute, to: t1, trunks: 4, signalling: CAMA}
  - {id: t2-city, from: t2, to: city, trunks: 4, signalling: MF10}
  - {id: t1-city, from: t1, to: city, trunks: 20, signalling: MF8}
faults:
  - {link: [t2, ali1], delay: 12s, for: 30s}
  - {partition: [t2, ali1], at: 45s, for: 20s}
calls:
  - {at: 0s, sector: 416-511-0001, talk: 50s, callback: 416-555-0101, rebid: {after: 25s}} # 1 its rebid shows call 6
  - {at: 3s, sector: 416-511-0002, talk: 35s, callback: 416-555-0102, rebid: {after: 22s}} # 2 a slow link: only the rebid has the number
  - {at: 4s, sector: 416-511-0003, talk: 15s, callback: 416-555-0103} # 3 CAMA, with a real-time update
  - {at: 5s, sector: 416-511-0004, talk: 15s, callback: 416-555-0104} # 4 an ESRK with no MPC
  - {at: 6s, sector: 416-511-0005, talk: 15s, callback: 416-555-0105} # 5 CAMA with no update
  - {at: 12s, sector: 416-511-0001, talk: 40s, callback: 416-555-0106} # 6 shares the ESRD of call 1
  - {at: 50s, sector: 416-511-0006, talk: 10s, callback: 416-555-0107} # 7 the link is cut, so the MPC cannot be asked
